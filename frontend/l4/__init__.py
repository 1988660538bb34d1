"""L4. `text` parses, `checking` resolves, `meaning` runs the source, and `lowering` gives the IR."""

from .program import compile_source

__all__ = ["compile_source"]
