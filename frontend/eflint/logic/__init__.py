"""A specification as a logic program for clingo: stable models, and the search for a scenario."""
