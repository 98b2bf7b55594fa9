"""What every kind's written working is made with."""
