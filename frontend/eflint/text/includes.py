"""`#include` and `#require`: the phrases of a file, with those of the files that it names in their places."""

import posixpath
from collections.abc import Iterable, Iterator
from pathlib import PurePath

from indenture.frontend.hints import nearest
from indenture.frontend.imports import ImportResolver
from indenture.support.source import Source

from ..mistakes import MAX_INCLUDE_DEPTH, MAX_INCLUDED_CHARACTERS, Mistake
from .parser import parse
from .syntax import Directive, Phrase

_SUFFIX = ".eflint"


class Includer:
    """Files are known by their paths from the first one's folder."""

    def __init__(self, first: str, resolver: ImportResolver) -> None:
        self._resolver, self._open = resolver, [PurePath(first).name]
        self.read = set(self._open)
        self._paths = {resolver.identity(each): each for each in self._open}
        self._characters = 0

    def phrases(self, parts: Iterable[Phrase | Directive]) -> Iterator[Phrase]:
        for part in parts:
            if isinstance(part, Phrase):
                yield part
            else:
                yield from self._included(part)

    def _included(self, directive: Directive) -> Iterator[Phrase]:
        name, source = self._found(directive)
        if directive.word == "#require" and name in self.read:
            return
        twin = self._paths.setdefault(self._resolver.identity(name), name)
        if directive.word == "#require" and twin != name and twin in self.read:
            # A record keeps files by their paths, and could not tell later that two are one.
            help = "leave this line out, or run a file from a folder that has both of them inside it"
            raise Mistake("include-twice", f"{name} has already been read, as {twin}", directive.place, help)
        if source is None:
            cycle = " includes ".join([*self._open[self._open.index(name) :], name])
            raise Mistake("include-cycle", cycle, directive.place, "write `#require`, which reads a file only once")
        # An empty file costs something too.
        self._characters += len(source.text) + 100
        if self._characters > MAX_INCLUDED_CHARACTERS or len(self._open) > MAX_INCLUDE_DEPTH:
            message = f"includes may add {MAX_INCLUDED_CHARACTERS:,} characters, and nest {MAX_INCLUDE_DEPTH} deep"
            raise Mistake("too-large", message, directive.place, "write `#require`, which reads a file only once")
        self.read.add(name)
        self._open.append(name)
        try:
            yield from self.phrases(parse(source))
        finally:
            self._open.pop()

    def _found(self, directive: Directive) -> tuple[str, Source | None]:
        """No source for one that is being read. Outside the first file's folder, only eFLINT files are read."""
        written = posixpath.join(posixpath.dirname(self._open[-1]), directive.file.replace("\\", "/"))
        path = posixpath.normpath(written)
        names = [path] if path.endswith(_SUFFIX) else [path + _SUFFIX, *([] if path.startswith("..") else [path])]
        for name in names:
            if name in self._open:
                return name, None
            if source := self._resolver.read_along(name):
                return name, source
        near = nearest(PurePath(path).stem, self._resolver.stems(_SUFFIX))
        help = f'did you mean "{near}{_SUFFIX}"?' if near else "give its path from the folder of this file"
        raise Mistake("missing-include", f"there is no file {names[0]} to include", directive.place, help)
