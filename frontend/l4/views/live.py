"""A deployed L4 contract, in words: its outcome, and the rules that are still open."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from indenture.frontend.interface.actions import Action
from indenture.frontend.interface.live import LiveView, Status, Verdict
from indenture.frontend.wording.moments import moment
from indenture.ir.observations import Notice, Observation

from .run import standing


class L4LiveView(LiveView):
    def status(self, seen: Observation, notices: Sequence[Notice] | None) -> Status:
        """The contract accepts every action, so only those that meet a duty or use a permission are listed."""
        result = self.module.result(seen, ())
        trace = result["traces"][0]
        actions = [_action(duty) for duty in trace["duties"] if duty["modal"] != "must not"]
        return Status(result=result, summary=standing(trace, moment), actions=actions)

    def action_line(self, action: Action) -> str:
        """An event begins with its party."""
        return action.step

    def verdict(self, observe: Callable[[], Observation]) -> Verdict | None:
        seen = observe()
        if seen.state is None:
            return None
        trace = self._trace(seen)
        return Verdict(outcome=trace["outcome"], summary=standing(trace, moment), details=trace)

    def overdue(self, seen: Observation, now: int) -> Sequence[int]:
        duties = self._trace(seen)["duties"]
        return [duty["line"] for duty in duties if duty["block_time"] is not None and duty["block_time"] < now]

    def _trace(self, seen: Observation) -> dict[str, Any]:
        return dict(self.module.result(seen, ())["traces"][0])


def _action(duty: Mapping[str, Any]) -> Action:
    last_second = duty["block_time"]
    return Action(
        party=duty["party"],
        step=duty["step"],
        line=duty["line"],
        guard=duty["guard"],
        not_before=None,
        before=None if last_second is None else last_second + 1,
    )
