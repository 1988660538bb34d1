"""A contract's finite form: a tree of threads, each of which is at one of its stages."""

from dataclasses import dataclass, field

from indenture.ir import nodes as ir
from indenture.ir.values import TIME_RANGE, Type

from ..terms import Breach, Fork, Rule, Variable
from .symbolic import Symbol, read

IDLE, DONE = "Idle", "Fulfilled"
NEVER = TIME_RANGE[-1]  # The deadline of a rule whose anchor has not happened.
BEGAN = read("_began", Type.TIME)

# The way to a part of what a rule can see: each step is a constructor and a position, or some code and a variable.
Path = tuple[tuple[object, int | Variable], ...]
Lineage = tuple[tuple[Fork, int], ...]  # Each fork above a thread, and which side it is on.


@dataclass(eq=False)
class Strand:
    """A thread. It forks at most once, so what it has stored then stays as it is, for its sides to read."""

    lineage: Lineage
    number: int
    stages: list["Stage"] = field(default_factory=list)

    def name(self, what: str) -> str:
        return f"_{what}{self.number if self.lineage else ''}"

    def time(self, what: str) -> ir.Read:
        return read(self.name(what), Type.TIME)

    @property
    def rules(self) -> list["RuleStage"]:
        return [each for each in self.stages if isinstance(each, RuleStage)]

    @property
    def forks(self) -> list["ForkStage"]:
        return [each for each in self.stages if isinstance(each, ForkStage)]

    @property
    def breaches(self) -> list["BreachStage"]:
        return [each for each in self.stages if isinstance(each, BreachStage)]

    def with_descendants(self) -> list["Strand"]:
        """Each after its sides."""
        return [*(each for fork in self.forks for side in fork.sides for each in side.with_descendants()), self]


@dataclass(eq=False)
class Anchor:
    action: Symbol
    last_done: ir.Read  # Zero until it has been.


@dataclass(eq=False)
class RuleStage:
    name: str
    strand: Strand
    rule: Rule
    party: str
    anchor: Anchor | None
    arrival: Symbol  # The rule as it was first reached.
    kept: dict[Path, Symbol]  # What it needs: structure, constants, and variables to read.
    on_expiry: ir.Block = ()
    on_action: dict[str, ir.Block] = field(default_factory=dict)


@dataclass(frozen=True)
class Origin:
    stage: RuleStage
    is_match: bool


@dataclass(eq=False)
class BreachStage:
    name: str
    strand: Strand
    party: str | None
    reason: ir.Constant | ir.Read | None
    origin: Origin | None
    written: Breach | None


@dataclass(eq=False)
class ForkStage:
    name: str
    strand: Strand
    needs_both: bool
    sides: tuple[Strand, Strand]


Stage = RuleStage | BreachStage | ForkStage
