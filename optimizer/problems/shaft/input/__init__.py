"""From the keys of a shaft study to the model of the shaft."""
