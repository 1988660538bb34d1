"""The files that a source imports. They come from its folder, or from a record or a bundle that has kept them."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from os.path import realpath
from pathlib import Path

from indenture.support.source import Source

from .decoding import read_source


class ImportResolver:
    def __init__(self, folder: Path | None = None, kept: Mapping[str, str] | None = None) -> None:
        self._folder, self._kept = folder, kept or {}
        self.used: dict[str, Source] = {}

    def read(self, name: str) -> Source | None:
        """None if there is no such file. A name cannot lead out of the folder."""
        return None if set(name) & set("/\\") else self.read_along(name)

    def read_along(self, path: str) -> Source | None:
        """By a path from the folder, with `/` between its parts."""
        if path in self._kept:
            self.used[path] = Source(path, self._kept[path])
        elif path not in self.used and self._folder is not None and ":" not in path and not path.startswith("/"):
            with suppress(OSError, ValueError):
                self.used |= {path: read_source(file)} if (file := self._folder / path).is_file() else {}
        return self.used.get(path)

    def identity(self, path: str) -> str:
        """The same for all paths that lead to one file."""
        return path if self._folder is None else realpath(self._folder / path)

    def stems(self, suffix: str) -> list[str]:
        with suppress(OSError):
            return sorted(path.stem for path in self._folder.glob(f"*{suffix}")) if self._folder else []
        return []

    @property
    def texts(self) -> dict[str, str]:
        return {name: self.used[name].text for name in sorted(self.used)}


class SandboxedResolver(ImportResolver):
    """For a text that a web page sends. It reads only sources, and no path or link leads out of the folder."""

    def __init__(self, folder: Path | None, extensions: Collection[str]) -> None:
        super().__init__(folder)
        self._extensions = extensions

    def read_along(self, path: str) -> Source | None:
        if self._folder is None or "\0" in path:
            return None
        target = Path(realpath(self._folder / path))
        is_allowed = target.is_relative_to(realpath(self._folder)) and target.suffix in self._extensions
        return super().read_along(path) if is_allowed else None
