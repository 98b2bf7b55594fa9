"""What every kind of problem is built from: its interface, checks, evaluation, costs and schema."""
