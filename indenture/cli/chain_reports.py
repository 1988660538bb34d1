"""What the commands on a chain show."""

from collections.abc import Iterable, Iterator, Sequence

from indenture.api import Action, HistoryResult, SendResult, SignResult, StatusResult, Transaction
from indenture.deploy.results import FACTORY_CREATION
from indenture.frontend.wording.amounts import Sum, in_words
from indenture.frontend.wording.effects import happenings
from indenture.frontend.wording.moments import moment
from indenture.support.text import listed, shortened, visible


def _text(lines: Iterable[str]) -> str:
    return "\n".join(map(visible, lines))


def _effects(transaction: Transaction) -> list[str]:
    lines = [shortened(transaction.quotation, 400)] if transaction.quotation else []
    lines += [f"{party} consents" for party in transaction.consents]
    lines += happenings(vars(transaction))
    lines += transaction.remarks
    return [f"  {line}" for line in lines]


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
            yield f"That is an earlier command's transaction, mined at {moment(each.time)}. It was not sent again."
    if result.status == "rejected":
        yield f"Refused: {result.reason}." + ("" if result.transactions else " Nothing was sent.")
        return
    if result.reason:
        yield f"Nothing was sent: {result.reason}."
    if any(each.text == FACTORY_CREATION for each in result.transactions):
        yield f"The factory is at {result.factory}." + ("" if result.address else f" Its record is {result.record}.")
    if any(each.text == "deploy" for each in result.transactions):
        yield f"The contract is at {result.address}. Give the other parties its record, {result.record}."
    yield from result.summary
    yield from _awaiting(result.awaiting)


def show_signing(result: SignResult) -> str:
    if result.status == "rejected":
        return _text([f"Refused: {result.reason}. Nothing was signed."])
    if not result.is_signed:
        return _text([f"Wrote {result.file}. Sign its `typed_data` in a wallet, then run this again with --signature."])
    return _text(
        [
            f"Wrote {result.file}. Give it to the deployer, who can use it until {moment(result.expiry or 0)}.",
            f"The contract will be at {result.address}. Before you pay into it, check it with `indenture agree`.",
        ]
    )


def show_history(result: HistoryResult) -> str:
    lines = [f"{result.name} at {result.address}, on chain {result.chain_id}."]
    for each in result.transactions:
        lines += ["", f"{moment(each.time)}  {each.text}", *_effects(each)]
        lines.append(f"  (block {each.block}, transaction {each.hash})")
    return _text(lines)


def show_status(status: StatusResult) -> str:
    heading = f"{status.name} at {status.address}, on chain {status.chain_id}, as of {moment(status.time)}."
    sections: dict[str, Sequence[str]] = {
        "Parties": _pairs(status.parties.items()),
        "Fields": _pairs(status.fields.items()),
        "Holds": _pairs((each["asset"] or "(stranded)", _amount(each)) for each in status.holdings or ()),
        "Paid out or credited" if status.credits else "Paid out": _paid_out(status.payouts),
        "Of that, still to withdraw": _pairs((str(each["party"]), _amount(each)) for each in status.credits),
        "Deadlines": [
            f"{moment(each['time'])}: if the state is {each['state']}, line {each['line']} leads to {each['target']}"
            for each in status.deadlines or ()
        ],
        **status.wording.sections,
        "Who may do what": list(map(_action, status.actions or (), status.wording.actions)),
    }
    lines = [heading, *_state(status)]
    for title, rows in sections.items():
        if rows:
            lines += ["", f"{title}:", *(f"  {row}" for row in rows)]
    if status.wording.is_closed:
        lines += ["", "No clause is open to any party."]
    return _text(lines)


def _state(status: StatusResult) -> Iterator[str]:
    if status.state is None:
        yield from _awaiting(status.awaiting)
    else:
        yield from status.wording.summary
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


def _action(action: Action, step: str) -> str:
    limits = []
    if action.not_before:
        limits.append(f"from {moment(action.not_before)}")
    if action.before:
        limits.append(f"before {moment(action.before)}")
    if action.guard:
        limits.append(f"if {action.guard}")
    return f"{step}  {', '.join(limits)}".rstrip()
