"""Stepped shafts on two bearings. The other kinds of study use this package for their shafts too."""
