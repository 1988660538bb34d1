"""The files that a source imports. They come from its folder, or from a record or a bundle that has kept them."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ..ir.source import Source
from .decoding import read_source


class Neighbours:
    def __init__(self, folder: Path | None = None, kept: Mapping[str, str] | None = None) -> None:
        self._folder, self._kept = folder, kept or {}
        self.used: dict[str, Source] = {}

    def read(self, name: str) -> Source | None:
        """None if there is no such file. A name cannot lead out of the folder."""
        source = None
        if name in self._kept:
            source = Source(name, self._kept[name])
        elif self._folder is not None and not set(name) & set("/\\:"):
            with suppress(OSError, ValueError):
                source = read_source(path) if (path := self._folder / name).is_file() else None
        if source is not None:
            self.used[name] = source
        return source

    def stems(self, suffix: str) -> list[str]:
        with suppress(OSError):
            return sorted(path.stem for path in self._folder.glob(f"*{suffix}")) if self._folder else []
        return []

    @property
    def texts(self) -> dict[str, str]:
        return {name: self.used[name].text for name in sorted(self.used)}
