"""A shaft's calculation sheet. It has its own copy of the formulas, which catches slips in the checks."""
