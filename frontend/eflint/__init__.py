"""eFLINT. `text` parses, `checking` resolves, `meaning` runs the source, and `lowering` gives the IR.

`explaining` and `logic` are the services: explanations, the session, stable models and search.
"""

from .program import compile_source

__all__ = ["compile_source"]
