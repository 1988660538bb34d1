"""A language's wording for the report, completed from the IR where the language says nothing."""

from dataclasses import replace

from indenture.frontend.interface.audit import AuditWording
from indenture.ir import nodes as ir

from .evidence import Evidence


def wording_of(evidence: Evidence) -> AuditWording:
    own = evidence.view.wording()
    contract = evidence.contract
    needs_consent = any(role.consents for role in contract.roles)
    return replace(
        own,
        opening=own.opening or ("The agreement" if needs_consent else "The deployment"),
        conservation=own.conservation or _conservation(evidence),
        unanalysed=own.unanalysed or _unanalysed(contract),
        anyone_else=own.anyone_else or _anyone_else(contract),
    )


def takes_assets(contract: ir.Contract) -> bool:
    """True if any call takes a payment. Holdings start empty, so a contract that takes none pays none."""
    return any(transition.assets for transition in contract.transitions)


def _conservation(evidence: Evidence) -> str:
    if takes_assets(evidence.contract) or evidence.analysis is not None:
        return "No clause copies, makes or destroys any asset."
    return "The contract takes no asset and pays none, so nothing can freeze."


def _unanalysed(contract: ir.Contract) -> str:
    if takes_assets(contract):
        assets = "The contract takes assets, and whether they can freeze in it is not analysed."
    else:
        assets = "No function takes ether or a token, and none pays any, so nothing can freeze."
    return f"{assets} Whether each clause can ever run is not analysed; the tests below say which did."


def _anyone_else(contract: ir.Contract) -> str:
    if contract.can_settle:
        return "Can read everything, and can fire deadlines that have passed. The code cannot be changed."
    return "Can read everything. The code cannot be changed."
