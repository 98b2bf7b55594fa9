"""The definitions of a shaft's checks."""
