"""Stipula's part of an audit. Its states and assets are the IR's, so it needs no diagram of its own."""

from collections.abc import Sequence

from indenture.frontend.interface.audit import Assumption, AuditView, AuditWording


class StipulaAuditView(AuditView):
    def wording(self) -> AuditWording:
        return AuditWording(
            opening="The agreement",
            anyone_else=(
                "Can read everything, and can fire deadlines that have passed. There is no owner, and the code cannot "
                "be changed."
            ),
            late_deadline="what a deadline pays arrives only when someone next sends a transaction",
        )

    def assumptions(self) -> Sequence[Assumption]:
        """List nothing: payments really take place, and an audit itself names each party whose word decides one."""
        return []
