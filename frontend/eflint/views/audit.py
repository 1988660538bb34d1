"""eFLINT's part of an audit."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from indenture.frontend.interface.audit import Assumption, AuditView, AuditWording, Diagrams, Figure

from ..lowering.chart import chart_of
from ..lowering.layout import ADMINISTRATOR

if TYPE_CHECKING:
    from ..module import EflintModule


class EflintAuditView(AuditView):
    _module: "EflintModule"

    def wording(self) -> AuditWording:
        return AuditWording(
            opening="The deployment",
            quotes_opening=False,
            unanalysed=(
                "No function takes ether or a token, and none pays any, so nothing can freeze. Whether each act can "
                "ever be enabled is not analysed."
            ),
            actor_calls="Can perform these, from an address that is allowed to act for the first field.",
            idle_role="Starts as an account for the actor of this name.",
            anyone_else=(
                "Can read everything, and ask what holds, is enabled or is violated. The code cannot be changed."
            ),
            fixed_address=f"{ADMINISTRATOR}'s address",
        )

    def assumptions(self) -> Sequence[Assumption]:
        powers = (
            f"{ADMINISTRATOR} can create or terminate any fact, trigger any event, let any address act for any actor, "
            "and hold up every act by leaving a batch open. Nothing checks any of it."
        )
        if self._module.file.enforces:
            effect = "is refused"
        else:
            effect = "still has all its effects, with any arguments, and is only counted"
        acts = f"An act is an actor's statement, and moves no asset. One that is not enabled {effect}."
        return [Assumption(ADMINISTRATOR, powers), Assumption("Each actor", acts)]

    def diagrams(self) -> Diagrams:
        lowered = self._module.lowered
        effects = Figure(
            heading="Effects",
            legend=(
                "A solid arrow goes from an act or an event to what it changes, and a dashed one to what it also "
                "triggers."
            ),
            description=f"What the acts of {lowered.contract.name} change",
            chart=chart_of(lowered.specification, self._module.file.source),
            is_horizontal=True,
            if_empty="No act has an effect.",
        )
        return Diagrams(heading="Diagram", figures=(effects,))
