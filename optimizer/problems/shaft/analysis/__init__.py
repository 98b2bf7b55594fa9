"""The forces, deflections and strength of a shaft, for many candidate designs at once."""
