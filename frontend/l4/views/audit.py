"""L4's part of an audit."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from indenture.frontend.interface.audit import Assumption, AuditView, AuditWording, Diagrams, Figure

from ..lowering.chart import chart_of

if TYPE_CHECKING:
    from ..module import L4Module


class L4AuditView(AuditView):
    _module: "L4Module"

    def wording(self) -> AuditWording:
        return AuditWording(
            opening="The agreement",
            unanalysed=(
                "No function takes ether or a token, and none pays any, so nothing can freeze. Whether each rule can "
                "ever be met is not analysed; the tests below say which were."
            ),
            calls="Can state any of these at any time. One that no open rule asks of this party only lets time pass.",
            anyone_else=(
                "Can read everything, and can fire deadlines that have passed. There is no owner, and the code cannot "
                "be changed."
            ),
            late_deadline="a missed deadline counts only when someone next sends a transaction",
        )

    def assumptions(self) -> Sequence[Assumption]:
        statement = (
            "An action is a party's statement, and moves no asset. Nothing checks that a payment or a delivery took "
            "place, and a prohibition is broken here only if the party itself says so."
        )
        return [Assumption("What each party says it has done", statement)]

    def diagrams(self) -> Diagrams:
        lowered = self._module.lowered
        rules = Figure(
            heading="Rules",
            legend=(
                "A solid arrow is followed when the action is done, and a dashed one when the deadline is seen to have "
                "passed. Several arrows of one kind are cases, or rules that then run side by side."
            ),
            description=f"The rules of {lowered.contract.name}, and what follows each",
            chart=chart_of(lowered.found),
        )
        return Diagrams(heading="Diagram", figures=(rules,))
