"""Records, signatures, factories and audit bundles that release 0.1.0 (f7e82c4) wrote still work.

Each folder of `files/` is a user's folder as the release left it. Its `chain.json` has the signed transactions that
rebuild its chain. Never write a folder again.
"""

import json
import shutil
from pathlib import Path

import pytest

from indenture import api
from released.commands import ONE_OF_EACH_LANGUAGE, read_json
from released.node import DEALS, fix_the_clock, replay, transactions_since, write_deal
from released.pins import IS_RECORDING

pytestmark = pytest.mark.toolchain

FILES = Path(__file__).with_name("files")

# For each folder: its example, and the commands that the release ran there.
WRITTEN_BY = {
    "rental": (
        "rental.stipula",
        "deploy rental.stipula --deal rental.toml --as Owner",
        "audit rental.stipula --deal rental.toml --runs 1",
    ),
    "mill": (
        "mill.deed",
        "deploy mill.deed --deal mill.toml --as Registrar",
        "call mill.deployment.json 'Nora leases Weir Mill to Quentin for twenty years.'",
        "audit mill.deed --deal mill.toml --runs 1",
    ),
    "catering": (
        "catering.l4",
        "deploy catering.l4 --deal catering.toml --as Host",
        "audit catering.l4 --deal catering.toml --runs 1",
    ),
    "market": (
        "market.eflint",
        "deploy market.eflint --deal market.toml --as Administrator",
        "call market.deployment.json '+trader(Florist).'",
        "audit market.eflint --deal market.toml --runs 1",
    ),
    "rental-signature": ("rental.stipula", "sign rental.stipula --deal rental.toml --as Hirer"),
    "catering-signature": ("catering.l4", "sign catering.l4 --deal catering.toml --as Caterer"),
    "rental-factory": (
        "rental.stipula",
        "deploy rental.stipula --factory",
        "sign rental.stipula --deal rental.toml --factory --as Hirer",
    ),
}
NEXT_STEPS = {
    "rental.stipula": 'Owner: offer("4471")',
    "mill.deed": "Nora dies.",
    "catering.l4": "PARTY Host DOES `confirm guests` 80",
    "market.eflint": "apply(Florist).",
}


def succeed(shell, line):
    status, out, err = shell.run(f"{line} --json")
    assert status == 0, out + err
    return json.loads(out)


def record_folder(name, shell, anvil):
    """Run the folder's commands in the current folder, and keep what they wrote."""
    example, *lines = WRITTEN_BY[name]
    for file in api.copy_example(Path(example).stem):
        if file.name != example:
            file.unlink()
    write_deal(example, anvil.accounts)
    first_block = anvil.head()
    for line in lines:
        succeed(shell, line)
    Path("chain.json").write_text(json.dumps(transactions_since(anvil, first_block), indent=1) + "\n", "utf-8")
    shutil.copytree(".", FILES / name)


@pytest.fixture
def restore(commands, anvil, monkeypatch):
    """Puts a stored folder in the current one, and its transactions on the chain. Gives the commands to run there."""
    fix_the_clock(anvil, monkeypatch)

    def restore_folder(name):
        shell = commands(f"stored/{name}")
        if IS_RECORDING and not (FILES / name).exists():
            record_folder(name, shell, anvil)
        else:
            shutil.copytree(FILES / name, ".", dirs_exist_ok=True)
            replay(anvil, read_json("chain.json"))
        return shell

    return restore_folder


def agree_and_act(shell, example):
    """The second party checks the deployment against its own copy of the text and deal. Then a step is taken."""
    name = Path(example).stem
    record = f"{name}.deployment.json"
    parties, _ = DEALS[example]
    succeed(shell, f"agree {record} --as {parties[1]} --source {example} --deal {name}.toml")
    assert shell.pin_json(f"call {record} '{NEXT_STEPS[example]}'")["status"] == "ok"
    shell.pin_json(f"status {record}", when="after a step")
    shell.pin_json(f"history {record}")


@pytest.mark.sweep(sample=2)
@pytest.mark.parametrize("example", ONE_OF_EACH_LANGUAGE)
def test_a_deployment_record_is_worked_on(restore, example):
    name = Path(example).stem
    shell = restore(name)
    shell.pin_json(f"status {name}.deployment.json")
    agree_and_act(shell, example)


@pytest.mark.parametrize("example", ONE_OF_EACH_LANGUAGE)
def test_an_audit_bundle_passes_its_check_against_the_chain(restore, example):
    name = Path(example).stem
    answer = succeed(restore(name), f"audit --check audit --record {name}.deployment.json")
    assert answer["passed"]
    assert answer["problems"] == []


@pytest.mark.parametrize(
    ("folder", "flags"), [("rental-signature", ""), ("catering-signature", ""), ("rental-factory", "--factory")]
)
def test_a_signature_deploys(restore, folder, flags):
    shell = restore(folder)
    example = WRITTEN_BY[folder][0]
    name = Path(example).stem
    (deployer, signer), _ = DEALS[example]
    signature = f"{name}.{signer}.signature.json"
    signed_for = read_json(signature)["typed_data"]["domain"]["verifyingContract"]

    answer = succeed(shell, f"deploy {example} --deal {name}.toml --as {deployer} --signature {signature} {flags}")
    assert answer["address"] == signed_for
    assert answer["awaiting"] == []
    agree_and_act(shell, example)
