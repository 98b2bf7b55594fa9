"""The written working of a shaft: a second copy of the formulas, for the sheet."""
