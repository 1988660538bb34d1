"""The script of a scenario whose steps do not depend on the state, which is all that most languages need."""

from collections.abc import Collection, Iterable, Mapping

from indenture.ir.observations import by_role
from indenture.ir.values import decimal
from indenture.support.diagnostics import in_order

from .hints import Speller
from .interface.module import Module
from .interface.scripts import Ending, Script, Session, Unmet
from .scenario import Action, Expectation, Scenario

NOT_AGREED = Unmet("the parties have not agreed")


class FixedScript(Script):
    """Gives a scenario's steps to the runner, and judges `expect state`, `expect received` and `expect asset`."""

    def __init__(self, module: Module, scenario: Scenario, session: Session) -> None:
        self.module = module
        self.scenario = scenario
        self.session = session
        self.source = scenario.source
        self._speller = Speller()

    def lines(self) -> Iterable[Action | Expectation]:
        return self.scenario.lines

    def judge(self, expected: Expectation) -> Unmet | None:
        seen = self.session.observe()
        if seen.state is None:
            return NOT_AGREED
        if expected.subject == "received":
            return self._judge_amount(expected, by_role(seen.received), "a party", "has received")
        if expected.subject == "asset":
            return self._judge_amount(expected, seen.holdings, "an asset", "holds")
        if expected.subject != "state":
            raise NotImplementedError(f"the language reads `expect {expected.subject}`, so its script must judge that")
        if expected.name not in self.module.contract.states:
            return self._unknown(expected.name, self.module.contract.states, "a state")
        return None if seen.state == expected.name else Unmet(f"the state is {seen.state}")

    def _judge_amount(self, expected: Expectation, amounts: Mapping[str, int], kind: str, verb: str) -> Unmet | None:
        if expected.name not in amounts:
            return self._unknown(expected.name, amounts, kind)
        amount = amounts[expected.name]
        return None if amount == expected.amount else Unmet(f"{expected.name} {verb} {decimal(amount)}")

    def _unknown(self, name: str, known: Collection[str], kind: str) -> Unmet:
        return Unmet(f"`{name}` is not {kind}", self._speller.suggest(name, known))

    def ending(self) -> Ending:
        last = self.session.observe()
        return Ending(
            result=self.module.result(last, self.session.notices),
            diagnostics=(*in_order(self.module.warnings), *self.scenario.warnings),
            parties=tuple(role.name for role in self.module.contract.roles),
            received=last.received,
        )
