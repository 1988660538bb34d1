"""Files, the picture, the Solidity, the buttons, and the guards as the page meets them."""

import re
import zipfile

import pytest

from indenture import api
from support.browser import Page
from support.drafts import stipula
from support.studio import IMPATIENT_WITH_THE_RUNAWAY, RUNAWAY

pytestmark = pytest.mark.browser

TEXT = stipula("@S A : f { } => @T")
A_WRONG_PASS = """
from dataclasses import replace
from indenture.ir import passes
passes.PASSES = (lambda it: replace(it, variables=tuple(replace(each, size=8) for each in it.variables)),)
"""
A_WRONG_LOWERING = """
from indenture.ir import nodes
def multiplying(node, operator, *rest, original=nodes.Arithmetic.__init__, **named):
    original(node, operator.replace("/", "*"), *rest, **named)
nodes.Arithmetic.__init__ = multiplying
"""
A_REFERENCE_THAT_GIVES_UP = """
from indenture.frontend.interface.semantics import OutOfScope
from indenture.frontend.stipula.reference.steps import StipulaReference
StipulaReference.step = lambda reference, step: OutOfScope("it is too deep")
"""
AN_EVM_OUT_OF_GAS = """
from indenture.evm.engine import EvmEngine
from indenture.ir.engine import NEEDS_MORE_GAS, EngineFault
from indenture.ir.steps import Call
def take(engine, step, original=EvmEngine.take):
    if isinstance(step, Call):
        raise EngineFault(NEEDS_MORE_GAS)
    return original(engine, step)
EvmEngine.take = take
"""
NEVER_STARTS = """DECLARE P IS ONE OF Ann
DECLARE Act IS ONE OF go
GIVEN n IS A NUMBER
GIVETH A DEONTIC P Act
c n MEANS PARTY Ann MUST go WITHIN (1 / (n - n))
"""


def test_a_draft_and_its_play_survive_a_reload_and_a_visit_to_another(visit):
    page = visit().choose("mill.deed").edit("Pia", "Petra").take("Make deed 2")
    page.choose("loan.l4").choose("mill.deed").page.reload()
    assert page.says("#editor", "Petra") and page.says("#headline", "Quentin")
    assert "token" not in page.page.url
    assert page.press("Revert").says("#editor", "Pia")
    page.page.keyboard.press("Control+z")
    assert page.says("#editor", "Petra")


def test_saving_and_a_change_on_disk(visit, drafts):
    file = drafts.write(TEXT)
    page = visit(file).edit("@T", "@Done")
    assert page.says("#saved", "Not saved")
    page.page.keyboard.press("Control+s")
    page.page.get_by_text("Saved", exact=True).wait_for()
    assert file.read_text() == TEXT.replace("@T", "@Done")

    file.write_text(theirs := TEXT.replace("@T", "@Theirs"))
    page.edit("@Done", "@Mine").press("Save")
    assert page.says("#notice", "changed on disk") and file.read_text() == theirs
    page.page.reload()
    assert page.says("#notice", "changed on disk") and "@Mine" in page.download("Download my draft").read_text()
    file.write_text(theirs)
    assert page.press("Load the one on disk").says("#editor", "@Theirs")


def test_two_tabs_share_a_text_and_lose_none_of_it(visit, drafts):
    one = visit(drafts.write(TEXT), "--option", "unit=hour").take("Agree")
    other = Page(one.page.context.new_page(), one.server, one.folder)
    one.edit("@T", "@Mine")
    assert other.says("#editor", "@Mine") and other.settle().press("Step back").says("#headline", "not agreed")
    one.page.fill("#options", "unit=minute")
    one.page.press("#options", "Enter")
    one.page.reload()
    assert one.says("#editor", "@Mine") and one.page.input_value("#options") == "unit=minute"
    one.page.evaluate("() => { for (const _ of [1, 2]) document.getElementById('save').click(); }")
    other.page.get_by_text("Saved", exact=True).wait_for()
    assert one.settle().text("#notice") == [""]


def test_the_draft_of_a_file_that_has_become_unreadable_is_still_there(visit, drafts):
    page = visit(file := drafts.write(TEXT)).edit("@T", "@Mine")
    file.write_text("{\\rtf1 hello}")
    page.page.reload()
    assert page.says("#notice", "rich-text") and page.says("#editor", "@Mine")


def test_a_mark_is_on_its_word_after_any_letters(visit):
    page = visit().write(stipula('@S A : f { "e\u0301e\u0301 \U0001f600" -> B  1 -> nope } => @T'))
    assert page.text("#editor .cm-lintRange-error") == ["nope"]


def test_a_file_opens_however_it_was_saved(visit, drafts):
    page = visit()
    page.pick("Open…", drafts.write("O conveys to Zoë for life.\r\n".encode("utf-16"), "old.deed"))
    assert page.says("#headline", "Zoë")
    page.pick("Open…", drafts.write(b"%PDF-1.7", "scan.deed"))
    assert page.says("#notice", "PDF") and page.text("#name") == ["old.deed"]
    page.pick("Open a scenario…", drafts.write("Zoë dies.\r\n".encode("cp1252"), "a.scenario"))
    assert page.says("#headline", "In possession: O.")


def test_a_node_goes_to_its_clause_and_a_clause_marks_its_code(visit):
    page = visit().choose("rental.stipula")
    page.page.get_by_role("link", name="Returned").click()
    assert page.says("#editor .cm-activeLine", "inspect(damage)")
    page.page.get_by_role("tab", name="Solidity").click()
    assert page.says("#solidity .marked", "function inspect(")
    page.page.locator("#editor .cm-line", has_text="code -> lockerCode").click()
    assert page.says("#solidity .marked", "lockerCode = code;")
    assert not any("inspect" in each for each in page.text("#solidity .marked"))
    assert page.download("Download").read_text() == api.build(api.copy_example("rental", page.folder)[0]).solidity


def test_a_witness_opens_in_the_player(visit):
    page = visit().write(stipula("@S A : f[h] { h -o pot } => @Stuck"))
    page.press("Show it in the player")
    assert page.says("#headline.ended", "Stuck") and page.says("#standing", "pot")


def test_verify_shows_its_progress_and_the_audit_is_a_bundle(visit):
    page = visit().write(TEXT)
    page.page.evaluate(
        """() => new MutationObserver((changes) => window.done = changes.at(-1).target.value ?? window.done)
            .observe(document.body, {subtree: true, attributeFilter: ["value"]})"""
    )
    assert page.press("Verify").says("#testing .good", "No difference between the text, the simulator and the EVM")
    assert page.page.evaluate("window.done") == 200
    zipfile.ZipFile(page.download("Audit bundle")).extractall(page.folder)
    assert api.check_audit(page.folder / "audit").passed
    assert page.edit("@T", "@U").text("#testing") == [""]


def test_a_counterexample_opens_in_the_player_and_fails_the_replay(visit):
    page = visit(fault=A_WRONG_PASS).write(
        stipula("@S A : f(x) { x -> n } => @T @T A : g { n -> B } => @S", fields="n = 0")
    )
    assert page.press("Verify").says("#testing .bad", "The simulator and the EVM differ at step 2")
    assert page.press("Show it in the player").says("#timeline", "A: f(")
    page.press("Start again").take("Agree").take("f", x="100").take("g")
    assert page.press("Replay on the EVM").says("#testing .bad", "differ at step 3")


def test_a_fault_in_a_lowering_is_not_blamed_on_the_evm(visit):
    page = visit(fault=A_WRONG_LOWERING).write(stipula("@S A : f { 6 / 2 -> n } => @T", fields="n = 0"))
    assert page.press("Verify").says("#testing .bad", "The text and the simulator differ at step 2")
    [words] = page.text("#testing")
    assert re.search(r"3\S* by the text, and \S*12\S* by the simulator", words) and "EVM" not in words


def test_a_step_that_needs_too_much_gas_is_named(visit):
    page = visit(fault=AN_EVM_OUT_OF_GAS).write(TEXT)
    assert page.press("Verify").says("#testing .bad", "The EVM cannot take step 2") and page.says("#testing", "2^24")


def test_steps_that_the_text_did_not_judge_are_no_success(visit):
    page = visit(fault=A_REFERENCE_THAT_GIVES_UP).write(TEXT)
    assert page.press("Verify").says("#testing .caution", "No difference between the simulator and the EVM")
    assert page.says("#testing", "No step was compared with the text") and page.says("#testing", "it is too deep")
    assert page.faults_of_access() == []


def test_a_contract_that_never_starts_is_not_verified(visit):
    page = visit().choose("New: L4").write(NEVER_STARTS)
    assert page.press("Verify").says("#testing .bad", "Nothing was verified, because the agreement is refused")


def test_a_users_text_stays_text(visit, drafts):
    markup = "<img src=x onerror=alert(1)></text><script>alert(2)</script>"
    rules = (
        f"DECLARE P IS ONE OF `{markup}`\nDECLARE Act IS ONE OF `{markup}!` HAS n IS A STRING\nGIVETH A DEONTIC P Act\n"
    )
    rules += f'c MEANS PARTY `{markup}` SHANT `{markup}!` n WITHIN 3 LEST BREACH BECAUSE "{markup}\u202e"\n'
    page = visit()
    page.pick("Open…", drafts.write(rules, "<b>.l4"))
    assert page.says("#name", "<b>.l4")
    page.settle().take("Agree").take(f"{markup}! n", n=markup)
    assert all(page.says(part, "<img src=x") for part in ("#headline", "#timeline", "#picture"))
    assert page.write(f"x MEANS `{markup}`").says("#diagnostics", "<img src=x")
    assert page.page.locator("main :is(img[src], script)").count() == 0


def test_the_policy_stops_a_script_that_does_get_in(visit):
    page = visit()
    with page.page.expect_console_message(lambda said: "Content Security Policy" in said.text):
        page.page.evaluate("""document.body.insertAdjacentHTML("beforeend", '<img src=x onerror="window.ran=1">')""")
    assert page.page.evaluate("window.ran") is None
    page.mishaps.clear()


def test_the_page_stays_usable_after_a_runaway_and_an_oversized_text(visit, drafts):
    page = visit(drafts.write(RUNAWAY, "a.eflint"), "--option", f"limit={'9' * 12}", fault=IMPATIENT_WITH_THE_RUNAWAY)
    assert page.says("#verdict", "took over 2 seconds")
    assert page.write("// a\n" * 250_000).says("#diagnostics", "larger than the limit")
    assert page.write("Fact trader.").take("Add trader", trader="Ann").says("#standing", "trader(Ann)")


def test_a_page_with_no_token_or_no_server_says_so(visit, drafts):
    page = visit(drafts.write(TEXT))
    stranger = page.page.context.browser.new_page()
    stranger.goto(page.server.url.partition("#")[0])
    assert "no valid token" in stranger.inner_text("#notice .banner")
    stranger.close()
    page.server.process.terminate()
    page.server.process.wait()
    assert page.edit("@T", "@U").press("Save").says("#notice", "does not answer")
    assert "@U" in page.download("Download my draft").read_text()
