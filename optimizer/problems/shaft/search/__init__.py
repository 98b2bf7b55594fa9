"""A shaft's checks in the form of the penalties and bounds that the exact search works with."""
