"""The building blocks of a calculation sheet, which all kinds of problem share."""
