import json
import os
import pty
import subprocess
import sys

import pytest

from indenture import api
from indenture.cli import main
from support.drafts import stipula

SALE = stipula('@S A : pay[h] (h == price) { h -o B  "paid" -> B } => @End', terms="price")
COMMAND = [sys.executable, "-m", "indenture.cli"]


@pytest.fixture
def indenture(drafts, capsys, monkeypatch):
    monkeypatch.chdir(drafts.folder)
    drafts.write(SALE, "sale.stipula")
    drafts.write("agree price = 2\nA: pay[1]\nA: pay[2]\n", "sale.scenario")
    drafts.write(SALE.replace("== price", "==\tprise"), "faulty.stipula")
    drafts.write("agree price = 2\nexpect state End\n", "failing.scenario")
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_check_shows_the_place_the_line_and_a_mend(indenture):
    assert indenture("check faulty.stipula") == (
        1,
        "faulty.stipula: 1 error and no warnings\n",
        "error[undeclared-name]: `prise` is not declared\n"
        "  faulty.stipula:2:21\n"
        '  2 | @S A : pay[h] (h ==    prise) { h -o B  "paid" -> B } => @End\n'
        "    |                        ^^^^^\n"
        "  help: did you mean `price`?\n\n",
    )


def test_check_as_json(indenture):
    assert json.loads(indenture("check sale.stipula --json")[1]) == {
        "valid": True,
        "diagnostics": [],
        "liquid": True,
        "unreachable": [],
    }


@pytest.mark.parametrize("command", ["run faulty.stipula sale.scenario", "build faulty.stipula"])
def test_a_source_with_errors_gives_the_object_of_check(indenture, command):
    assert indenture(f"{command} --json") == indenture("check faulty.stipula --json")


@pytest.mark.toolchain
def test_run_prints_the_steps_and_who_paid_what(indenture):
    code, out, err = indenture("run sale.stipula sale.scenario")
    rows = [line.split() for line in out.splitlines()]
    assert (code, err) == (0, "")
    assert "rejected: `h == price` on line 2 does not hold" in out
    assert ["3", "A:", "pay[2]", "A", "pays", "2", "End"] in rows
    assert ["A", "2", "0"] in rows
    assert ["B", "0", "2"] in rows
    assert "Gas" not in out
    assert "to deploy" in indenture("run sale.stipula sale.scenario --on eth-tester")[1]


@pytest.mark.toolchain
def test_build_writes_solidity_abi_and_bytecode(indenture, drafts):
    assert indenture("build sale.stipula --out deep/er")[0] == 0
    record = json.loads((drafts.folder / "deep/er/T.json").read_text())
    assert record["format"] == 1
    assert "pay" in [item.get("name") for item in record["abi"]]
    assert len(bytes.fromhex(record["bytecode"].removeprefix("0x"))) > 500
    assert "contract T {" in (drafts.folder / "deep/er/T.sol").read_text()


def test_emit_ir_prints_and_writes_nothing(indenture, drafts):
    assert indenture("build sale.stipula --emit ir")[1].splitlines()[-6:] == [
        "  transition 1 pay()[h]  # line 2",
        "    in S by A",
        "    guard (amount(h) == price)",
        "    move all from h to B",
        '    notify B of "paid"',
        "    enter End",
    ]
    assert not (drafts.folder / "build").exists()


def test_copying_an_example_never_replaces_a_changed_file(indenture, drafts):
    assert "rental" in indenture("examples")[1]
    assert indenture("examples rental")[0] == indenture("examples rental")[0] == 0
    drafts.write("my own draft", "rental.stipula")
    assert indenture("examples rental")[0] == 2
    assert (drafts.folder / "rental.stipula").read_text() == "my own draft"


@pytest.mark.toolchain
@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("--version", 0),
        ("--help", 0),
        ("run --help", 0),
        ("examples", 0),
        ('run sale.stipula sale.scenario --option unit="hour" --option start=2030-01-01', 0),
        ("check sale.scenario --language stipula", 1),
        ("run sale.stipula failing.scenario", 1),
        ("run sale.stipula sale.stipula", 1),
        ("", 2),
        ("sign", 2),
        ("check", 2),
        ("check missing.stipula", 2),
        ("check .", 2),
        ("check sale.scenario", 2),
        ("check sale.stipula --language latin", 2),
        ("check sale.stipula --option unit", 2),
        ("check sale.stipula --option unit=week", 2),
        ("check sale.stipula --option colour=red", 2),
        ("check sale.stipula --option start=1969-01-01", 2),
        ("run sale.stipula", 2),
        ("run sale.stipula sale.scenario --on mars", 2),
        ("build sale.stipula --out sale.scenario", 2),
        ("examples rentals", 2),
        ("build sale.stipula --solc missing", 3),
    ],
)
def test_exit_codes_and_one_json_object_whatever_happens(indenture, command, code):
    plain_code, out, err = indenture(command)
    assert plain_code == code
    assert err if code else out
    json_code, out, err = indenture(f"{command} --json")
    assert (json_code, err) == (code, "")
    assert isinstance(json.loads(out), dict)


def test_a_fault_of_our_own_is_named_as_one_without_a_traceback(indenture, monkeypatch):
    monkeypatch.delenv("INDENTURE_TRACEBACK", raising=False)
    monkeypatch.setattr(api, "check", lambda *_, **__: 1 / 0)
    code, _, err = indenture("check sale.stipula")
    assert code == 70
    assert err.startswith("error: Indenture has a fault of its own (ZeroDivisionError")


def test_a_users_text_stays_text_on_the_terminal(indenture, drafts):
    text = "\x1b[2J\x9b\u202e[bold red]:smile:[/nothing]"
    drafts.write(stipula("@S A : f(x)[h] { x -> B } => @S // " + text), "odd\x1b.stipula")
    drafts.write(f'agree\nA: f("{text}")[0]', "odd.scenario")
    code, out, err = indenture("run odd\x1b.stipula odd.scenario")
    err += indenture("check odd\x1b.stipula")[2]
    shown = "\\u{1b}[2J\\u{9b}\\u{202e}[bold red]:smile:[/nothing]"
    assert (code, out.count(shown), err.count(shown)) == (0, 2, 1)
    assert not set("\x1b\x9b\u202e") & set(out + err)


def test_many_errors_on_a_long_line_print_briefly(indenture, drafts):
    drafts.write(stipula(f"@S A : f {{ {'ghost -> B ' * 2000} }} => @S"), "many.stipula")
    _, out, err = indenture("check many.stipula")
    assert "2000 errors" in out
    assert "and 1,950 more" in err
    assert len(err) < 30_000


def stderr_on_a_terminal(folder, **environment):
    ours, theirs = pty.openpty()
    inherited = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    subprocess.run(
        [*COMMAND, "check", "faulty.stipula"], cwd=folder, stderr=theirs, env=inherited | environment, check=False
    )
    try:
        return os.read(ours, 4096)
    finally:
        os.close(ours)
        os.close(theirs)


def test_colour_is_for_terminals_that_want_it(indenture, drafts):
    assert b"\x1b[" in stderr_on_a_terminal(drafts.folder, TERM="xterm")
    assert b"\x1b[" not in stderr_on_a_terminal(drafts.folder, TERM="xterm", NO_COLOR="1")


def test_an_ascii_terminal_gets_escapes(indenture, drafts):
    drafts.write(SALE.replace("paid", "reçu"), "sale.stipula")
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [*COMMAND, "run", "sale.stipula", "sale.scenario"], env=environment, capture_output=True, check=True
    )
    assert b"re\\xe7u" in done.stdout


def test_a_reader_that_has_left_causes_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "examples"], stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert done.stderr == b""


@pytest.mark.parametrize("arguments", [["check", "sale.stipula"], ["run", "sale.stipula", "sale.scenario"]])
def test_what_needs_no_chain_imports_none(indenture, arguments):
    program = f"import sys; from indenture.cli import main; main({arguments}); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert "lark" in modules
    assert not {"web3", "solcx", "eth", "eth_abi", "jinja2"} & set(modules)


@pytest.mark.toolchain
def test_an_output_folder_that_links_to_itself_is_wrong_usage(indenture, drafts):
    (drafts.folder / "loop").symlink_to("loop")
    assert indenture("build sale.stipula --out loop")[0] == 2
