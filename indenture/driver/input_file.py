"""The file that is handed to a language's own command."""

import os
from collections.abc import Mapping
from pathlib import Path

from indenture.frontend.imports import ImportResolver
from indenture.frontend.interface.language import language_of
from indenture.frontend.interface.module import Module
from indenture.support.source import Source

from .compilation import compile_file, compile_source
from .settings import Options, PathName, Settings


class CommandInput:
    """An `InputFile` that is compiled as any other command's file is. With no file, it needs a language."""

    def __init__(self, file: PathName | None, language: str | None, options: Options | None) -> None:
        self.path = None if file is None else os.fspath(file)
        self._settings = Settings.of(language, options)

    @property
    def options(self) -> Mapping[str, str]:
        return self._settings.options

    def language_name(self) -> str:
        return language_of(Path(self.path or ""), self._settings.language).name

    def load(self) -> tuple[Module, ImportResolver]:
        if self.path is None:
            compilation = compile_source(Source("", ""), self._settings, ImportResolver(Path()))
        else:
            compilation = compile_file(self.path, self._settings)
        return compilation.module, compilation.resolver
