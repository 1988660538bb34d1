"""What a thread must keep from one event to the next.

A rule keeps only the parts of its scope that its code asks for, so a list that grows and is never read costs nothing.
Structure and texts tell stages apart. A number stays a constant until two arrivals disagree, and is then a variable.
Both are learnt by exploring again until nothing new turns up.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from indenture.ir import nodes as ir
from indenture.ir.values import Type, ValueType
from indenture.ir.walk import walk
from indenture.support.source import START, Span

from ..meaning.values import Closure, Data
from ..terms import Rule, Variable
from ..types import Constructor, TypeName
from .folding import Folder
from .stages import Lineage, Path, RuleStage, Strand
from .symbolic import Choice, Deferred, Dynamic, Failed, Frame, Spellings, Symbol, read

Site = tuple[Lineage, Rule]
Captured = dict[Path, Symbol]
Split = Callable[[Symbol, Callable[[Symbol], ir.Block]], ir.Block]

_OWN_NAMES = ("stage", "deadline", "start", "length", "noticed", "stalled", "deaf", "reason", "began", "behind")


@dataclass(frozen=True)
class Slot:
    lineage: Lineage
    type: ValueType
    note: str


class Memory:
    def __init__(self, folder: Folder, party_type: TypeName | None) -> None:
        self._folder, self._party_type = folder, party_type
        self._asked: defaultdict[Site, dict[Path, None]] = defaultdict(dict)
        self._varying: set[tuple[Site, Path]] = set()
        self._names = Spellings()
        self.slots: dict[str, Slot] = {}
        self.has_learnt = False

    def capture(self, site: Site, arrival: Closure, split: Split, then: Callable[[Captured], ir.Block]) -> ir.Block:
        """A choice between structures becomes a branch."""
        paths = list(self._asked[site])

        def from_(first: int, captured: Captured) -> ir.Block:
            for at, path in enumerate(paths[first:], first):
                if (lazy := _part(captured.get(path[:-1]), path)) is not None:
                    value = self._folder.flat(self._folder.force(lazy))
                    if isinstance(value, Choice):
                        return split(value, lambda each: from_(at + 1, captured | {path: each}))  # noqa: B023
                    captured[path] = value
            return then(captured)

        return from_(0, {(): arrival})

    def outline(self, site: Site, captured: Captured) -> tuple[object, ...]:
        """Arrivals with the same outline share a stage."""
        return tuple((path, self._head(site, value)) for path, value in captured.items())

    def _head(self, site: Site, value: Symbol) -> object:
        if self._can_vary(site, value):
            return None
        return value.constructor if isinstance(value, Data) else value.code if isinstance(value, Closure) else value

    def _can_vary(self, site: Site, value: Symbol) -> bool:
        """A party that is known stays so, since a stage has one party."""
        if isinstance(value, Dynamic):
            return value.expr.type is not Type.TEXT or not self._is_fixed(site, value)
        is_a_party = isinstance(value, Data) and value.constructor.of is self._party_type
        return not is_a_party and not isinstance(value, str) and self._folder.scalars.stored_form(value) is not None

    def _is_fixed(self, site: Site, value: Dynamic) -> bool:
        """A term, or a variable of a thread above."""
        if not isinstance(value.expr, ir.Read):
            return False
        slot = self.slots.get(value.expr.name)
        return not value.expr.name.startswith("_") or (slot is not None and len(slot.lineage) < len(site[0]))

    def kept(self, site: Site, strand: Strand, captured: Captured, first: Captured | None) -> Captured:
        """What the stage will find. `first` is that of its first arrival."""
        kept = dict(captured)
        for path, value in captured.items():
            if self._can_vary(site, value):
                now = self._folder.scalars.dynamic(value)
                is_new = first is not None and now != self._folder.scalars.dynamic(first[path])
                is_loose = isinstance(value, Dynamic) and not self._is_fixed(site, value)
                if (is_new or is_loose) and (site, path) not in self._varying:
                    self._varying.add((site, path))
                    self.has_learnt = True
                if (site, path) in self._varying:
                    kept[path] = Dynamic(self._slot(strand, path, now.expr.type))
        return kept

    def _slot(self, strand: Strand, path: Path, type_: ValueType) -> ir.Read:
        """The rules of one thread share it, so a value that is passed along is not copied."""
        route = (path[0][1], *path[1:])
        words = path_in_words(path)
        wanted = f"{words} value" if words.rstrip("0123456789 ") in _OWN_NAMES or words.startswith("last ") else words
        name = self._names.of((strand.lineage, route, type_), f"_{wanted.lstrip('_')}")
        self.slots[name] = Slot(strand.lineage, type_, f"`{words}` in the text.")
        return read(name, type_)

    def writes(self, captured: Captured, kept: Captured, span: Span) -> ir.Block:
        """All at once: a value that reads a variable which is written earlier is worked out first."""
        values = {
            slot.expr.name: self._folder.scalars.dynamic(value).expr
            for path, value in captured.items()
            if (slot := kept[path]) is not value and slot != value
        }
        early, written = {}, set[str]()
        for name, value in values.items():
            if any(isinstance(node, ir.Read) and node.name in written for node in walk([value])):
                early[name] = read(f"___new {name.lstrip('_')}", value.type)
            written.add(name)
        block: ir.Block = tuple(ir.Assign(name, early.get(name, value), span) for name, value in values.items())
        for name, local in reversed(early.items()):
            block = (ir.Let(local.name, values[name], block, START),)
        return block

    def recalled(self, stage: RuleStage) -> Frame:
        frame: Frame = self._opened(stage, (), stage.arrival).environment
        return frame

    def _recall(self, stage: RuleStage, path: Path, at_first: Symbol) -> Symbol:
        """What was not asked for before is guessed from the first arrival, since there will be another pass."""
        if path in stage.kept:
            return self._opened(stage, path, stage.kept[path])
        self._asked[stage.strand.lineage, stage.rule][path], self.has_learnt = None, True
        value = self._folder.flat(self._folder.force(at_first))
        while isinstance(value, Choice):
            value = value.otherwise if isinstance(value.then, Failed) else value.then
        return self._opened(stage, path, value)

    def _opened(self, stage: RuleStage, path: Path, value: Symbol) -> Symbol:
        def part(head: object, key: int | Variable) -> Symbol:
            longer = (*path, (head, key))
            return Deferred(lambda: self._recall(stage, longer, _part(value, longer)))

        if isinstance(value, Data):
            return Data(value.constructor, [part(value.constructor, at) for at in range(len(value.fields))])
        if isinstance(value, Closure):
            return Closure(value.code, Frame({}, recall=lambda variable: part(value.code, variable)))
        return value


def _part(whole: Symbol, path: Path) -> Symbol | None:
    """None if the whole has another shape."""
    head, key = path[-1]
    if isinstance(whole, Data):
        return whole.fields[key] if whole.constructor is head else None
    return whole.environment.find(key) if isinstance(whole, Closure) and whole.code is head else None


def path_in_words(path: Path) -> str:
    """Name a part of a rule's scope by its variable and fields, as in `order units`."""
    return " ".join(filter(None, (_step_in_words(*step) for step in path)))


def _step_in_words(head: object, key: int | Variable) -> str:
    if isinstance(key, Variable):
        return key.name
    field = list(head.fields)[key] if isinstance(head, Constructor) else ""
    return "" if field.startswith("_") else field
