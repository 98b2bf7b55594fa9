"""The calculation sheet of a bar. It repeats the formulas of the checks, and so verifies them."""
