"""`repl`: from a pipe, from keys, and in a real terminal."""

import io
import json
import os
import re
import select
import signal
import subprocess
import sys
from random import Random

import pytest
from prompt_toolkit.application import create_app_session
from prompt_toolkit.input import create_pipe_input

from indenture import api
from indenture.cli import main
from indenture.frontend.eflint.meaning.interpreter import Interpreter
from indenture.frontend.eflint.random_programs import EflintGenerator

CLUB = """// Members may leave, but not in debt.
Fact person Placeholder guest For person
Fact member Identified by person
Fact outsider Identified by person Holds when Not(member())
Bool year-end
Duty pay Holder person Claimant actor Violated when year-end
Act join Actor person Holds when outsider() Creates member(), pay(actor = Club)
Act leave Actor person Holds when member() Conditioned by Not(pay(actor = Club)) Terminates member().
+person(Ann)
"""
ENDLESS = "Fact n Identified by Int Derived from n + 1."
# A test that was started in the background inherits a SIGINT that is ignored, as no terminal's command does.
REPL = """
import signal, sys
from indenture.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.exit(main())
"""
# It says when a derivation is well under way, which only an endless one is.
ANNOUNCE_DERIVATION = """
from indenture.frontend.eflint.meaning.relations import Relation
add = Relation.add
def announce_and_add(relation, *arguments):
    if len(relation.items) == 1_000:
        print("deriving", flush=True)
    return add(relation, *arguments)
Relation.add = announce_and_add
"""
GIVE_UP_SECONDS = 600  # Only so that a test that has failed does not wait for ever.
UP, CTRL_C, CTRL_D = "\x1b[A", "\x03", "\x04"


@pytest.fixture(autouse=True)
def club(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("INDENTURE_CACHE", str(tmp_path / "cache"))
    (path := tmp_path / "club.eflint").write_text(CLUB, "utf-8")
    return path


@pytest.fixture
def pipe(monkeypatch, capsys):
    def pipe(*lines, flags=()):
        content = "\n".join(lines).encode("utf-8", "surrogateescape")
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
        return main(["repl", "club.eflint", *flags]), *capsys.readouterr()

    return pipe


@pytest.fixture
def say(pipe):
    """The reply to each input."""
    return lambda *lines, flags=(): json.loads(pipe(*lines, flags=["--json", *flags])[1])["inputs"]


@pytest.fixture
def press(monkeypatch, capsys):
    """The reply to each input that the keys make."""

    def press(keys):
        monkeypatch.setattr(sys, "stdin", io.StringIO())
        monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
        with create_pipe_input() as keyboard, create_app_session(input=keyboard):
            keyboard.send_text(keys + CTRL_C + CTRL_D)
            assert main(["repl", "club.eflint", "--json"]) == 0
        return json.loads(capsys.readouterr().out)["inputs"]

    return press


def test_each_phrase_tells_what_it_did(pipe):
    code, out, err = pipe(":acts", "join(Ann)", "+year-end", "?member(Ann)", "?-pay", "leave(Ann)", "+year-end")
    assert (code, err) == (0, "")
    assert out.splitlines() == [
        "Ran club.eflint. No violations.",
        "join(Ann)",
        *("+member(Ann)", "+pay(Ann, Club)", "-outsider(Ann)"),
        *("+year-end()", "violation: pay(Ann, Club) is violated"),
        "true",
        *("1 found", "  pay(Ann, Club)"),
        *("-member(Ann)", "+outsider(Ann)", "violation: leave(Ann) is not enabled"),
        "No change.",
    ]


def test_the_enabled_acts_follow_the_state(say):
    replies = say(":acts", "join(Ann)", ":acts", "-pay(Ann, Club)", ":acts")
    assert [each["acts"] for each in replies[::2]] == [["join(Ann)"], [], ["leave(Ann)"]]


def test_facts_of_all_types_of_one_and_by_a_placeholder(say):
    replies = say(":facts", ":facts join", ":facts guest")
    assert [each["facts"] for each in replies] == [["outsider(Ann)", "person(Ann)"], ["join(Ann)"], ["person(Ann)"]]


def test_why_names_lines_of_the_file_and_of_inputs(pipe):
    assert pipe("join(Ann)", ":why member(Ann)")[1].splitlines()[-2:] == [
        "input 1:1  - member(Ann) holds, as it was created by: join(Ann)",
        "        7    - through its clause: Creates member()",
    ]


def test_undo_restores_declarations_postulations_and_violations(pipe):
    steps = ["Fact badge.", "leave(Ann)", "?member(Ann)", "Fact person Identified by Int."]
    result = json.loads(pipe(":facts", *steps, ":undo 3", ":facts", ":history", "+badge(A)", flags=["--json"])[1])
    before, *_, undo, after, history, badge = result["inputs"]
    assert [each["text"] for each in undo["undone"]] == ["Fact person Identified by Int", "leave(Ann)", "Fact badge"]
    assert (after["facts"], history["history"], result["violations"]) == (before["facts"], [], 0)
    assert "`badge` is not declared" in badge["error"]


def test_a_violation_that_was_undone_counts_again(say):
    _, first, _, second = say("join(Ann)", "+year-end", ":undo", "+year-end")
    assert first == second
    assert len(second["violations"]) == 1


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ("+person(Bo). +person(", "expected an expression"),
        ("+person(Bo). +persn(Cy)", "`persn` is not declared"),
        ("Fact member Identified by nobody.", "`nobody` is not declared"),
        (f"+person(Bo). {ENDLESS} +n(0).", "derives more than 100 instances"),
        ("+person(Bo). Bool liar Holds when Not(liar).", "no stable model"),
        ('+person(Bo). #include "absent"', "there is no file absent.eflint"),
        ('+person("\udcff")', "is not text in UTF-8"),
        (":why persn", "`persn` is not declared"),
        (":why", "write `:why EXPR`"),
        (":facts persn", "did you mean `person`?"),
        (":undo 2", "only 1 phrase can be undone"),
        (":undo all", "with a number of phrases"),
        (":act", "did you mean `:acts`?"),
        ("exit", "did you mean `:quit`?"),
        (":save .", ". is a folder"),
        (":save club.eflint/copy", "club.eflint is not a folder"),
    ],
)
def test_an_error_leaves_the_state_as_it_was(say, wrong, message):
    looks = [":facts", ":acts", ":history"]
    replies = say("join(Ann)", *looks, wrong, *looks, "-member(Ann)", flags=["--option", "limit=100"])
    assert message in replies[4]["error"]
    assert replies[1:4] == replies[5:8]
    assert replies[8]["changes"] == ["-member(Ann)", "+outsider(Ann)"]


def test_a_warning_is_given_once_and_only_with_its_own_input(say):
    replies = say("+member(age = 1). +nothing", "+person(Bo)", "+member(age = 1)", "+person(Cy)")
    codes = [[each["code"] for each in reply["diagnostics"]] for reply in replies]
    assert codes == [["unknown-type"], [], ["ignored-argument"], []]


def test_a_refused_act_is_not_in_the_history(say):
    refused, history = say("leave(Ann)", ":history", flags=["--option", "enforce=true"])
    assert (refused["notes"], history["history"]) == (["rejected: `leave(Ann)` is not enabled"], [])


@pytest.mark.parametrize(
    ("declaration", "changes"),
    [
        ("Fact outsider Identified by person * guest Holds when True.", ["-outsider(Ann)", "+outsider(Ann, Ann)"]),
        ("Fact outsider Identified by person.", ["-outsider(Ann)"]),
        ("Placeholder outsider For member.", ["-outsider(Ann)"]),
        ("Extend Fact person Derived from Ann.", []),
        ("Extend Fact member Holds when True.", ["-outsider(Ann)", "+member(Ann)"]),
    ],
)
def test_what_a_new_declaration_of_a_type_changes(say, declaration, changes):
    assert say(declaration)[0]["changes"] == changes


def test_where_a_piped_phrase_ends(say):
    inputs = ["Fact a\nFact b Identified by a\n  Holds when True", "+a(A)", "{ +a(B).\n+a(C) }", "?a(A)\n  && b(C)"]
    replies = say(*inputs)
    assert [(each["input"], each["error"]) for each in replies] == [(each, None) for each in inputs]


def test_a_pipe_goes_on_after_an_error_and_stops_at_quit(pipe):
    code, out, err = pipe("+persn(Bo)", "+person(Cy)", ":quit", "+person(Di)")
    assert (code, "+person(Cy)" in out, "Di" in out) == (1, True, False)
    assert "input 1:1:2" in err


def test_control_characters_stay_text(pipe):
    name = '"\x1b[2J\x07\u202e  x"'
    inputs = [f"+person({name})", ":facts", ":acts", ":history", f":why person({name})", ":undo", name, ":\x1b"]
    _, out, err = pipe(*inputs, "Fact [\x1b].", ":facts \x1b")
    assert (out + err).replace("\n", "").isprintable()
    assert r'Undid +person("\u{1b}[2J\u{7}\u{202e}  x")' in out


def test_a_saved_file_has_what_was_included_and_not_what_was_undone(say, tmp_path):
    (tmp_path / "more.eflint").write_text("+person(Bo)")
    say('#include "more"', "leave(Bo)", "+person(Cy)", ":undo", ":save elsewhere/copy")
    assert (tmp_path / "elsewhere/copy.eflint").read_text() == CLUB + ".\n+person(Bo).\nleave(Bo).\n"
    assert api.run("elsewhere/copy.eflint").result["violations"] == 1


def test_saving_adds_to_the_open_file_and_replaces_no_other(say, club):
    (other := club.with_name("other.eflint")).write_text("// Mine.")
    _, refused, saved = say("join(Ann)", ":save other", ":save club")
    assert "saving would lose what is in it" in refused["error"]
    assert (other.read_text(), saved["saved"]) == ("// Mine.", "club.eflint")
    assert club.read_text() == CLUB + ".\njoin(Ann).\n"


@pytest.mark.parametrize("seed", range(10))
def test_a_session_with_detours_answers_as_a_run_does(pipe, club, seed):
    generator = EflintGenerator(Random(seed))
    declarations, lines = generator.declarations(), generator.scenario(12).splitlines()
    club.write_text(declarations + "\n".join(lines), "utf-8")
    expected = api.run(club).result
    club.write_text(declarations, "utf-8")
    detours = (each for line in lines for each in (line, "{ -person. -amount }", ":undo", "+nothing."))
    result = json.loads(pipe(*detours, flags=["--json"])[1])
    answers = [each for reply in result["inputs"] for each in reply.get("answers", []) if each["instances"] is None]
    assert [each["answer"] for each in answers] == expected["queries"]
    assert result["violations"] == expected["violations"]


@pytest.mark.parametrize(
    ("keys", "inputs"),
    [
        ("Fact a\r  Identified by Int\r\r", ["Fact a\n  Identified by Int\n"]),
        ("Fact a\r.\r", ["Fact a\n."]),
        ("+person(\rBo)\r", ["+person(\nBo)"]),
        (f"+person(Bo){CTRL_C}:acts\r", [":acts"]),
        ("\x1b[200~+person(Bo)\n:acts\x1b[201~\r", ["+person(Bo)", ":acts"]),
        ("+person(\x1b[31mBo\x1b[0m)\r", ["+person(Bo)"]),
    ],
    ids=["empty line", "full stop", "bracket", "ctrl-c", "paste", "colour code"],
)
def test_what_keys_enter(press, keys, inputs):
    assert [each["input"] for each in press(keys)] == inputs


@pytest.mark.parametrize(
    ("failure", "message"),
    [(KeyboardInterrupt(), "interrupted"), (KeyError(1), "Indenture has a fault of its own (KeyError: 1)")],
)
def test_a_step_that_is_stopped_midway_loses_nothing(press, monkeypatch, failure, message):
    take = Interpreter.take

    def take_and_fail(interpreter, step):
        report = take(interpreter, step)
        if "Cy" in step.place.source.excerpt(step.place.span):
            raise failure
        return report

    monkeypatch.delenv("INDENTURE_TRACEBACK", raising=False)
    monkeypatch.setattr(Interpreter, "take", take_and_fail)
    _, stopped, facts = press("+person(Bo)\r\x1b[200~+person(Cy)\n+person(Di)\x1b[201~\r:facts person\r")
    assert stopped["error"] == f"{message}; the state is as it was"
    assert facts["facts"] == ["person(Ann)", "person(Bo)"]


def test_ctrl_c_while_a_reply_is_printed_does_not_end_the_session(monkeypatch, capsys):
    write = sys.stdout.write

    def write_or_stop(text):
        if text.startswith("+person(Bo)"):
            raise KeyboardInterrupt
        return write(text)

    monkeypatch.setattr(sys, "stdin", io.StringIO())
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    monkeypatch.setattr(sys.stdout, "write", write_or_stop)
    with create_pipe_input() as keyboard, create_app_session(input=keyboard):
        keyboard.send_text(f"+person(Bo)\r?person(Bo)\r{CTRL_D}")
        assert main(["repl", "club.eflint"]) == 0
    out, err = capsys.readouterr()
    assert "interrupted; the input had taken effect" in err
    assert out.splitlines()[1:] == ["true"]


class Terminal:
    def __init__(self, *arguments, prelude):
        self._ours, theirs = os.openpty()
        command = [sys.executable, "-c", prelude + REPL, "repl", *arguments]
        settings = os.environ | {"TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
        self.process = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=settings)
        os.close(theirs)

    def type(self, keys, *awaited):
        """Wait until each text has been shown, in order."""
        os.write(self._ours, keys.encode())
        shown, pattern = b"", ".*".join(map(re.escape, awaited)).encode()
        while not re.search(pattern, re.sub(rb"\x1b\[[?\d;]*[a-zA-Z]", b"", shown), re.DOTALL):
            assert select.select([self._ours], [], [], GIVE_UP_SECONDS)[0], shown
            shown += os.read(self._ours, 65_536)

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self._ours)


@pytest.fixture
def terminal():
    if not hasattr(os, "openpty"):
        pytest.skip("this system has no pseudo-terminals")
    opened = []

    def terminal(*arguments, prelude=""):
        opened.append(Terminal("club.eflint", *arguments, prelude=prelude))
        opened[-1].type("", "Type a phrase, or :help.", "1>")
        return opened[-1]

    yield terminal
    for each in opened:
        each.close()


def test_completion_and_a_history_that_outlives_the_session(terminal, tmp_path):
    first = terminal()
    first.type(":ac\t", "ts")
    first.type("\r", "join(Ann)", "1>")
    first.type(":facts gu\t", "est")
    first.type("\r", "person(Ann)", "1>")
    first.type("jo\t", "in")
    first.type("(An\t", "nn")
    first.type(")\r", "+member(Ann)", "2>")
    first.type(CTRL_D)
    assert first.process.wait(GIVE_UP_SECONDS) == 0
    assert (tmp_path / "cache/repl-history").stat().st_mode & 0o077 == 0
    second = terminal()
    second.type(UP, "join(Ann)")
    second.type("\r", "+member(Ann)", "2>")
    second.type(":quit\r")
    assert second.process.wait(GIVE_UP_SECONDS) == 0


def test_a_signal_stops_an_endless_derivation(terminal):
    session = terminal("--option", "limit=1000000000", prelude=ANNOUNCE_DERIVATION)
    session.type(f"\x1b[200~{ENDLESS}\n+n(0)\x1b[201~\r", "Declared n.", "deriving")
    session.process.send_signal(signal.SIGINT)
    session.type("", "interrupted; the state is as it was", "3>")
    session.type("?n(0) || Not(person(Ann))\r", "false")
    assert session.process.poll() is None
