"""The motor, gearbox, couplings and gearmotor that travel drives and conveyor drives have in common."""
