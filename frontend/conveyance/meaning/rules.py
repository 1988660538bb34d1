"""The doctrines on which jurisdictions differ."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from indenture.support.diagnostics import UsageError

DEFAULTS = {
    "destructibility": True,
    "presume_heirs": True,
    "shelley": False,
    "worthier_title": False,
    "perpetuities": False,
    "disentail": False,
}


@dataclass(frozen=True)
class Rules:
    """A rule is looked up only where it matters, so `consulted` tells which ones could change the answer."""

    chosen: Mapping[str, bool] = field(default_factory=dict)
    # Not an option. The paper's semantics has no merger, and is compared with this one with merger off.
    merger: bool = True
    consulted: set[str] = field(default_factory=set, compare=False)

    def __getitem__(self, name: str) -> bool:
        self.consulted.add(name)
        return self.chosen.get(name, DEFAULTS[name])

    def flipped(self, name: str) -> "Rules":
        return Rules({**self.chosen, name: not self[name]}, self.merger)


def read_rules(options: Mapping[str, str]) -> Rules:
    for name, value in options.items():
        if value not in ("true", "false"):
            raise UsageError(f"the option `{name}` is true or false, not `{value}`")
    return Rules({name: value == "true" for name, value in options.items()})
