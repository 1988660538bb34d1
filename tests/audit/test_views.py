"""Each language's own part of an audit, and what a language gets if it gives none."""

import json
from pathlib import Path

import pytest

from indenture import api
from indenture.driver.compilation import compile_source
from indenture.driver.settings import Settings
from indenture.frontend.interface.audit import AuditView
from indenture.frontend.stipula.module import StipulaModule
from indenture.support.source import Source
from support.drafts import stipula


def view_of(name, text, **options):
    return compile_source(Source(name, text), Settings.of(None, options)).module.audit_view()


@pytest.mark.parametrize("text", ["Fact person\nAct wave Actor person", "Fact person"], ids=["an act", "no act"])
@pytest.mark.parametrize(("enforce", "words"), [(True, "is refused"), (False, "still has all its effects")])
def test_what_an_actor_is_trusted_with_follows_the_option(text, enforce, words):
    assert words in view_of("t.eflint", text, enforce=enforce).assumptions()[-1].statement


def test_a_title_is_charted_at_deployment_and_at_the_end():
    view = view_of("t.deed", "O conveys Land to Ann for life, then to the heirs of Ben.\nAnn conveys Land to Cy.")
    first, last = (figure.chart for figure in view.diagrams().figures)
    assert [first.boxes[key] for key in first.shaded] == [["Ann", "a present life estate"]]
    assert ["heirs of Ben", "a contingent remainder in fee simple"] in first.boxes.values()
    assert [last.boxes[key][0] for key in last.shaded] == ["Cy"]
    assert [title["interests"][0]["holder"] for title in view.titles()] == ["Ann", "Cy"]


def test_a_file_that_ends_with_its_first_deed_has_one_title():
    view = view_of("t.deed", "O conveys Land to Ann for life.")
    assert [title["when"] for title in view.titles()] == ["After everything in the file"]


@pytest.mark.toolchain
def test_a_language_that_says_nothing_gets_a_true_report(tmp_path, monkeypatch):
    """This contract takes an asset that freezes, and its language does not ask for the analyses."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(StipulaModule, "audit_view", lambda module: AuditView(module))
    monkeypatch.setattr(StipulaModule, "holds_assets", False)
    Path("t.stipula").write_text(stipula("@S A : fund[h] { h -o pot } => @T"))
    api.audit("t.stipula", runs=8)
    facts = json.loads(Path("audit/audit.json").read_text())
    report = Path("audit/report.html").read_text("utf-8")

    assert facts["trust"][0]["subject"] == "What each caller says"
    assert "Whether assets can freeze" in facts["summary"]["undecided"][0]["text"]
    assert report.count("<svg ") == 2
    for words in ("nothing can freeze", "fire deadlines", "registry", "Block time"):
        assert words not in report
