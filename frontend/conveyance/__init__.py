"""Property conveyances: the story of one piece of land.

`language/` reads the text, `meaning/` works out the title after each statement, and `lowering/` makes the IR of a
registry that tracks possession. `docs/conveyances.md` has the rules.
"""

from .program import compile_source

__all__ = ["compile_source"]
