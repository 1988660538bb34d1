"""Jinja, set up once. Compiling the templates takes longer than filling them, so the results are cached."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import jinja2
from jinja2.bccache import Bucket

from .files import cache_folder, sha256, write_atomically


class _Cache(jinja2.BytecodeCache):
    """Jinja checks an entry against the template's text and Python's version. One that is damaged is made again."""

    def __init__(self, settings: dict[str, Any]) -> None:
        self._key = f"{jinja2.__version__} {[(name, callable(each) or each) for name, each in settings.items()]}"

    def _path(self, bucket: Bucket) -> Path:
        return cache_folder() / "templates" / sha256(f"{self._key} {bucket.key}".encode())

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(Exception):
            bucket.bytecode_from_string(self._path(bucket).read_bytes())

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            write_atomically({self._path(bucket): bucket.bytecode_to_string()})


def templates_in(package: str, **settings: Any) -> jinja2.Environment:
    settings |= {"trim_blocks": True, "lstrip_blocks": True, "keep_trailing_newline": True}
    loader, cache = jinja2.PackageLoader(package, ""), _Cache(settings)
    return jinja2.Environment(loader=loader, bytecode_cache=cache, undefined=jinja2.StrictUndefined, **settings)
