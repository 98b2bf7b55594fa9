"""Stepped shafts on two bearings, and the kernel that the other kinds build their shafts on."""
