"""What the commands that work a contract answer on anvil, for one example of each language."""

import pytest

from released.commands import read_json
from released.node import DAY, START, fix_the_clock, mine_at, write_deal

pytestmark = pytest.mark.toolchain

REVERT = "0x60006000fd"


@pytest.fixture
def on_anvil(commands, anvil, monkeypatch):
    fix_the_clock(anvil, monkeypatch)

    def start(example, area="chain"):
        shell = commands(area, example)
        write_deal(example, anvil.accounts)
        return shell

    return start


def pin_standing(shell, record, when):
    shell.pin_json(f"status {record}", when=when)
    shell.pin_text(f"status {record}", when=when)


def pin_history(shell, record):
    assert len(shell.pin_json(f"history {record}")["transactions"]) > 2, "the test's own steps were refused"
    shell.pin_text(f"history {record}")


def test_stipula(on_anvil, anvil):
    shell = on_anvil("rental.stipula")
    record = "rental.deployment.json"
    shell.pin_json("deploy rental.stipula --deal rental.toml --as Owner")
    pin_standing(shell, record, "before the last consent")
    shell.pin_json(f"agree {record} --as Hirer")
    shell.pin_json(f"call {record} 'Owner: offer(\"4471\")'")
    shell.pin_json(f"call {record} 'Hirer: hire[0.5]'")

    # The owner refuses ether for a while, so that the payout becomes a credit.
    anvil.ask("anvil_setCode", anvil.accounts[0], REVERT)
    shell.pin_json(f"call {record} 'Hirer: hire[0.6]'")
    anvil.ask("anvil_setCode", anvil.accounts[0], "0x")
    mine_at(anvil, START + 6 * DAY)
    pin_standing(shell, record, "with a credit, and a deadline due")
    assert shell.pin_json(f"withdraw {record} --as Owner")["status"] == "ok"
    shell.pin_json(f"withdraw {record} --as Hirer")
    shell.pin_json(f"settle {record} --as Owner")
    shell.pin_json(f"call {record} 'Hirer: handBack'")
    shell.pin_json(f"call {record} 'Owner: inspect(0.05)'")
    pin_standing(shell, record, "at the end")
    pin_history(shell, record)


@pytest.mark.long
def test_a_conveyance(on_anvil, anvil):
    shell = on_anvil("mill.deed")
    record = "mill.deployment.json"
    shell.pin_json("deploy mill.deed --deal mill.toml --as Registrar")
    shell.pin_json("sign mill.deed --deal mill.toml --as Nora --deployer Registrar")
    shell.pin_json(f"agree {record} --as Nora")
    shell.pin_json(f"call {record} 'Nora leases Weir Mill to Quentin for twenty years.'")
    pin_standing(shell, record, "during the lease")
    mine_at(anvil, START + 21 * 365 * DAY)
    shell.pin_json(f"settle {record} --as Registrar")
    shell.pin_json(f"call {record} 'Nora dies.'")
    shell.pin_json(f"withdraw {record} --as Nora")
    pin_standing(shell, record, "at the end")
    pin_history(shell, record)


@pytest.mark.long
def test_l4(on_anvil, anvil):
    shell = on_anvil("catering.l4")
    record = "catering.deployment.json"
    shell.pin_json("deploy catering.l4 --deal catering.toml --as Host")
    shell.pin_json(f"agree {record} --as Caterer")
    shell.pin_json(f"call {record} 'PARTY Host DOES `confirm guests` 5'")
    shell.pin_json(f"call {record} 'PARTY Host DOES `confirm guests` 80'")
    pin_standing(shell, record, "while the dinner is due")
    mine_at(anvil, START + 40 * DAY)
    shell.pin_json(f"settle {record} --as Host")
    shell.pin_json(f"withdraw {record} --as Host")
    pin_standing(shell, record, "at the end")
    pin_history(shell, record)


@pytest.mark.long
def test_eflint(on_anvil):
    shell = on_anvil("market.eflint")
    record = "market.deployment.json"
    shell.pin_json("deploy market.eflint --deal market.toml --as Administrator")
    shell.pin_json("sign market.eflint --deal market.toml --as Florist")
    shell.pin_json(f"agree {record} --as Florist")
    shell.pin_json(f"call {record} '+trader(Florist).'")
    shell.pin_json(f"call {record} 'apply(Florist).'")
    shell.pin_json(f"call {record} 'apply(Florist).'", when="again")
    shell.pin_json(f"settle {record} --as Administrator")
    shell.pin_json(f"withdraw {record} --as Florist")
    pin_standing(shell, record, "at the end")
    pin_history(shell, record)


@pytest.mark.sweep(sample=1)
@pytest.mark.parametrize(
    ("example", "deployer", "signer", "flags"),
    [
        ("rental.stipula", "Owner", "Hirer", ""),
        ("rental.stipula", "Owner", "Hirer", " --factory"),
        ("catering.l4", "Host", "Caterer", ""),
    ],
)
def test_consent_by_signature(on_anvil, example, deployer, signer, flags):
    shell = on_anvil(example, "signing")
    name = example.partition(".")[0]
    if flags:
        shell.pin_json(f"deploy {example}{flags}")
    given = f"{example} --deal {name}.toml{flags}"
    file = shell.pin_json(f"sign {given} --as {signer}")["file"]
    shell.pins.check(f"{file}{flags}", read_json(file), ["/indenture"])
    shell.pin_json(f"deploy {given} --as {deployer} --signature {file}")
