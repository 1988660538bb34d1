"""A deployed Stipula contract, in words."""

from collections.abc import Sequence

from indenture.frontend.interface.live import LiveView, Status
from indenture.ir.observations import Notice, Observation


class StipulaLiveView(LiveView):
    def status(self, seen: Observation, notices: Sequence[Notice] | None) -> Status:
        result = self.module.result(seen, notices or ())
        if notices is None:  # Only the logs have these two.
            result |= {"received": None, "notices": None}
        return Status(result=result, summary=[f"The state is {seen.state}."])
