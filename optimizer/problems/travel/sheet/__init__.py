"""The calculation sheet of a travel drive. It repeats the formulas of the checks, and so verifies them."""
