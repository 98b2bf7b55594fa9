"""Belt and chain conveyors: the sizing of their shafts, alone or together with the complete drive."""
