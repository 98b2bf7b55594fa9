"""Drive shafts of belt and chain conveyors, built on the shaft kernel."""
