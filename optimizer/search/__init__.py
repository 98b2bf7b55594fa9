"""Discrete optimization: branch and bound, its lower bounds, and set cover. Nothing here knows mechanics."""
