"""From a file's deeds to a registry that tracks possession for any order of events.

Titles are not enumerated, since n conditions give 2^n of them. Instead each node of each deed's term becomes a
*place*, with a little state and a small function. A later deed has a copy of its own at each interest it could replace.
"""
