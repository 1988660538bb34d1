"""What the statements mean: core terms, how events and deeds change them, and the legal name of each interest."""
