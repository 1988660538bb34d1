"""A specification as a logic program for clingo: stable models, and the search for a scenario.

`formulas`, `states` and `steps` translate, and share no evaluation with `meaning`, so that each checks the other.
`solver` runs clingo in `worker`. `stable`, `emitting` and `searching` are the three uses.
"""
