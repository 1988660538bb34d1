"""How an L4 contract is told to people: in a run, on a chain, in an audit and in the studio."""
