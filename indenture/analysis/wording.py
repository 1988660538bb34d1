"""An analysis in the drafter's words."""

from dataclasses import replace

from indenture.frontend.interface.module import Module
from indenture.ir import nodes as ir
from indenture.ir.dates import has_dates
from indenture.ir.values import decimal, printed, zero_of
from indenture.ir.walk import walk
from indenture.support.diagnostics import Diagnostic, Diagnostics
from indenture.support.source import Span
from indenture.support.text import listed, shortened

from .analysing import Analysis
from .overloads import warn_of_overloads
from .secrets import secrets_in
from .symbolic.situations import Event, Kind
from .witnesses import Witness

_MOST_LINES_NAMED = 8


def warnings_of(analysis: Analysis, contract: ir.Contract, module: Module) -> list[Diagnostic]:
    """Word an analysis. The module's language writes the witnesses, and the advice."""
    writer = _Writer(contract, module)
    writer.clauses(analysis)
    writer.holdings(analysis)
    said = set()
    for event, witness in analysis.hazards.items():
        # One warning for a field, and one for two timers, whichever wins.
        topic = {Kind.READS_UNSET: event.subject, Kind.TIES: frozenset([event.clause, event.subject])}.get(
            event.kind, event
        )
        if topic not in said:
            said.add(topic)
            writer.hazard(event, witness)
    for field, why, use in secrets_in(contract):
        help = "if it must stay secret, leave it out of the contract and hand it over in another way"
        message = f"`{field.name}` {why}, but anyone can read it on chain from the moment that it is given"
        writer.warn("public-secret", message, field.span, help, related=use and (use, "it is used here"))
    return [*writer.diagnostics.found, *warn_of_overloads(contract)]


def name_of(clause: ir.Clause) -> str:
    return f"`{clause.name}`" if isinstance(clause, ir.Transition) else "this event"


class _Writer:
    def __init__(self, contract: ir.Contract, module: Module) -> None:
        self.contract = contract
        self.module = module
        self.diagnostics = Diagnostics(contract.source)
        self._is_dated = has_dates(contract)

    def warn(
        self,
        code: str,
        message: str,
        span: Span,
        help: str | None = None,
        related: tuple[Span, str] | None = None,
        witness: Witness | None = None,
    ) -> None:
        self.diagnostics.warning(code, message, span, help, related)
        if witness is not None:
            scenario = witness.scenario(self.contract, self.module.codec, self._is_dated)
            self.diagnostics.found[-1] = replace(self.diagnostics.found[-1], scenario=scenario)

    def clauses(self, analysis: Analysis) -> None:
        for number, reason in analysis.unreachable.items():
            clause = self.contract.clauses[number]
            self.warn("unreachable", f"{name_of(clause)} can never run: {reason}", clause.span)
        if analysis.undecided:
            clause, *others = (self.contract.clauses[number] for number in analysis.undecided)
            lines = [str(each.span.line) for each in others[:_MOST_LINES_NAMED]]
            lines += [f"{len(others) - len(lines):,} more"] if others[_MOST_LINES_NAMED:] else []
            also = (
                f"; so it is for the clause{'s on lines' if lines[1:] else ' on line'} {listed(lines)}" if lines else ""
            )
            help = "neither a run nor a proof was found within the limit; a scenario of your own can show a run"
            self._undecided(f"{name_of(clause)} can ever run{also}", clause.span, help, analysis)

    def _undecided(self, question: str, span: Span, help_at_the_limit: str, analysis: Analysis) -> None:
        message = f"it is undecided whether {question}"
        if analysis.unsupported is None:
            self.warn("undecided", message, span, help_at_the_limit)
            return
        help = f"the analyses cannot reason about {analysis.unsupported.what}; test it with scenarios of your own"
        self.warn("undecided", message, span, help, (analysis.unsupported.span, "the analyses stop here"))

    def holdings(self, analysis: Analysis) -> None:
        if analysis.drains.holds is None:
            span = next((each.span for each in self.contract.holdings), self.contract.span)
            help = "a clause that always pays everything out, such as a last deadline, makes it easy to prove"
            self._undecided("the assets can always be taken out", span, help, analysis)
        if analysis.drains.witness is not None:
            held, span, related = self._held_after(analysis.drains.witness)
            message = f"assets can freeze: the contract can come to hold {held}, and nothing can then empty it"
            help = "add a clause or a deadline that pays it out from there"
            self.warn("not-liquid", message, span, help, related, analysis.drains.witness)
        for role, verdict in analysis.without.items():
            if verdict.witness is not None:
                held, span, related = self._held_after(verdict.witness)
                message = f"if {role} does nothing, assets stay locked: nobody else can empty the contract of {held}"
                self.warn(
                    "depends-on-party", message, span, "add a deadline that pays it out", related, verdict.witness
                )

    def _held_after(self, witness: Witness) -> tuple[str, Span, tuple[Span, str] | None]:
        end = witness.settled(self.contract)
        held = [each for each in self.contract.holdings if end.holdings[each.name] and not each.stranded]
        words = listed([f"{decimal(end.holdings[each.name])} in `{each.name}`" for each in held])
        last = witness.last_clause
        related = (
            (self.contract.clauses[last].span, "this clause leads there") if last in self.contract.clauses else None
        )
        return f"{words} in state {end.state}", held[0].span, related

    def hazard(self, event: Event, witness: Witness | None) -> None:
        clause, source = self.contract.clauses[event.clause], self.contract.source
        if event.kind is Kind.STRANDS and isinstance(clause, ir.Transition):
            self._remainder(clause, str(event.subject), witness)
        elif event.kind is Kind.DIVIDES_BY_ZERO and event.span:
            division = shortened(" ".join(source.excerpt(event.span).split()))
            result = "the call is refused" if isinstance(clause, ir.Transition) else "the event fails, and is gone"
            message = (
                f"`{division}` {'can' if witness else 'was not proved never to'} divide by zero, and then {result}"
            )
            self.warn("division-by-zero", message, event.span, "test the divisor first", witness=witness)
        elif event.kind is Kind.READS_UNSET and event.span:
            field = next(each for each in self.contract.variables if each.name == event.subject)
            value = printed(zero_of(field.type)) or '""'
            message = f"`{field.name}` can be read here before anything has set it, and is then {value}"
            self.warn(
                "read-before-set",
                message,
                event.span,
                f"if that is meant, declare `{field.name} = {value}`",
                witness=witness,
            )
        elif isinstance(event.subject, int) and isinstance(clause, ir.Timer):
            other = self.contract.clauses[event.subject].span
            message = f"two deadlines of state {clause.state} can tie, and then this one wins by having been set first"
            self.warn(
                "deadline-tie",
                message,
                clause.span,
                "keep them apart, or make one event of both",
                (other, "this is the other"),
                witness,
            )

    def _remainder(self, clause: ir.Transition, name: str, witness: Witness | None) -> None:
        moves = (node for node in walk(clause.body) if isinstance(node, ir.Move) and node.source == name)
        end = next(move.span for move in moves if move.destination in self.contract.stranded)
        keeper = next((each.name for each in self.contract.holdings if not each.stranded), None)
        mend = f"give the rest back {self.module.how_to_move(name, clause.callers[0])}"
        if keeper:
            mend += f", or keep it {self.module.how_to_move(name, keeper)}"
        payers, span = listed(clause.callers, "or"), next(each.span for each in clause.assets if each.name == name)
        can = "can" if witness else "may"
        message = f"part of what {payers} pays to `{clause.name}` {can} go to nobody, and be lost for ever"
        self.warn(
            "asset-remainder",
            message,
            span,
            mend,
            (end, f"the clause can end with something left in `{name}`"),
            witness,
        )
