"""A contract or scenario gives the same result however it was saved."""

import codecs
import unicodedata

import pytest

from support.drafts import stipula

CONTRACT = stipula(
    '@S Zoë : paiement(café)[h] (café == "crème brûlée") {\n  h -o René\n  "reçu, merci" -> René\n} => @Réglé',
    parties="Zoë, René",
)
SCENARIO = '# Zoë règle\nagree\nZoë: paiement("crème brûlée")[2.5]\nexpect state Réglé\n'


def curled(text, opening, closing):
    pieces = text.split('"')
    return "".join(piece + (closing if index % 2 else opening) for index, piece in enumerate(pieces[:-1])) + pieces[-1]


SAVED = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace("\n", "\t\n\t").replace(": ", ":\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "curly quotes": lambda text: curled(text, "“", "”").encode(),
    "curly single quotes in windows-1252": lambda text: curled(text, "‘", "’").encode("cp1252"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text).encode(),
    "a dos end mark": lambda text: text.encode() + b"\x1a",
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_the_result_is_the_same(drafts, save):
    for contract, scenario in ((save(CONTRACT), SCENARIO), (CONTRACT, save(SCENARIO))):
        run = drafts.run(contract, scenario)
        assert run.diagnostics == ()
        assert [step.line for step in run.steps] == [2, 3]
        assert run.result["received"] == {"Zoë": "0", "René": "2.5"}
        assert run.result["notices"] == [["René", "reçu, merci"]]


def test_a_curly_apostrophe_inside_a_string_is_text(drafts):
    run = drafts.run(stipula('@S A : f { "it’s “on”" -> B  ‘B’s turn’ -> B } => @S'), "agree | A: f")
    assert [text for _, text in run.result["notices"]] == ["it’s “on”", "B’s turn"]


@pytest.mark.parametrize(
    ("data", "code", "line"),
    [
        (CONTRACT.encode().replace(b"merci", b"merci\xe9"), "encoding", 4),
        (b"stipula T {\n\x81", "encoding", 2),
        (CONTRACT.encode("utf-16")[:-1], "encoding", 6),
        ("\r\n// оплата".encode("cp1251"), "encoding", 2),
        (b"PK\x03\x04\x14\x00", "encoding", 1),
        (b"{\\rtf1\\ansi stipula}", "encoding", 1),
        (("\n// e" + "\u0301\u0323" * 100_000).encode(), "encoding", 2),
        (b" " * (2**20 + 1), "too-large", 1),
    ],
    ids=["mixed", "undefined byte", "cut short", "cyrillic", "docx", "rtf", "piled accents", "too large"],
)
def test_what_is_not_ordinary_text_is_refused_at_its_place(drafts, data, code, line):
    assert [(each.code, each.line) for each in drafts.check(data).diagnostics] == [(code, line)]
