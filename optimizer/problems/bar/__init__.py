"""Stepped bars in tension, compression and torsion."""
