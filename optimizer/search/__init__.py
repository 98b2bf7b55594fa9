"""Exact minimization over discrete choices. Nothing here knows mechanics."""
