"""How a source is to be read and compiled."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, cast

from indenture.support.diagnostics import UsageError
from indenture.support.text import listed

if TYPE_CHECKING:
    from indenture.codegen.forms import Form

PathName = str | PathLike[str]
Options = Mapping[str, str | bool]

# These choose how a contract is compiled, and leave its meaning alone. The first choice is the default.
CODEGEN_OPTIONS = {"optimize": ("true", "false"), "form": ("plain", "signed", "clone")}


@dataclass(frozen=True)
class Settings:
    language: str | None = None  # None leaves it to the file's extension.
    options: Mapping[str, str] = field(default_factory=dict)  # As they were given, which records and bundles keep.
    solc: str | None = None

    @classmethod
    def of(
        cls, language: str | None = None, options: Options | None = None, solc: PathName | None = None
    ) -> "Settings":
        """Make settings from the arguments of a public function."""
        spelt = {name: _spelt(value) for name, value in (options or {}).items()}
        return cls(language, spelt, None if solc is None else str(solc))

    @property
    def language_options(self) -> dict[str, str]:
        return {name: value for name, value in self.options.items() if name not in CODEGEN_OPTIONS}

    @property
    def optimize(self) -> bool:
        return self.options.get("optimize") != "false"

    @property
    def form(self) -> "Form":
        return cast("Form", self.options.get("form", "plain"))

    def validate(self) -> None:
        """Check the code generator's options. A language checks its own. Raises UsageError."""
        for name, choices in CODEGEN_OPTIONS.items():
            if self.options.get(name, choices[0]) not in choices:
                raise UsageError(f"the option `{name}` is {listed(choices, 'or')}, not `{self.options[name]}`")


def _spelt(value: str | bool) -> str:
    return str(value).lower() if isinstance(value, bool) else value
