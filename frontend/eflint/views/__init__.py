"""How an eFLINT specification is told to people: in a run, on a chain, in an audit and in the studio."""
