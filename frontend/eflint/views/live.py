"""A deployed eFLINT specification, in words: its facts, duties, violations and enabled acts."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from indenture.frontend.interface.actions import Action
from indenture.frontend.interface.live import LiveView, Remarks, Snapshot, Status
from indenture.ir import nodes as ir
from indenture.ir.observations import LogEntry, Notice, Observation

from ..onchain.calls import Calls
from ..report import violation_as_json
from .run import MOST_INSTANCES, count_of_violations, indented

if TYPE_CHECKING:
    from ..module import EflintModule


class EflintLiveView(LiveView):
    """The contract has only one state, so that is never mentioned."""

    module: "EflintModule"

    def no_account(self, caller: str) -> str:
        return f"{caller} has no account; the administrator can send `allow ADDRESS for {caller}`"

    def status(self, seen: Observation, notices: Sequence[Notice] | None) -> Status:
        result = self.module.result(seen, ())
        summary = [count_of_violations(result["violations"])]
        if result["is_gathering"]:
            summary.append("A batch is open: calls only gather until `commit`.")
        sections = {
            "Violated now": result["violated"],
            "Duties": result["duties"] or [],
            "Facts": ["Too many to list."] if result["facts"] is None else result["facts"],
            "Accounts": [f"{account} may act for {actor}" for actor, account in result["accounts"]],
        }
        return Status(
            result=result,
            summary=summary,
            sections={title: indented(lines, MOST_INSTANCES, margin=0) for title, lines in sections.items()},
            actions=[Action(**act, guard=None, not_before=None, before=None) for act in result["enabled"] or ()],
        )

    def remarks(self, clauses: Sequence[ir.Transition], log: Sequence[LogEntry]) -> Remarks:
        lowered = self.module.lowered
        types = lowered.specification.types
        violations = [violation_as_json(types, each) for each in Calls(lowered).violations_in(log)]
        return Remarks(lines=[f"violation: {each['text']}" for each in violations], violations=violations)

    def after_sending(self, snapshot: Snapshot) -> Sequence[str]:
        return []

    def history_line(self, snapshot: Snapshot, previous: str | None) -> None:
        return None
