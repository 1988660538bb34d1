"""What is built into L4, written in L4."""
