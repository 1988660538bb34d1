"""The effects of one step: gathered, merged, and written (D11, D12)."""

from collections.abc import Iterator
from typing import NamedTuple

from ..mistakes import Place
from ..terms import Value
from .extents import Extent, Instance, Origin
from .knowledge import Knowledge

_STRENGTHS = {"~": 0, "-": 1, "+": 2}

_Wanted = dict[Value, tuple[str, Origin]]


class Change(NamedTuple):
    sign: str  # `+`, `-` or `~`.
    instance: Instance


class Effects:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self._wanted: dict[str, _Wanted] = {}

    def add(self, sign: str, name: str, instance: Value, origin: Origin) -> None:
        wanted = self._wanted.setdefault(name, {})
        if instance not in wanted or _STRENGTHS[sign] > _STRENGTHS[wanted[instance][0]]:
            wanted[instance] = sign, origin

    def displace(self, step: Place) -> None:
        """It reads the state, so it comes before anything is written."""
        for name, wanted in self._wanted.items():
            if (extent := self._knowledge.extents[name]).type.displaces:
                self._displace(extent, wanted, step)

    def _displace(self, extent: Extent, wanted: _Wanted, step: Place) -> None:
        width = len(extent.type.fields) - 1 if extent.type.kind == "Function" else 0
        paths, rivals = tuple([(index,) for index in range(width)]), dict[tuple[Value, ...], list[Value]]()
        for instance, (sign, _) in wanted.items():
            if sign == "+":
                rivals.setdefault(instance[:width] if width else (), []).append(instance)
        for key, created in rivals.items():
            least = min(created)
            if created[1:]:
                shown = self._knowledge.show(extent.type.name, least)
                message = f"this step creates {len(created):,} rivals, and only the least, `{shown}`, survives"
                self._knowledge.warn(step.warning("rivals", message))
            displaced = "-", Origin(*wanted[least][1][:3], least)
            wanted.update(
                {each: displaced for each in (*created, *extent.true().matching(paths, key)) if each != least}
            )

    def write(self) -> Iterator[Change]:
        """Yields each postulation that is new."""
        for name, wanted in self._wanted.items():
            plus, minus = self._knowledge.extents[name].plus, self._knowledge.extents[name].minus
            for instance, (sign, origin) in wanted.items():
                if sign != ("+" if instance in plus.items else "-" if instance in minus.items else "~"):
                    plus.discard(instance)
                    minus.discard(instance)
                    if sign != "~":
                        (plus if sign == "+" else minus).add(instance, origin)
                    yield Change(sign, Instance(name, instance))
