"""Drawings and charts, as figures for a page."""
