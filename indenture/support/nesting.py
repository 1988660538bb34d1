"""A quick look at how deeply TOML or JSON nests, before a parser recurses into it.

Python's own limit is no guard: py-evm raises it so far that the C stack can overflow first.
"""

import re

MAX_NESTING = 32

_PARTS = re.compile(r""""(?:[^"\\\n]++|\\.)*+"?|'[^'\n]*+'?|#.*|[\[\]{}.=,\n]""")


def too_deep_at(text: str) -> int | None:
    """The offset at which brackets, or the parts of a dotted key, pass the limit."""
    brackets = dots = 0
    for part in _PARTS.finditer(text):
        if part[0][0] not in "\"'#":
            brackets = max(0, brackets + (part[0] in "[{") - (part[0] in "]}"))
            dots = dots + 1 if part[0] == "." else 0
        if brackets + dots > MAX_NESTING:
            return part.start()
    return None
