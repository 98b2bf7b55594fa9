"""The search of a travel drive: its tree, the partial designs in it, and their lower bounds."""
