"""A specification as a logic program for clingo: stable models, and the search for a scenario.

`formulas`, `states` and `steps` translate, and share no evaluation with `meaning`, so that each checks the other.
`solver` runs clingo in `worker`. The three uses are `stable`, `emitting`, and `searching.py` beside this folder.
"""
