"""The written working of a travel drive: a second copy of the formulas, for the sheet."""
