"""What each command that needs no node answers for each shipped example."""

import json
from pathlib import Path

import pytest

from released.commands import COSTS, EXAMPLES, SCENARIOS, read_json
from released.pins import EACH_VALUE

# How many steps a run takes and what it covers are up to the generator of scenarios.
VERIFY_FIGURES = ("*/steps", "*/accepted_steps", "*/seconds", "*/coverage", "*/engine")
AUDIT_FIGURES = (
    *(f"/verify/{key}" for key in ("steps", "accepted_steps", "coverage", "engine")),
    *(f"/hashes/{key}" for key in ("ir", "solidity", "bytecode")),
    *("/indenture", "/generator", "/tools", "/summary", "/files", "/clauses/*/solidity"),
)


def runs_of(example):
    """The file's own events (or the refusal to run without a scenario), and each scenario."""
    return [f"run {example}", *(f"run {example} {name}.scenario" for name in SCENARIOS[example])]


def by_signature(abi):
    """The order of an ABI means nothing, and entries may be added."""
    entries = {}
    for entry in abi:
        types = ",".join(each["type"] for each in entry.get("inputs", []))
        entries[f"{entry['type']} {entry.get('name', '')}({types})"] = entry
    assert len(entries) == len(abi)
    return entries


def pin_build(shell, line):
    name = shell.pin_json(line)["name"]
    artifact = read_json(f"build/{name}.json")
    for key in ("abi", "factory_abi"):
        if key in artifact:
            artifact[key] = by_signature(artifact[key])
    shell.pins.check(f"{line}: {name}.json", artifact, ("/indenture", "/bytecode", "/solc/settings"))


def allow_any_coverage(verify):
    verify["coverage"]["missed"] = "<list>"


def allow_any_runs(index):
    """Loosen the parts of audit.json that depend on what the generated scenarios happened to do."""
    allow_any_coverage(index["verify"])
    figures = {"least": "<int>", "most": "<int>", "times": "<int>"}
    index["gas"]["clauses"] = {EACH_VALUE: figures}
    for entry in index["trust"]:
        # It describes what `verify` compares.
        if entry["subject"] == "The reading of the text":
            entry["statement"] = "<str>"


@pytest.mark.parametrize("example", EXAMPLES)
def test_check(commands, example):
    commands("check", example).pin_json(f"check {example}")


@pytest.mark.parametrize("example", EXAMPLES)
def test_run_on_the_simulator(commands, example):
    shell = commands("run", example)
    for line in runs_of(example):
        shell.pin_json(line)
        shell.pin_text(line)


@pytest.mark.toolchain
@pytest.mark.parametrize("example", EXAMPLES)
def test_run_on_an_evm(commands, example):
    pytest.importorskip("pyrevm")
    shell = commands("run-evm", example)
    for line in runs_of(example):
        shell.pin_json(f"{line} --on revm")


@pytest.mark.toolchain
def test_run_on_an_evm_that_gives_gas(commands):
    commands("run-evm", "rental.stipula").pin_json("run rental.stipula rental.scenario --on eth-tester")


@pytest.mark.toolchain
@pytest.mark.parametrize("example", EXAMPLES)
def test_build(commands, example):
    pin_build(commands("build", example), f"build {example}")


@pytest.mark.toolchain
@pytest.mark.parametrize(
    ("example", "form"), [("rental.stipula", "signed"), ("rental.stipula", "clone"), ("catering.l4", "signed")]
)
def test_build_in_another_form(commands, example, form):
    pin_build(commands("build", example), f"build {example} --option form={form}")


def test_build_that_only_prints(commands):
    shell = commands("build", "market.eflint")
    shell.pin_json("build market.eflint --emit ir", ["/json/ir"])
    shell.pin_json("build market.eflint --emit clingo", ["/json/clingo"])


@pytest.mark.toolchain
@pytest.mark.parametrize("example", EXAMPLES)
def test_verify(commands, example):
    line = f"verify {example} --runs 2 --seed 0"
    commands("verify", example).pin_json(line, VERIFY_FIGURES, lambda pin: allow_any_coverage(pin["json"]))


@pytest.mark.sweep(sample=4)
@pytest.mark.toolchain
@pytest.mark.parametrize("example", EXAMPLES)
def test_audit(commands, example):
    shell = commands("audit", example)
    shell.pin_json(f"audit {example} --runs 1")
    shell.pins.check("audit.json", read_json("audit/audit.json"), (*COSTS, *AUDIT_FIGURES), allow_any_runs)


@pytest.mark.parametrize(
    ("example", "query", "goal"),
    [
        ("ballot.eflint", "speaks-for(Treasurer, Steward)", 'vote(Chair, "new roof")'),
        ("market.eflint", "Enabled(grant(Warden, Florist, 1))", "Not(pay-fee(Florist, Warden, 2))"),
        ("records.eflint", "send-copy(Clinic, Patient)", "extended(Patient, Clinic)"),
    ],
)
def test_explain_and_search(commands, example, query, goal):
    shell = commands("explain-and-search", example)
    shell.pin_json(f"explain {example} '{query}'")
    shell.pin_text(f"explain {example} '{query}'")
    shell.pin_json(f"search {example} --goal '{goal}' --depth 2", ["*/seconds"])
    shell.pin_json(f"search {example} --violation --depth 2", ["*/seconds"])


def test_the_list_of_examples(commands):
    shell = commands("examples")
    status, out, _ = shell.run("examples --json")
    listed = {each["name"]: each for each in json.loads(out)["examples"]}
    shell.pins.check("examples --json, by name", {"exit": status, "examples": listed})
    for example in EXAMPLES:
        shell.pin_json(f"examples {Path(example).stem}")


def test_failures(commands):
    shell = commands("failures", "rental.stipula")
    Path("broken.stipula").write_text("stipula Broken {\n", "utf-8")
    Path("wrong.scenario").write_text("agree dailyRate = 1, security = 1, hireDays = 1\nexpect state Closed\n", "utf-8")
    shell.pin_json("check broken.stipula")
    shell.pin_json("build broken.stipula")
    shell.pin_json("check absent.stipula")
    shell.pin_json("run rental.stipula wrong.scenario")
    shell.pin_json("explain rental.stipula deposit", ["*/error", "*/message"])
    shell.pin_json("--version", ["/json/version"])
