"""What can be said of every run of a contract. Each question is proved, refuted with a witness, or left undecided.

`sketch` is the fast pass over the graph of states. `symbolic/` runs the contract on unknowns where that cannot decide.
"""
