"""The written working of a conveyor: a second copy of the formulas, for the sheet."""
