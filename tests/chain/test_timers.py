"""Timer hazards that only a chain has. Their order is tested on both engines, with the rules of Stipula."""

from support.drafts import causes, stipula, told
from support.onchain import DAY, ETHER, deploy, new_evm

PILE = stipula(
    "@S A : add(delay) { " + "now + delay >> @S { count + 1 -> count } => @S " * 10 + "} => @S\n"
    "@S A : tell { count -> A } => @S",
    fields="count",
)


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
