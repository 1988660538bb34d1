"""Building a lark parser, with its tables cached between runs."""

import hashlib
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import lark

from indenture.support.files import cache_folder


def cached_parser(grammar: str, builder: "lark.Transformer[Any, Any] | None" = None) -> lark.Lark:
    """An LALR parser that hands each rule to `builder` as it is reduced, so no depth of text makes it recurse."""

    def build(cache: Path | None) -> lark.Lark:
        return lark.Lark(grammar, parser="lalr", lexer="basic", transformer=builder, cache=cache and str(cache))

    key = hashlib.sha256(f"{lark.__version__} {sys.version_info[:2]} {grammar}".encode()).hexdigest()[:24]
    tables = cache_folder() / "parsers" / key
    try:
        if tables.is_file():
            return build(tables)
        tables.parent.mkdir(parents=True, exist_ok=True)
    except OSError:
        return build(None)
    # lark writes its cache in place, where another process could read half of it.
    draft = tables.with_suffix(f".{os.urandom(8).hex()}.tmp")
    parser = build(draft)
    with suppress(OSError):
        draft.replace(tables)
    return parser
