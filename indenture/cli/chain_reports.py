"""What the commands on a chain show."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

from indenture.api import Action, HistoryResult, SendResult, SignResult, StatusResult, Transaction
from indenture.deploy.results import FACTORY_CREATION
from indenture.frontend.wording.amounts import Sum, in_words
from indenture.frontend.wording.effects import happenings, in_possession
from indenture.support.text import listed, shortened, visible

from .norms import count_of_violations, norms_in
from .traces import standing

_END_OF_THE_CALENDAR = 253_402_300_800


def _text(lines: Iterable[str]) -> str:
    return "\n".join(map(visible, lines))


def _moment(time: int) -> str:
    if time >= _END_OF_THE_CALENDAR:
        return "a time after the year 9999"
    return f"{datetime.fromtimestamp(time, UTC):%Y-%m-%d %H:%M:%S} UTC"


def _effects(transaction: Transaction) -> Iterator[str]:
    yield from [f"  {shortened(transaction.quotation, 400)}"] if transaction.quotation else ()
    yield from (f"  {party} consents" for party in transaction.consents)
    yield from (f"  {line}" for line in happenings(vars(transaction)))
    yield from (f"  violation: {each['text']}" for each in transaction.violations)


def _awaiting(parties: list[str]) -> Iterator[str]:
    if parties:
        yield f"Nothing else works until {listed(parties)} {'have' if parties[1:] else 'has'} run `indenture agree`."


def show_sending(result: SendResult) -> str:
    return _text(_sending(result))


def _sending(result: SendResult) -> Iterator[str]:
    for each in result.transactions:
        fee = f" and {each.fee} ether" if each.fee else ""
        yield f"`{shortened(each.text, 200)}` is in block {each.block}, for {each.gas:,} gas{fee}."
        yield from _effects(each)
        if each.resumed:
            yield f"That is an earlier command's transaction, mined at {_moment(each.time)}. It was not sent again."
    if result.status == "rejected":
        yield f"Refused: {result.reason}." + ("" if result.transactions else " Nothing was sent.")
        return
    if result.reason:
        yield f"Nothing was sent: {result.reason}."
    if any(each.text == FACTORY_CREATION for each in result.transactions):
        yield f"The factory is at {result.factory}." + ("" if result.address else f" Its record is {result.record}.")
    if any(each.text == "deploy" for each in result.transactions):
        yield f"The contract is at {result.address}. Give the other parties its record, {result.record}."
    states = [each.state for each in result.transactions if each.state]
    if result.possessors:
        yield f"In possession: {in_possession(result.possessors)}."
    elif result.verdict:
        yield from standing(result.verdict, _moment)
    elif states and result.language != "eflint":
        yield f"The contract is in state {states[-1]}."
    yield from _awaiting(result.awaiting)


def show_signing(result: SignResult) -> str:
    if result.status == "rejected":
        return _text([f"Refused: {result.reason}. Nothing was signed."])
    if not result.is_signed:
        return _text([f"Wrote {result.file}. Sign its `typed_data` in a wallet, then run this again with --signature."])
    return _text(
        [
            f"Wrote {result.file}. Give it to the deployer, who can use it until {_moment(result.expiry or 0)}.",
            f"The contract will be at {result.address}. Before you pay into it, check it with `indenture agree`.",
        ]
    )


def show_history(result: HistoryResult) -> str:
    lines, state = [f"{result.name} at {result.address}, on chain {result.chain_id}."], None
    for each in result.transactions:
        lines += ["", f"{_moment(each.time)}  {each.text}", *_effects(each)]
        if each.possessors:
            lines.append(f"  in possession: {in_possession(each.possessors)}")
        elif each.outcome:
            lines += [f"  the outcome is {(state := each.outcome)}"] if each.outcome != state else []
        elif each.state not in (None, state) and result.language != "eflint":
            lines.append(f"  the state becomes {(state := each.state)}")
        lines.append(f"  (block {each.block}, transaction {each.hash})")
    return _text(lines)


def show_status(status: StatusResult) -> str:
    heading = f"{status.name} at {status.address}, on chain {status.chain_id}, as of {_moment(status.time)}."
    sections = {
        "Parties": _pairs(status.parties.items()),
        "Fields": _pairs(status.fields.items()),
        "Holds": _pairs((each["asset"] or "(stranded)", _amount(each)) for each in status.holdings),
        "Paid out or credited" if status.credits else "Paid out": _paid_out(status.payouts),
        "Of that, still to withdraw": _pairs((str(each["party"]), _amount(each)) for each in status.credits),
        "Deadlines": [
            f"{_moment(each['time'])}: if the state is {each['state']}, line {each['line']} leads to {each['target']}"
            for each in status.deadlines
        ],
        **norms_in(status.result),
        "Who may do what": [_action(action) for action in status.actions],
    }
    lines = [heading, *_state(status)]
    for title, rows in sections.items():
        lines += ["", f"{title}:", *(f"  {row}" for row in rows)] if rows else []
    if status.state is not None and not status.actions and not {"traces", "queries"} & set(status.result):
        lines += ["", "No clause is open to any party."]
    return _text(lines)


def _state(status: StatusResult) -> Iterator[str]:
    if status.state is None:
        yield from _awaiting(status.awaiting)
    elif "possessors" in status.result:
        yield f"In possession: {in_possession({each['holder']: each['share'] for each in status.result['interests']})}."
    elif "queries" in status.result:
        yield count_of_violations(status.result["violations"])
        yield from ["A batch is open: calls only gather until `commit`."] * status.result["is_gathering"]
    elif "traces" in status.result:
        yield from standing(status.result["traces"][0], _moment)
    else:
        yield f"The state is {status.state}."
    if status.due:
        lines = list(dict.fromkeys(str(each["line"]) for each in status.due))
        passed = f"deadlines on lines {listed(lines)} have" if lines[1:] else f"deadline on line {lines[0]} has"
        yield f"The {passed} passed. This is how things will stand once anyone runs `indenture settle`."
    failures = dict.fromkeys((each["line"], each["failure"]) for each in status.due if each["failure"])
    yield from (f"The one on line {line} will fail: {failure}." for line, failure in failures)
    yield from (f"`{each}` was begun and not seen through; repeat its command to finish." for each in status.unfinished)


def _amount(each: Sum) -> str:
    return in_words(each["amount"], each["token"])


def _paid_out(payouts: list[Sum] | None) -> list[str]:
    if payouts is None:
        return ["Unknown: this node does not give all the logs at once. Try `indenture history`, or another node."]
    return _pairs((str(each["party"]), _amount(each)) for each in payouts)


def _pairs(pairs: Iterable[tuple[str, str]]) -> list[str]:
    rows = list(pairs)
    width = max((len(name) for name, _ in rows), default=0)
    return [f"{name:{width}}  {shortened(value, 200)}" for name, value in rows]


def _action(action: Action) -> str:
    step = action.step if action.step.startswith((f"{action.party}: ", "PARTY ")) else f"{action.party}: {action.step}"
    limits = [
        *([f"from {_moment(action.not_before)}"] if action.not_before else []),
        *([f"before {_moment(action.before)}"] if action.before else []),
        *([f"if {action.guard}"] if action.guard else []),
    ]
    return f"{step}  {', '.join(limits)}".rstrip()
