"""The written working of a bar: a second copy of the formulas, for the sheet."""
