"""Solving and evaluating cases: one at a time, on workers, or on a cluster."""
