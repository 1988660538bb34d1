"""The studio knows no language: it works from what each one gives, and from the defaults where one gives nothing."""

import re

import pytest

from indenture.frontend.interface.language import languages
from indenture.frontend.interface.playground import Playground
from indenture.frontend.stipula.module import StipulaModule
from indenture.studio.backend import inspecting
from indenture.studio.backend.draft import Draft
from indenture.studio.backend.playing import play
from support import ROOT
from support.drafts import stipula

# The function, its parameter and the party have one name, so only their places tell them apart.
TEXT = stipula("@S A : A(n, flag)[h] (h == 2 && flag && n > 0) { h -o pot  now + 3 >> @T { pot -o B } => @U } => @T")


@pytest.fixture
def draft(monkeypatch):
    """A text in a language that has no playground of its own."""
    monkeypatch.setattr(StipulaModule, "playground", lambda module, host: Playground(module, host))
    return Draft("a.stipula", "stipula", TEXT)


def test_the_default_playground_makes_its_forms_from_the_codec(draft):
    [call, *_] = play(draft, ["agree"])["offers"]
    parts = [each if isinstance(each, str) else (each["name"], each["kind"], each["value"]) for each in call["parts"]]
    assert parts == ["A: A(", ("n", "number", ""), ", ", ("flag", "choice", ""), ")[", ("h", "number", "2"), "]"]


def test_the_default_playground_passes_time_and_marks_the_state(draft):
    state = play(draft, ["agree", "A: A(1, true)[2]"])
    assert ["Holds", ["pot: 2 ether"]] in state["sections"]
    state = play(draft, state["steps"], state["offers"][-1]["parts"])
    assert (state["steps"][-1], state["headline"]) == ("wait 3", "The contract has ended in state U.")
    assert re.search(r'<g class="node end current".*>U</text>', state["picture"])
    assert state["scenario"].endswith("expect state U\nexpect received B 2\n")


def test_a_language_with_no_assets_and_no_steps_of_its_own_is_checked(draft, monkeypatch):
    monkeypatch.setattr(StipulaModule, "holds_assets", False)
    assert inspecting.analyse(draft) == {"diagnostics": [], "liquid": None}


def test_the_page_names_no_language():
    words = [word for each in languages() for word in (each.name, each.title, *each.extensions)]
    pattern = re.compile(rf"\b(?:{'|'.join(re.escape(word.lstrip('.')) for word in words)})\b", re.IGNORECASE)
    page = ROOT / "indenture" / "studio" / "page"
    files = [page / "index.html", *page.glob("src/*")]
    assert len(files) > 1
    assert [(file.name, found) for file in files for found in pattern.findall(file.read_text("utf-8"))] == []
