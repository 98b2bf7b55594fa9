"""Proven-lightest drives and shafts."""
