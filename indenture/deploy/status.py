"""`status`. What is stored comes from the chain; the simulator then fires the deadlines that nobody has settled."""

from collections import Counter
from dataclasses import dataclass, replace

from indenture.driver.deals.values import Date
from indenture.evm.getters import Getters
from indenture.frontend.wording.amounts import itemised, name_of, printed_as
from indenture.ir import nodes as ir
from indenture.ir.observations import Notice, Purse
from indenture.ir.values import decimal
from indenture.ir.walk import walk_contract
from indenture.runner.open_clauses import actions_in, pending_deadlines
from indenture.simulator.budget import OutOfSteps, at_most
from indenture.simulator.machine import Configuration, observed
from indenture.support.text import listed

from .abi_status import status_by_the_abi
from .chain_state import once_settled, read_configuration
from .client import ContractClient, blaming_the_record
from .deal_on_chain import deal_on_chain, difference
from .log_decoder import LogDecoder
from .recorded_contract import RecordedContract, by_its_abi
from .results import StatusResult, StatusWording

# One is enough unless the node caps its searches. Past this many, totals and notices are left to `history`.
MOST_LOG_REQUESTS = 40
# The bound on simulating IR that comes from the record alone, which could loop for ever.
MOST_STEPS = 3_000_000


@dataclass(frozen=True)
class _Logged:
    received: Counter[Purse]  # What has been paid out or credited.
    notices: list[Notice]


def status(client: ContractClient) -> StatusResult:
    if client.recorded.basis != "ir":
        return _status(client)
    try:
        with at_most(MOST_STEPS):
            return _status(client)
    except OutOfSteps:
        recorded = by_its_abi(client.recorded, f"the stored IR takes more than {MOST_STEPS:,} steps to simulate")
    with blaming_the_record(recorded):
        return _status(ContractClient(recorded, client.node))


def _status(client: ContractClient) -> StatusResult:
    recorded = client.recorded
    block = client.node.head()
    now = client.node.time()
    getters = client.getters(block)
    logged = _read_logs(client, block)
    state = getters.state()
    on_chain = deal_on_chain(recorded, getters, has_begun=state is not None).tables()
    if found := difference(on_chain, recorded.deal.tables(), "on the chain", "in the record"):
        raise recorded.file.damaged(found)
    # This much is known without the IR.
    stored = StatusResult(
        name=client.record.interface.contract,
        language=client.record.source.language,
        chain_id=client.node.chain_id,
        address=client.address,
        block=block,
        time=now,
        parties=recorded.deal.parties,
        awaiting=client.awaiting(getters),
        unfinished=[each.purpose for each in client.record.transactions if each.status == "pending"],
        stored_state=state,
        due=None,
        state=state,
        result={},
        fields=on_chain["terms"],
        holdings=None,
        payouts=itemised(logged.received) if logged else None,
        credits=itemised(_credits(recorded, getters)),
        deadlines=None,
        actions=None,
        basis=recorded.basis,
        diagnostics=recorded.warnings,
    )
    if recorded.basis == "abi":
        return status_by_the_abi(stored, client, getters)
    return _by_the_ir(stored, recorded, getters, logged)


def _read_logs(client: ContractClient, block: int) -> _Logged | None:
    """Total the payouts and gather the notices. None if the node does not give all the logs."""
    recorded = client.recorded
    may_log = any(isinstance(node, ir.Move | ir.Notify) for node in walk_contract(recorded.contract))
    if recorded.basis != "abi" and not may_log:
        return _Logged(Counter(), [])
    logs = client.logs_until(block, MOST_LOG_REQUESTS)
    if logs is None:
        return None
    decoder = LogDecoder(client)
    events = decoder.events(logs)
    notices = [entry for entry in recorded.translation.log(events) if isinstance(entry, Notice)]
    return _Logged(decoder.sums(events, "Paid") + decoder.sums(events, "Credited"), notices)


def _credits(recorded: RecordedContract, getters: Getters) -> dict[Purse, int]:
    """Read the credits. A credit belongs to an address, so roles that share an address share its credit."""
    return {
        Purse(listed(recorded.roles_of(address)), token): getters.credit(address, token)
        for address in dict.fromkeys(recorded.deal.parties.values())
        for token in recorded.contract.kinds
    }


def _by_the_ir(
    stored: StatusResult, recorded: RecordedContract, getters: Getters, logged: _Logged | None
) -> StatusResult:
    """Complete a status with how things will stand once the deadlines that have passed have fired."""
    contract = recorded.contract
    view = recorded.view
    received = logged.received if logged else Counter()
    settled = once_settled(recorded, read_configuration(recorded, getters, stored.time, received))
    current = settled.configuration
    fired_notices = [entry for entry in settled.log if isinstance(entry, Notice)]
    worded = view.status(observed(contract, current), [*logged.notices, *fired_notices] if logged else None)
    actions = actions_in(contract, view, current) if worded.actions is None else list(worded.actions)
    return replace(
        stored,
        due=settled.due,
        state=current.state,
        result=worded.result,
        fields=_fields(recorded, current) if current.state else stored.fields,
        holdings=[_holding(each, current) for each in contract.holdings],
        payouts=itemised(current.received) if logged else None,
        deadlines=pending_deadlines(contract, current),
        actions=actions,
        wording=StatusWording(
            summary=worded.summary,
            sections=worded.sections,
            actions=[view.action_line(action) for action in actions],
            is_closed=current.state is not None and worded.actions is None and not actions,
        ),
    )


def _holding(holding: ir.Holding, current: Configuration) -> dict[str, str | None]:
    return {
        "asset": None if holding.stranded else holding.name,
        "amount": decimal(current.holdings[holding.name]),
        "token": name_of(holding.token),
    }


def _fields(recorded: RecordedContract, current: Configuration) -> dict[str, str]:
    """Show the variables that the text names. A term that still has the deal's date is shown as that date."""
    fields = {}
    for variable in recorded.contract.variables:
        if variable.name.startswith("_"):
            continue
        value = current.variables[variable.name]
        dealt = recorded.deal.terms.get(variable.name)
        if isinstance(dealt, Date) and value == dealt.since_1970 - current.agreed_at:
            fields[variable.name] = f"{recorded.deal.tables()['terms'][variable.name]} UTC"
        else:
            fields[variable.name] = printed_as(variable.type, value)
    return fields
