"""What a language's folder exports, and how the folders are found."""

import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import PurePath
from random import Random
from typing import TYPE_CHECKING

from indenture import frontend
from indenture.support.diagnostics import UsageError
from indenture.support.source import Source
from indenture.support.text import listed

from ..imports import ImportResolver
from .highlighting import Highlighting

if TYPE_CHECKING:
    from .commands import Commands
    from .module import Module
    from .printing import Block
    from .results import RunResult


@dataclass(frozen=True)
class RandomProgram:
    """A generated source, and the options to compile it with."""

    text: str
    options: Mapping[str, str]


def _describe_any_run(run: "RunResult") -> "Sequence[Block]":
    from ..wording.runs import describe_run

    return describe_run(run)


@dataclass(frozen=True, kw_only=True)
class Language:
    """One source language. `frontend/NAME/__init__.py` exports it as `LANGUAGE`.

    Every command imports every language's `__init__.py`, so the functions here import their work late.
    """

    name: str  # As `--language`, records and JSON have it. It is the folder's name.
    title: str  # For a menu.
    noun: str  # What one file is, with its article, such as "a lease".
    extensions: tuple[str, ...]  # In lower case, each with its dot.
    options: tuple[str, ...]  # The names that `--option` takes.
    highlighting: Highlighting
    load: Callable[[Source, Mapping[str, str], ImportResolver], "Module"]  # Parses and checks; raises SourceError.
    has_imports: bool = False  # One file can read another of the same language.
    describe_run: Callable[["RunResult"], "Sequence[Block]"] = _describe_any_run  # What `run` prints.
    random_program: Callable[[Random], RandomProgram] | None = None  # For `make fuzz`.
    commands: Callable[[], "Commands"] | None = None  # Those that only this language has.


@cache
def languages() -> tuple[Language, ...]:
    """Find every folder of `frontend/` that exports a language, in the order of their names."""
    found = []
    for folder in pkgutil.iter_modules(frontend.__path__):
        if folder.ispkg:
            package = import_module(f"{frontend.__name__}.{folder.name}")
            if hasattr(package, "LANGUAGE"):
                found.append(package.LANGUAGE)
    return tuple(sorted(found, key=lambda language: language.name))


def language_by_extension(path: PurePath) -> Language | None:
    for language in languages():
        if path.suffix.lower() in language.extensions:
            return language
    return None


def language_named(name: str) -> Language:
    """Find a language by its name. Raises UsageError."""
    for language in languages():
        if language.name == name:
            return language
    names = [language.name for language in languages()]
    raise UsageError(f"`{name}` is not a language that Indenture reads; it reads {listed(names)}")


def language_of(path: PurePath, named: str | None) -> Language:
    """Choose a file's language: the one that the user named, or else the one of its extension. Raises UsageError."""
    if named:
        return language_named(named)
    language = language_by_extension(path)
    if language is None:
        extensions = [extension for each in languages() for extension in each.extensions]
        raise UsageError(f"cannot tell the language of {path}: name it {listed(extensions, 'or')}, or use --language")
    return language
