"""eFLINT. `text` parses, `checking` resolves, `meaning` runs the source, and `lowering` gives the IR.

`onchain` works the contract. `explaining` and `logic` give explanations, the session, stable models and search.
"""

from .program import compile_source

__all__ = ["compile_source"]
