"""Timer hazards that only a chain has. Their order is tested on both engines, with the rules of Stipula."""

import pytest

from indenture import api
from support.drafts import causes, stipula, told
from support.onchain import DAY, ETHER, deploy, new_evm

PILE = stipula(
    "@S A : add(delay) { " + "now + delay >> @S { count + 1 -> count } => @S " * 10 + "} => @S\n"
    "@S A : tell { count -> A } => @S",
    fields="count",
)


@pytest.mark.long
@pytest.mark.toolchain
def test_a_thousand_due_timers_settle_in_bounded_transactions(drafts):
    evm = new_evm()
    a, b, anyone = evm.accounts[:3]
    contract = deploy(evm, drafts.build(PILE), [a, b])
    for call in range(100):
        contract.send(a, "add", 1 + call * 37 % 50)
    evm.time += DAY
    assert contract.error(contract.send(a, "tell")) == "TimersDue"

    receipts = [contract.send(anyone, "settle")]
    while ("SettlePaused", ()) in contract.events(receipts[-1]):
        receipts.append(contract.send(anyone, "settle"))
    assert len(receipts) == 32
    assert max(receipt.gas for receipt in receipts) < 3_000_000
    assert contract.events(contract.send(a, "tell"))[0] == ("NumberNotice", (0, 1000 * ETHER))


def test_a_run_settles_a_pile_before_a_call(drafts, engine):
    run = drafts.run(PILE, "agree | " + "A: add(1) | " * 7 + "idle 2 | A: tell", engine)
    assert (set(causes(run)), told(run)) == ({None}, ["70"])


@pytest.mark.toolchain
def test_a_timer_short_of_gas_reverts_and_is_not_dropped(drafts):
    """Copying the text costs millions of gas, so the 1/64 that the caller keeps could log a failure and go on."""
    text = stipula(
        "@S A : start { now + 1 >> @Set { long -> copy  n + 1 -> n } => @End } => @Set", terms="long", fields="copy, n"
    )
    evm = new_evm()
    contract = deploy(evm, drafts.build(text), evm.accounts[:2], "x" * 4096)
    contract.send(evm.accounts[0], "start")
    evm.time += DAY

    refused = 0
    for gas in range(100_000, 5_000_000, 200_000):
        receipt = contract.send(evm.accounts[2], "settle", gas=gas)
        if receipt.revert is None:
            break
        refused += 1
    assert refused > 10
    assert [event.name for event in contract.events(receipt)] == ["Performed"]
    assert (contract.view("n"), len(contract.view("copy"))) == (ETHER, 4096)


COPYING = "note -> shown  shown -> A  '' -> shown"


@pytest.mark.long
@pytest.mark.toolchain
@pytest.mark.parametrize(
    ("clauses", "calls"),
    [
        (f"@S B : say(t) {{ t -> note  now + 1 >> @S {{ {COPYING} }} => @S }} => @S", 12),
        ("@S B : say(t) { t -> note " + f"now + 1 >> @T {{ {COPYING} }} => @T " * 12 + "} => @T", 1),
    ],
    ids=["called often", "called once"],
)
def test_long_texts_cannot_make_due_timers_outgrow_a_transaction(drafts, clauses, calls):
    evm = new_evm()
    contract = deploy(evm, drafts.build(stipula(clauses, fields="note, shown")), evm.accounts[:2])
    for _ in range(calls):
        contract.send(evm.accounts[1], "say", "x" * 4096)
    evm.time += DAY
    receipts = [contract.send(evm.accounts[0], "settle", gas=2**24) for _ in range(4)]
    assert sum(event.name == "Performed" for receipt in receipts for event in contract.events(receipt)) == 12


def test_a_timer_that_no_transaction_could_fire_is_refused(drafts):
    copies = ", ".join(f"c{n}" for n in range(6))
    text = stipula(f"@S A : f {{\nnow >> @T {{ note -> {copies} }} => @T }} => @T", terms="note", fields=copies)
    with pytest.raises(api.SourceError) as failure:
        drafts.build(text)
    assert [(each.code, each.line) for each in failure.value.diagnostics] == [("unsupported-costly-event", 3)]
