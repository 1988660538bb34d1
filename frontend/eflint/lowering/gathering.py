"""The first half of a step (D11, parts 2 and 3): its effects and its wrong acts go into scratch relations."""

from indenture.ir import nodes as ir
from indenture.support.source import START

from .. import terms as t
from ..graphs import reached
from ..types import ACTS, EFFECTS
from .building import Row, negation, run, when
from .expressions import Translator
from .groups import Walk
from .layout import Purpose, words_of
from .truth import Truth

SIGNS: dict[str, Purpose] = {"+": "+", "-": "-", "~": "~"}


class Gathering:
    def __init__(self, truth: Truth, enforces: bool) -> None:
        self._truth, self._layout, self._types, self._enforces = truth, truth.layout, truth.types, enforces
        self._groups = truth.groups
        note = "Gathers its effects, and those of its group."
        self._performing = Walk("perform {}", note, "performed", lambda name: self._types[name].syncs, self._perform)
        note = "Notes each outermost act that is performed though it is not enabled."
        self._judging = Walk("judge {}", note, "judged", self._through_events, self._judge)

    def triggering(self, name: str, row: Row) -> ir.Block:
        judging = run(self._groups.function(self._judging, name), row) if self.outermost_acts(name) else ()
        return (*judging, *run(self._groups.function(self._performing, name), row))

    def touched_by(self, name: str) -> list[str]:
        return list(
            dict.fromkeys(item.type for each in self._groups.members(name) for item in self._types[each].effects)
        )

    def outermost_acts(self, name: str) -> list[str]:
        """Those that can be counted when it is triggered."""
        outer = reached([name], lambda each: (item.type for item in self._through_events(each)))
        acts = [each for each in outer if self._types[each].kind in ACTS and self._groups.can_be_at_fault(each)]
        return [] if self._enforces else acts

    def _through_events(self, name: str) -> list[t.Clause]:
        return [] if self._types[name].kind in ACTS else self._groups.edges_to_acts(name)

    def _judge(self, name: str, row: Row) -> ir.Block:
        if self._types[name].kind not in ACTS:
            return ()
        wrong = ir.Put(self._layout.relation(name, "wrong"), row, True, START)
        return when(negation(self._groups.is_faultless(name, row)), (wrong,))

    def _perform(self, name: str, row: Row) -> ir.Block:
        """Whenever a member is at fault some outermost act counts, so to enforce is to refuse at any such member."""
        type_, refusal = self._types[name], ir.Refuse(f"{words_of(name)} is not enabled", START)
        is_enforced = self._enforces and type_.kind == "Act"
        enforcing = when(negation(self._truth.is_ready(name, row)), (refusal,)) if is_enforced else ()
        if enforcing == (refusal,):
            return enforcing
        return (*enforcing, *(each for item in type_.effects for each in run(self._effect(name, item), row)))

    def _effect(self, name: str, item: t.Clause) -> ir.Function:
        def making(translator: Translator, row: Row) -> ir.Block:
            relation, env = self._layout.relation(item.type, SIGNS[EFFECTS[item.word]]), self._truth.binding(name, row)
            return translator.loops.values(
                item.variables, item.body, env, lambda own: (ir.Put(relation, own, True, START),)
            )

        return self._truth.of_instance(f"{{}} {item.word.lower()}", name, item, f"{item.word} this.", making)
