"""Calls in eFLINT's own words, and the calls that `verify` tries."""

from collections.abc import Mapping

from indenture.ir import nodes as ir
from indenture.ir.steps import Agree, Call, Step, Wait
from indenture.ir.values import Value

from ..file import EflintFile
from ..lowering.layout import ADMINISTRATOR, ALLOW
from ..lowering.lower import Lowered
from ..scenario import WORDS
from ..showing import show, show_plain
from .calls import Calls, values_of


def _account(name: Value) -> str:
    return str(name) if str(name).startswith("0x") and len(str(name)) == 42 else show_plain(name)


class EflintCodec:
    def __init__(self, file: EflintFile, lowered: Lowered) -> None:
        self._lowered = lowered
        self._calls = Calls(lowered)
        self._types = file.checker.specification.types

    def normalize(self, step: Step) -> Step | None:
        return None if isinstance(step, Wait) else step

    def write(self, step: Step) -> str:
        if not isinstance(step, Call):
            return "agree" if isinstance(step, Agree) else "settle"
        ground = self._calls.ground_of(step)
        usual = self._calls.call_of(ground).caller if ground else ADMINISTRATOR
        sender = "" if step.caller == usual else f"{_account(step.caller)}: "
        if ground:
            return f"{sender}{ground.sign.strip('!')}{show(self._types, *ground.instance)}."
        if step.name == ALLOW:
            actor, account, is_allowed = values_of(step)
            return f"{sender}{'allow' if is_allowed else 'disallow'} {_account(account)} for {show_plain(actor)}"
        return sender + next(word for word, name in WORDS.items() if name == step.name)

    def forms(self, transition: ir.Transition, caller: str, known: Mapping[str, Value]) -> list[str]:
        for signs, by_type in (([""], self._lowered.triggers), (["+", "-", "~"], self._lowered.postulations)):
            for name in (name for name, each in by_type.items() if each.name == transition.name):
                return [
                    f"{sign}{name}({', '.join(each.label for each in self._types[name].parameters)})." for sign in signs
                ]
        if transition.name == ALLOW:
            return [f"{word} ADDRESS for ACTOR" for word in ("allow", "disallow")]
        return [self.write(Call(ADMINISTRATOR, transition.name))]
