"""The exact search of complete conveyor drives."""
