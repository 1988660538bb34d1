"""Generators of well-typed programs, to test the compiler itself."""
