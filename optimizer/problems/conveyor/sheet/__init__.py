"""The calculation sheet of a conveyor. It repeats the formulas of the checks, and so verifies them."""
