"""The joints of a complete conveyor drive: what they are made of, their checks and their bill."""
