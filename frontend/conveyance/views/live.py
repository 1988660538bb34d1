"""A deployed registry of title, in words."""

from collections.abc import Sequence

from indenture.frontend.interface.live import LiveView, Remarks, Snapshot, Status
from indenture.frontend.wording.amounts import shares
from indenture.frontend.wording.effects import in_possession
from indenture.ir import nodes as ir
from indenture.ir.observations import LogEntry, Notice, Observation


class DeedLiveView(LiveView):
    def status(self, seen: Observation, notices: Sequence[Notice] | None) -> Status:
        summary = self.after_sending(Snapshot(state=seen.state, shares=shares(seen.title)))
        return Status(result=self.module.result(seen, ()), summary=summary)

    def remarks(self, clauses: Sequence[ir.Transition], log: Sequence[LogEntry]) -> Remarks:
        """Quote the deed that the transaction made. A clause with a note records an event, and has no words."""
        for clause in clauses:
            if not clause.note:
                return Remarks(quotation=" ".join(self.contract.source.excerpt(clause.span).split()))
        return Remarks()

    def after_sending(self, snapshot: Snapshot) -> Sequence[str]:
        if snapshot.shares:
            return [f"In possession: {in_possession(snapshot.shares)}."]
        return super().after_sending(snapshot)

    def history_line(self, snapshot: Snapshot, previous: str | None) -> str | None:
        if snapshot.shares:
            return f"in possession: {in_possession(snapshot.shares)}"
        return super().history_line(snapshot, previous)
