"""How a Stipula contract is told to people: in a run, on a chain, in an audit and in the studio."""
