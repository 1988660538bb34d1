"""A declared type, with all its extensions; and a checked step."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain

from .mistakes import Place
from .terms import Clause, Value, Variable

ACTS = ("Act", "Physical")
TRIGGERED = (*ACTS, "Event")
EFFECTS = {"Creates": "+", "Terminates": "-", "Obfuscates": "~"}
QUERIES = ("?", "?-", "?--")

# `Int`, `String`, or the shapes of a product's fields.
Shape = str | tuple["Shape", ...]


class Domain:
    """A list of values. Runs of integers are never written out."""

    def __init__(self, values: Iterable[str | range]) -> None:
        given = list(values)
        self.texts = dict.fromkeys(each for each in given if isinstance(each, str))
        self.runs: list[range] = []
        for run in sorted((each for each in given if isinstance(each, range) and each), key=lambda run: run.start):
            if self.runs and run.start <= self.runs[-1].stop:
                self.runs[-1] = range(self.runs[-1].start, max(run.stop, self.runs[-1].stop))
            else:
                self.runs.append(run)
        self._starts = [run.start for run in self.runs]
        self.size = len(self.texts) + sum(run.stop - run.start for run in self.runs)

    def __iter__(self) -> Iterator[Value]:
        return chain(self.texts, *self.runs)

    def __contains__(self, value: Value) -> bool:
        if not self.runs:
            return value in self.texts
        return value in self.runs[bisect_right(self._starts, value) - 1]


@dataclass(eq=False)
class Type:
    name: str
    kind: str  # The keyword that declares it.
    place: Place | None  # Of its name. The predeclared types have none.
    whole: Place | None
    shape: Shape
    domain: Domain | None  # Of a primitive that lists its values.
    parameters: tuple[Variable, ...]  # What its clauses have bound: its fields, or a primitive's own name.
    size: int | None  # If it is finite, how many instances it has, before any constraint.
    width: int  # How many plain values are in one instance.
    is_open: bool = False
    is_restricted: bool = False  # Whether a domain or a constraint can make an instance ill formed.
    constraint: Clause | None = None
    rules: list[Clause] = field(default_factory=list)  # `Holds when` has become `Derived from`, and kept its word.
    conditions: list[Clause] = field(default_factory=list)
    violations: list[Clause] = field(default_factory=list)
    effects: list[Clause] = field(default_factory=list)
    syncs: list[Clause] = field(default_factory=list)

    @property
    def is_product(self) -> bool:
        return isinstance(self.shape, tuple)

    @property
    def is_finite(self) -> bool:
        return self.size is not None

    @property
    def fields(self) -> tuple[Variable, ...]:
        return self.parameters if self.is_product else ()

    @property
    def displaces(self) -> bool:
        return self.kind in ("Var", "Function")

    @property
    def can_be_violated(self) -> bool:
        return self.kind == "Invariant" or bool(self.violations)

    @property
    def clauses(self) -> list[Clause]:
        constraint = [self.constraint] if self.constraint else []
        return [*constraint, *self.rules, *self.conditions, *self.violations, *self.effects, *self.syncs]

    def binding(self, instance: Value) -> dict[object, Value]:
        return dict(zip(self.parameters, instance if isinstance(self.shape, tuple) else (instance,), strict=True))


@dataclass(slots=True, eq=False)
class Step:
    place: Place
    statements: list[Clause]  # With the queries, in the order written.
    # Each type that its declarations change, and each that mentions one of those, directly or not.
    declared: tuple[Type, ...] = ()
    removed: tuple[str, ...] = ()  # A placeholder has taken the name.

    @property
    def has_statement(self) -> bool:
        return any(each.word not in QUERIES for each in self.statements)
