"""Questions about results: why a design is as it is, and what differs between two runs."""
