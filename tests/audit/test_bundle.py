"""The audit bundle: what it has, that it is reproducible, that text stays text, and how it is checked."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from itertools import combinations, pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest

from indenture import api
from indenture.cli import main
from support.drafts import stipula
from support.parties import LOAN, LOAN_TERMS, RECORD, SALE

pytestmark = pytest.mark.toolchain

RISKY = stipula(
    """@S A : fund[h] { h -o pot  now + 2 >> @T { pot / 2 -o A } => @U } => @T
    @T B : rule(share) { share * pot -o A  pot -o B } => @V
    @Z A : dead { } => @Z"""
)
KEPT = sorted(Path(__file__).with_name("bundles").iterdir())


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def audit(text, name="text.stipula", **settings):
    Path(name).write_text(text, "utf-8")
    api.audit(name, runs=16, **settings)
    return index()


def index():
    return json.loads(Path("audit/audit.json").read_text())


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()
    }


def report():
    return Path("audit/report.html").read_text("utf-8")


def forge(name=None, change=None, **keys):
    """Change a file and mend its hashes, as a forger would."""
    facts = index() | keys
    if name is not None:
        path, old = Path("audit", name), facts["files"][name]
        path.write_text(change(path.read_text("utf-8")), "utf-8")
        facts = json.loads(json.dumps(facts).replace(old, hashlib.sha256(path.read_bytes()).hexdigest()))
    Path("audit/audit.json").write_text(json.dumps(facts))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


def drawings():
    return [ElementTree.fromstring(svg) for svg in re.findall(r"(?s)<svg .*?</svg>", report())]


def test_a_bundle_has_what_a_reviewer_needs():
    facts, files = audit(RISKY), contents("audit")
    assert set(files) == {*facts["files"], "audit.json"}
    assert all(hashlib.sha256(files[name]).hexdigest() == digest for name, digest in facts["files"].items())
    built = api.build("text.stipula", allow_frozen=True)
    assert (files["T.sol"].decode(), json.loads(files["T.abi.json"])) == (built.solidity, built.abi)
    assert facts["hashes"]["bytecode"] == hashlib.sha256(bytes.fromhex(built.bytecode[2:])).hexdigest()

    assert [each["code"] for each in facts["findings"]] == ["not-liquid", "unreachable"]
    assert api.run("audit/source/text.stipula", f"audit/{facts['findings'][0]['witness']}", on="eth-tester").passed
    assert [each["runs"] for each in facts["clauses"]] == [None, True, True, True, False]
    assert "`share` in `rule`" in next(each["statement"] for each in facts["trust"] if each["subject"] == "B")
    assert (facts["verify"]["seed"], facts["verify"]["coverage"]["missed"], facts["analysis"]["liquid"]) == (
        0,
        [4],
        False,
    )
    headings = re.findall(r"<h2>(.*)</h2>", report())
    assert headings[:2] == ["Summary", "Findings"] and len(drawings()) == 2


def test_each_clause_stands_beside_its_own_code():
    facts = audit(stipula("@S A : f(x) (x > 1) { now >> @T { 7 -> B } => @S } => @T  @S A : f(x) { x + 8 -> B } => @S"))
    lines = Path("audit/T.sol").read_text().split("\n")
    code = [
        "\n".join(line for first, last in each["solidity"] for line in lines[first - 1 : last])
        for each in facts["clauses"]
    ]
    assert [[mark in each for mark in ("constructor", "x > 1e18", "7e18", "8e18")].index(True) for each in code] == [
        0,
        1,
        2,
        3,
    ]


def test_gas_is_that_of_the_transaction():
    facts = audit(stipula("@S A : f { now + 1 >> @T { 1 -> B } => @U } => @T"))
    Path("s.scenario").write_text("agree\nA: f\nwait 1")
    run = api.run("text.stipula", "s.scenario", on="eth-tester")
    assert (facts["gas"]["deployment"]["most"], facts["gas"]["consents"]["most"]) == (run.deploy_gas, run.steps[0].gas)
    assert facts["gas"]["clauses"]["2"]["least"] == run.steps[2].gas


@pytest.mark.long
def test_a_deed_has_its_title_and_its_registrar():
    facts = audit(api.copy_example("mill")[0].read_text(), "land.deed")
    first, last = ([text.text for text in svg.iter("text")] for svg in drawings())
    assert {"Nora", "a present life estate", "Pia"} <= set(first) and "Nora" not in last
    assert (facts["analysis"], facts["trust"][0]["subject"]) == (None, "Registrar")
    assert all(facts["gas"]["clauses"].values()) and api.check_audit("audit").passed


@pytest.mark.sweep(sample=1)
@pytest.mark.parametrize("example", ["auction", "orchard", "secrecy", "ballot"])
def test_two_audits_are_the_same_bytes_in_any_folder_and_on_any_day(example, tmp_path):
    file = api.copy_example(example, "one/deep")[0]
    api.audit(tmp_path / file, out="first", runs=8)
    later = "import time, sys; now = time.time; time.time = lambda: now() + 4e7; from indenture.cli import main; main()"
    command = [sys.executable, "-c", later, "audit", file.name, "--runs", "8"]
    subprocess.run(command, cwd=file.parent, env={**os.environ, "PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo"}, check=True)
    assert contents("first") == contents("one/deep/audit")
    assert not any(str(tmp_path).encode() in each for each in contents("first").values())


@pytest.mark.long
def test_a_contract_with_dates_records_its_day():
    text = stipula('@S A : f {\n"2040-01-01"T >> @T { } => @U } => @T')
    assert re.fullmatch(r"\d{4}-\d\d-\d\d:00:00", audit(text)["options"]["start"])
    facts = audit(text, options={"start": "2041-02-03"})
    assert (facts["options"], facts["analysis"]["unreachable"]) == ({"start": "2041-02-03:00:00"}, [3])
    assert api.check_audit("audit").passed
    assert audit(LOAN, options={"start": "2041-02-03"})["options"] == {}


MARKUP = "</code></pre></svg></style><script>x</script><img src=x onerror=y>&amp;{{7*7}}\\N\u202e"


@pytest.mark.sweep(sample=1)
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("<b>&.stipula", stipula(f'@S A : f(x)[h] (x == "{MARKUP}") {{ "{MARKUP}" -> B // {MARKUP}\n }} => @Zoë')),
        (
            "land.deed",
            f"O conveys Land to D'Arcy for life, then to B if (B says {MARKUP[:-1]}).\n// {MARKUP}",
        ),
    ],
    ids=["contract", "deed"],
)
def test_markup_in_a_users_text_stays_text(name, text):
    audit(text, name)
    page = Page(report())
    assert not page.tags & {"script", "img", "b", "link", "iframe"} and "\u202e" not in report()
    assert "<script>x</script><img src=x onerror=y>&amp;" in page.text and drawings()
    assert all(value.startswith("#") for key, value in page.attributes if key in ("href", "src")), "it loads nothing"
    assert api.check_audit("audit").problems == []


def test_markup_in_a_label_stays_text():
    from indenture.audit.drawing import Drawing

    drawing = Drawing('"><script>')
    drawing.node(1, ['<b>&amp;"\\N'], "state")
    drawing.edge(1, 1, ["</text><script/>"], "call")
    svg = ElementTree.fromstring(drawing.svg())
    assert [text.text for text in svg.iter("text")] == ["</text><script/>", '<b>&amp;"\\N']
    assert svg.get("aria-label") == '"><script>'


@pytest.mark.long
def test_labels_do_not_overlap_among_fifteen_states():
    names = ["S", *(f"Stage{n}OfTheWorks" for n in range(1, 15))]
    clauses = [
        f"@{a} A : carryOn{n} {{ now + 1 >> @{b} {{ }} => @{names[n // 2]} }} => @{b}"
        for n, (a, b) in enumerate(pairwise(names))
    ]
    clauses += [
        f"@{each} B : complain {{ }} => @{each}  @{each} _ : giveUp {{ }} => @{names[-1]}" for each in names[::3]
    ]
    audit(stipula("\n".join(clauses)))
    [svg] = drawings()
    # No letter of Helvetica but m, w and the capitals is wider than 0.56 of its size.
    texts = [
        (at, float(each.get("x")), float(each.get("y")), float(each.get("font-size")), each.text)
        for at, group in enumerate(svg)
        for each in group.iter("text")
    ]
    boxes = [
        (at, x - len(text) * size * 0.27, x + len(text) * size * 0.27, y - size, y) for at, x, y, size, text in texts
    ]
    assert len(boxes) > 45
    assert not [
        (a, b)
        for a, b in combinations(boxes, 2)
        if a[0] != b[0] and a[1] < b[2] and b[1] < a[2] and a[3] < b[4] and b[3] < a[4]
    ]


def test_a_second_audit_leaves_no_stale_witness_and_spares_other_files():
    audit(RISKY)
    Path("audit/notes.txt").write_text("mine")
    facts = audit(LOAN)
    assert set(contents("audit")) == {*facts["files"], "audit.json", "notes.txt"}

    Path("deal.toml").write_text("[assets] # mine\n")
    with pytest.raises(api.UsageError, match="would replace"):
        api.audit("text.stipula", deal="deal.toml", out=".", runs=8)


@pytest.mark.long
def test_a_deal_is_in_the_bundle():
    coin = "0x" + "11" * 20
    money, art = f'{{ erc20 = "{coin}", decimals = 6 }}', f'{{ erc721 = "0x{"22" * 20}", id = 7 }}'
    Path("d.toml").write_text(f'[terms]\nprice = "2"\n[assets]\nmoney = {money}\nart = {art}')
    facts = audit(SALE, deal="d.toml")
    assert any(coin in each["statement"] and "6 decimals" in each["statement"] for each in facts["trust"])
    assert api.build("audit/source/text.stipula", deal="audit/deal.toml").solidity == Path("audit/Sale.sol").read_text()
    assert api.check_audit("audit").passed


@pytest.mark.sweep(sample=5)
@pytest.mark.parametrize(
    ("tamper", "words"),
    [
        (lambda: Path("audit/T.sol").write_text("x"), "T.sol does not have its recorded hash"),
        (lambda: shutil.rmtree("audit/witnesses"), "not-liquid.scenario is missing"),
        (lambda: forge("T.sol", lambda text: text.replace("2e18", "3e18")), "T.sol is not what the source compiles to"),
        (lambda: forge("T.ir", lambda text: text + " "), "T.ir is not what"),
        (lambda: forge("source/text.stipula", lambda text: text.replace("/ 2", "/ 3")), "is not what the source"),
        (lambda: forge(hashes=index()["hashes"] | {"bytecode": "0"}), "the hash of the bytecode"),
        (lambda: forge(hashes=index()["hashes"] | {"ir": "0"}), "the hash of the ir"),
        (lambda: forge("report.html", lambda text: text.replace("can freeze", "cannot freeze")), "another report.html"),
        (lambda: forge("report.html", lambda text: text + "<svg ><style>li{opacity:0}</style></svg>"), "report.html"),
        (lambda: forge(findings=[]), "`findings`"),
        (lambda: forge(analysis={"liquid": True}, tools={}), "contradicts"),
        (
            lambda: forge(files=index()["files"] | {"../text.stipula": index()["hashes"]["source"]}),
            "../text.stipula is missing",
        ),
        (lambda: forge("T.sol", lambda text: text + " ", indenture="0.0.1"), "does not have the Solidity"),
        (lambda: forge(hashes=index()["hashes"] | {"bytecode": "0"}, indenture="0.0.1"), "the hash of the bytecode"),
    ],
    ids=range(14),
)
def test_the_check_finds_what_was_changed(tamper, words, capsys):
    audit(RISKY)
    tamper()
    assert main(["audit", "--check", "audit"]) == 1
    assert words in capsys.readouterr().out


@pytest.mark.long
def test_a_bundle_of_another_version_is_tested_against_its_source():
    audit(RISKY)
    forge(indenture="0.0.1")
    result = api.check_audit("audit")
    assert (result.passed, result.check) == (True, "weaker") and "weaker" in result.limits[0]
    forge("source/text.stipula", lambda text: text.replace("/ 2", "/ 3"))
    assert "does not do what the source says" in api.check_audit("audit").problems[0]


@pytest.mark.parametrize("folder", KEPT, ids=lambda folder: folder.name)
def test_a_kept_bundle_still_passes(folder):
    """Never regenerate one. For a new format, add a folder."""
    assert api.check_audit(folder).problems == []


@pytest.mark.long
def test_the_check_confirms_the_code_on_chain(desk):
    desk.draft(LOAN, ["Lender", "Borrower"], LOAN_TERMS).deploy("Lender")
    audit(LOAN, deal="deal.toml")
    checking = ["audit", "--check", "audit", "--record", RECORD]
    assert desk.record["address"] in desk.do(*checking)["confirmed"][-1]

    Path("other.toml").write_text(LOAN_TERMS.replace("3", "4"))
    audit(LOAN, deal="other.toml")
    assert "`terms.cost` is 4 in the bundle" in desk.do(*checking, exits=1)["problems"][0]
    audit(LOAN.replace("/ 2", "/ 3"))
    assert "another text" in desk.do(*checking, exits=1)["problems"][0]
    Path("other.toml").write_text(f'[assets]\nwallet = {{ erc20 = "0x{"11" * 20}", decimals = 6 }}\n"tip.h" = "ether"')
    audit(LOAN, deal="other.toml")
    assert "audited bytecode" in desk.do(*checking, exits=1)["problems"][0]
    audit(LOAN)
    desk.anvil.ask("anvil_setCode", desk.record["address"], "0x00")
    assert "the code at" in desk.do("audit", "--check", "audit", RECORD, exits=1)["problems"][0]


@pytest.mark.parametrize("arguments", ["", "--check nowhere", "x.stipula --record r.json", "--check audit --seed 1"])
def test_wrong_usage(arguments):
    assert main(["audit", *arguments.split()]) == 2
