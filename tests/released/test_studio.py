"""What the studio's routes answer, and the hash of the text that parties sign, which the studio shows without solc."""

import re

import pytest

from indenture import api
from released.commands import EXAMPLES, ONE_OF_EACH_LANGUAGE
from support.studio import running_studio

pytestmark = pytest.mark.toolchain

LANGUAGES = {"stipula": "stipula", "deed": "conveyance", "l4": "l4", "eflint": "eflint"}
ERC20 = '{ erc20 = "0x5FbDB2315678afecb367f032d93F642f64180aa3", decimals = 6 }'
ERC721 = '{ erc721 = "0xe7f1725E7734CE288F8367e1Bb143E90bb3F0512", id = 7 }'
ASSETS = {
    "auction.stipula": ["highest"],
    "bet.stipula": ["stakes"],
    "escrow.stipula": ["held"],
    "licence.stipula": ["fee", "addSeats.payment"],
    "rental.stipula": ["deposit"],
    "subscription.stipula": ["balance"],
}
SALE = """stipula Sale {
  assets art, money
  fields price, closing
  agreement (Seller, Buyer) { Seller, Buyer : price, closing } => @Open
  @Open Seller : list[piece] (piece == 1) {
    piece -o art
    closing >> @Listed { art -o Seller } => @Unsold
  } => @Listed
  @Listed Buyer : buy[sum] (sum == price) { sum -o money  art -o Buyer  money -o Seller } => @Sold
}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("studio")


@pytest.fixture(scope="module")
def studio(folder):
    """It reads its deal again for each job on its own file, so a test may rewrite the deal."""
    (folder / "sale.stipula").write_text(SALE, "utf-8")
    (folder / "deal.toml").write_text("[assets]\n", "utf-8")
    with running_studio(folder, "sale.stipula", "--deal", "deal.toml") as server:
        yield server


def draft_of(example, **options):
    file = next(each.file for each in api.examples() if each.file.name == example)
    language = LANGUAGES[file.suffix[1:]]
    text = file.read_text("utf-8")
    return {"name": example, "language": language, "text": text, "options": options, "is_the_file": False}


def text_hash(studio, draft):
    solidity = studio.ask("POST", "jobs/solidity", {"draft": draft})["result"]["text"]
    found = re.search(r"_TEXT = (0x[0-9a-f]{64});", solidity)
    return found and found[1]


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_hash_that_parties_sign(studio, folder, pins, example):
    """A contract that needs no consent has none."""
    kept = pins("text-hashes")
    for form in ("signed", "clone"):
        kept.check(f"{example} {form}", text_hash(studio, draft_of(example, form=form)))
        if example in ASSETS:
            bindings = "".join(f'"{asset}" = {ERC20}\n' for asset in ASSETS[example])
            (folder / "deal.toml").write_text(f"[assets]\n{bindings}", "utf-8")
            draft = draft_of(example, form=form) | {"is_the_file": True}
            kept.check(f"{example} {form}, in an ERC-20 token", text_hash(studio, draft))


@pytest.mark.parametrize("example", ["rental.stipula", "loan.l4"])
@pytest.mark.parametrize(("name", "value"), [("unit", "hour"), ("optimize", "false")])
def test_the_hash_under_an_option(studio, pins, example, name, value):
    draft = draft_of(example, form="signed", **{name: value})
    pins("text-hashes").check(f"{example} signed, {name}={value}", text_hash(studio, draft))


@pytest.mark.parametrize("form", ["signed", "clone"])
def test_the_hash_with_a_date_and_two_kinds_of_token(studio, folder, pins, form):
    deal = f'[terms]\nprice = "10"\nclosing = "2100-01-31"\n[assets]\nmoney = {ERC20}\nart = {ERC721}\n'
    (folder / "deal.toml").write_text(deal, "utf-8")
    draft = {"name": "sale.stipula", "language": "stipula", "text": SALE, "options": {"form": form}}
    pins("text-hashes").check(f"a sale {form}", text_hash(studio, draft | {"is_the_file": True}))


@pytest.mark.parametrize("example", ONE_OF_EACH_LANGUAGE)
def test_inspecting_and_playing(studio, pins, example):
    name = example.partition(".")[0]
    kept = pins(f"studio/{name}")
    draft = draft_of(example)

    def pin_job(job, by_type=(), when="", **given):
        answer = studio.ask("POST", f"jobs/{job}", {"draft": draft, **given})
        kept.check(f"{job} {when}".strip(), answer, by_type)
        return answer["result"]

    pin_job("diagnose")
    pin_job("analyse")
    pin_job("solidity", ["/result/text", "*/code"])
    scenario = next(each.scenarios[0] for each in api.examples() if each.name == name)
    steps = pin_job("read_play", scenario=scenario.read_text("utf-8"))["steps"]
    # Graphviz lays out the picture, and each version does so in its own way.
    for when, played in [("nothing", []), ("two steps", steps[:2]), ("the scenario", steps)]:
        pin_job("play", ["/result/picture"], when, steps=played)
    pin_job("replay", ["*/gas", "*/deploy_gas"], steps=steps)


def test_starting_and_opening(studio, pins):
    kept = pins("studio/routes")
    start = studio.ask("GET", "start")
    start["examples"] = {each["name"]: each for each in start["examples"]}
    kept.check("start", start, ["/file/id", "*/text", "*/scenarios"])
    kept.check("file", studio.ask("GET", "file"))
    kept.check("decode", studio.ask("POST", "decode?name=sale.stipula", SALE.encode()))
