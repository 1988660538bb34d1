"""Each language, from an example through an edit, an error, its mend, a play to the end, and the EVM."""

import pytest

from indenture import api
from support.drafts import stipula

pytestmark = pytest.mark.browser

ANOTHER_LANGUAGE = """
from dataclasses import replace
from indenture.frontend import stipula
from indenture.frontend.interface.highlighting import Highlighting

LANGUAGE = replace(
    stipula.LANGUAGE,
    name="pact",
    title="Pact",
    extensions=(".pact", ".pct"),
    highlighting=Highlighting(keywords=("agreement",)),
)
"""


def edit_err_and_mend(page, old, wrong, right, line):
    assert page.text("#editor .tok-keyword") and page.text("#editor .tok-comment")
    page.edit(old, wrong)
    assert page.says("#verdict", "error") and page.says("#diagnostics", f"Line {line}")
    assert page.page.locator("#editor :is(.cm-lintRange-error, .cm-lintPoint-error)").count()
    assert page.says("#play-fault", "no errors")
    page.edit(wrong, right)
    assert page.says("#verdict", "No errors")


def replay_everywhere(page):
    """Returns what `run` makes of the downloads."""
    page.press("Replay on the EVM")
    assert page.says("#testing .good, #testing .bad", "gas") and page.says("#testing", "does what the simulator does")
    assert page.text("#timeline .gas")
    run = api.run(page.download("Download"), page.download("Download the play"))
    assert run.passed
    return run.result


def test_stipula(visit):
    page = visit().choose("rental.stipula")
    edit_err_and_mend(page, "now + 3D", "now + grace", "now + 2D", 25)
    page.take("Agree", dailyRate="0.02", security="0.5", hireDays="5").take("offer", code="4471").take("hire")
    assert page.says("#picture .current", "OnHire")
    page.take("Wait", how_long="6").take("handBack")
    assert page.says("#offers", "That is in 2 days")
    page.take("inspect", damage="0.7")
    assert page.says("#play-fault", "refused")
    page.take("inspect", damage="0.05")
    assert page.says("#headline.ended", "Closed")
    assert page.says("#timeline .notice", "Hirer is told: 4471") and page.says("#timeline .payment", "receives 0.45")
    assert replay_everywhere(page)["received"] == {"Owner": "0.15", "Hirer": "0.45"}


def test_a_deed(visit):
    page = visit().choose("mill.deed")
    edit_err_and_mend(page, "twenty years.", "for for.", "ten years.", 3)
    page.take("Make deed 2")
    assert page.says("#picture .current", "Quentin")
    page.take("Wait", how_long="10")
    assert page.says("#picture .current", "Nora")
    page.take("Oscar sells the water rights").take("Dies", who="Nora")
    assert page.says("#headline.ended", "Pia")
    assert replay_everywhere(page)["possessors"] == ["Pia"]


def test_l4(visit):
    page = visit().choose("loan.l4")
    edit_err_and_mend(page, "MEANS 15", "MEANS fifteen", "MEANS 20", 7)
    page.take("Agree", principal="1000", instalment="600").take("advance 1000").take("Let the next deadline pass")
    page.take("Let the next deadline pass")
    assert page.says("#timeline .breach", "Breach by Borrower")
    page.press("Step back").take("repay 620").take("repay paid", paid="414.1")
    assert page.says("#headline.ended", "fulfilled") and page.says("#picture .current", "Fulfilled")
    assert replay_everywhere(page)["traces"][0]["outcome"] == "fulfilled"


def test_eflint(visit):
    page = visit().choose("market.eflint")
    edit_err_and_mend(page, "by 1..12", "by stalls", "by 1..2", 4)
    page.take("Add warden", warden="Wendy").take("Add trader", trader="Tom").take("apply(Tom)")
    page.take("grant", which="grant(Wendy, Tom, 2)").take("open-market")
    assert page.says("#timeline .violation", "pay-fee(Tom, Wendy, 2)")
    page.take("revoke(Wendy, Tom, 2)")
    assert "pay-fee" not in page.text("#standing")[0]
    assert replay_everywhere(page)["violations"] == 1


def test_the_menu_lists_the_languages_in_their_order(visit):
    page = visit()
    assert page.text("#name") == ["rental.stipula"]
    new = page.page.locator("#drafts optgroup[label='Start afresh'] option").all_text_contents()
    assert new == ["New: Stipula", "New: Conveyance", "New: L4", "New: eFLINT"]


def test_comments_strings_and_phrases_are_coloured_as_each_language_has_them(visit):
    page = visit().choose("New: eFLINT").write('Fact a-Fact Identified  by "x\\"y", "z" /* Act\nDuty */ // Act')
    assert page.text("#editor .tok-keyword") == ["Fact", "Identified  by"]
    assert page.text("#editor .tok-string") == ['"x\\"y"', '"z"']
    assert page.text("#editor .tok-comment") == ["/* Act", "Duty */", "// Act"]
    page.choose("New: Stipula").write("\"a\\\" -o 'b' @S -other")
    assert page.text("#editor .tok-string") == ['"a\\"', "'b'"]
    assert (page.text("#editor .tok-keyword"), page.text("#editor .tok-labelName")) == (["-o"], ["@S"])


def test_a_language_that_the_page_has_never_heard_of(visit, tmp_path):
    folder = tmp_path / "languages" / "pact"
    folder.mkdir(parents=True)
    (folder / "__init__.py").write_text(ANOTHER_LANGUAGE)
    page = visit(fault=f"from indenture import frontend\nfrontend.__path__.append({str(folder.parent)!r})")
    page.choose("New: Pact").write(stipula("@S A : f(x) { x + 1 -> n } => @T", fields="n = 0"))
    assert (page.text("#name"), page.text("#editor .tok-keyword")) == (["draft.pact"], ["agreement"])
    assert page.take("Agree").take("f", x="2").says("#standing", "n = 3")
    with page.page.expect_file_chooser():
        page.page.get_by_role("button", name="Open…").click()
    assert page.page.get_attribute("#picker", "accept").endswith(".eflint,.pact,.pct")
