"""Travel drives of cranes and trolleys, after RTM 24.090.28-77."""
