"""What anyone can ask the contract. Outcome and blame are a fold over the threads, which stores nothing."""

from collections.abc import Iterable, Iterator

from indenture.ir import nodes as ir
from indenture.ir.values import EnumType, Type, ValueType
from indenture.support.source import START

from .dispatching import Dispatcher, give, when
from .stages import DONE, IDLE, NEVER, Strand
from .symbolic import Spellings, compare, constant, joined, read

OUTCOME = EnumType("Outcome", ("pending", "fulfilled", "breach"))
OUTCOME_VIEW, BREACH_VIEW, BLAMED_VIEW, REASON_VIEW = "____outcome", "____breach", "____blamed", "____reason"
IS_OPEN_VIEW, DUE_BY_VIEW = "____isOpen", "____dueBy"

_NO_TIME = constant(0, Type.TIME)


def _function(
    name: str, result: ValueType, note: str, body: Iterable[ir.Statement], *parameters: ir.Read
) -> ir.Function:
    declared = tuple(ir.Parameter(each.name, each.type, START) for each in parameters)
    return ir.Function(name, declared, result, tuple(body), START, note, is_view=name.startswith("_"))


class Views:
    def __init__(self, dispatcher: Dispatcher, stage_type: EnumType) -> None:
        self._dispatcher, self._strands, self._type = dispatcher, dispatcher.strands, stage_type
        self._breaches = [each for strand in self._strands for each in strand.breaches]
        self._none = constant(IDLE, stage_type)

    def functions(self) -> Iterator[ir.Function]:
        yield from self._blame()
        yield from map(self._breach_within, self._strands)
        root, breach = self._strands[-1], self._invoke(BREACH_VIEW)
        pending, fulfilled, broken = (constant(each, OUTCOME) for each in OUTCOME.members)
        body = (
            when(self._dispatcher.is_at(root, DONE), give(fulfilled)),
            when(compare("!=", breach, self._none), give(broken)),
        )
        note = "As of the last event. A deadline that has passed counts only once a call or `settle` has noticed it."
        yield _function(OUTCOME_VIEW, OUTCOME, note, (*body, give(pending)))
        yield from self._who_and_why(breach)
        yield from self._duties()

    def _invoke(self, function: str, *arguments: ir.Expr) -> ir.Expr:
        return ir.Invoke(function, arguments, Type.TIME if function == "stamp" else self._type, START)

    def _is(self, stage: ir.Expr, name: str) -> ir.Expr:
        return compare("==", stage, constant(name, stage.type))

    def _blame(self) -> Iterator[ir.Function]:
        left, right = read("___left", self._type), read("___right", self._type)
        implicit = [each for each in self._breaches if each.written is None]
        stamps = [when(self._is(left, each.name), give(each.strand.time("noticed"))) for each in implicit]
        yield _function(
            "stamp", Type.TIME, "When a breach was noticed; 0 if it is a written one.", (*stamps, give(_NO_TIME)), left
        )
        first, second = self._invoke("stamp", left), self._invoke("stamp", right)
        is_right_earlier = joined("&&", compare("!=", second, _NO_TIME), compare("<", second, first))
        body = when(joined("||", self._is(left, IDLE), is_right_earlier), give(right)), give(left)
        yield _function("breach of both", self._type, "Under `RAND`: the earlier, or else the left.", body, left, right)
        body = when(joined("||", self._is(left, IDLE), is_right_earlier), give(left)), give(right)
        yield _function(
            "breach of either",
            self._type,
            "Under `ROR`: none unless both; the later, or else the right.",
            body,
            left,
            right,
        )

    def _breach_within(self, strand: Strand) -> ir.Function:
        is_at, body = self._dispatcher.is_at, []
        if strand.breaches:
            body.append(
                when(is_at(strand, *(each.name for each in strand.breaches)), give(self._dispatcher.stage_of(strand)))
            )
        for fork in strand.forks:
            sides = (self._invoke(f"breach in {side.number}") for side in fork.sides)
            joining = "breach of both" if fork.needs_both else "breach of either"
            body.append(when(is_at(strand, fork.name), give(self._invoke(joining, *sides))))
        name = f"breach in {strand.number}" if strand.lineage else BREACH_VIEW
        return _function(name, self._type, f"The breach that is reported, or `{IDLE}`.", (*body, give(self._none)))

    def _who_and_why(self, breach: ir.Expr) -> Iterator[ir.Function]:
        parties = list(dict.fromkeys(each.party for each in self._breaches if each.party is not None))
        blamed, found = (
            EnumType("Blamed", (Spellings(*parties).of(None, "Nobody"), *parties)),
            read("___breach", self._type),
        )
        views = (
            (BLAMED_VIEW, "Who is blamed for the breach.", constant(blamed.members[0], blamed)),
            (REASON_VIEW, "The `BECAUSE` of the breach.", constant("", Type.TEXT)),
        )
        answers: tuple[list[tuple[str, ir.Expr]], ...] = (
            [(each.name, constant(each.party, blamed)) for each in self._breaches if each.party is not None],
            [(each.name, each.reason) for each in self._breaches if each.reason is not None],
        )
        for (name, note, default), cases in zip(views, answers, strict=True):
            tests = tuple(when(self._is(found, stage), give(answer)) for stage, answer in cases)
            yield _function(
                name,
                default.type,
                note,
                (*([ir.Let(found.name, breach, tests, START)] if tests else []), give(default)),
            )

    def _duties(self) -> Iterator[ir.Function]:
        if not (stages := [each for strand in self._strands for each in strand.rules]):
            return
        duty = read("___duty", EnumType("Duty", tuple(sorted(each.name for each in stages))))
        tests = [
            when(self._is(duty, each.name), give(self._dispatcher.is_at(each.strand, each.name))) for each in stages
        ]
        yield _function(
            IS_OPEN_VIEW,
            Type.BOOL,
            "Whether a rule is waiting for its action.",
            (*tests, give(constant(False, Type.BOOL))),
            duty,
        )
        is_shut = ir.Not(ir.Invoke(IS_OPEN_VIEW, (duty,), Type.BOOL, START), START)
        timed = [
            when(self._is(duty, each.name), give(each.strand.time("deadline"))) for each in stages if each.on_expiry
        ]
        note = (
            "The last second at which an action counts: 0 if the rule is not open, and 2^63 - 1 if it has no deadline."
        )
        yield _function(
            DUE_BY_VIEW,
            Type.TIME,
            note,
            (when(is_shut, give(_NO_TIME)), *timed, give(constant(NEVER, Type.TIME))),
            duty,
        )
