"""The lines of the calculation sheet that travel drives and conveyor drives have in common."""
