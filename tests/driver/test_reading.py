"""Deal files: what they may say, and that each mistake names its key."""

import pytest
from hypothesis import given, strategies

from indenture import api
from support.drafts import Drafts, stipula, told

ADDRESS = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8"
TEXT = stipula(
    "@S A : f[h] (h == cost + 1 && flag) { h -o pot  cost -> B  span -> B  word -> B  span >> @S {} => @S } => @S"
    "\n@S A : tip[h] { h -o B } => @S",
    terms="cost, span, flag, word",
)
DEAL = f"""[parties]
A = "{ADDRESS}"
B = "{ADDRESS.lower()}"

[terms]
cost = "30"
span = "2 hours"
flag = true
word = "x"

[assets]
pot = {{ erc20 = "{ADDRESS}", decimals = 6 }}
"tip.h" = "ether"
"""


def check(drafts, deal):
    return drafts.check(TEXT, deal=drafts.write(deal, "deal.toml"), analysis=False)


@pytest.mark.parametrize(
    ("right", "wrong", "line", "words"),
    [
        (f'A = "{ADDRESS}"\n', "", 1, "`parties.A` is missing"),
        ("[terms]", f'C = "{ADDRESS}"\n[terms]', 5, "`parties.C` is not a party"),
        ('cost = "30"\n', "", 5, "`terms.cost` is missing"),
        ("flag", 'colour = "red"\nflag', 8, "`terms.colour` is not a term"),
        (f'A = "{ADDRESS}"', f'A = "{ADDRESS[:-1]}"', 2, "`parties.A` is not an address"),
        (f'A = "{ADDRESS}"', f'A = "{ADDRESS[:-2]}c8"', 2, "`parties.A` has a wrong checksum"),
        (f'A = "{ADDRESS}"', f"A = {ADDRESS}", 2, "`parties.A` is a number"),
        (f'A = "{ADDRESS}"', f'A = "0x{"0" * 40}"', 2, "`parties.A` is the zero address"),
        ('"30"', "30.5", 6, "`terms.cost` is a float"),
        ('"30"', "nan", 6, "`terms.cost` is a float"),
        ('"30"', '"1,200"', 6, "`terms.cost` needs a number"),
        ('"30"', '"1e3"', 6, "`terms.cost` needs a number"),
        ('"30"', "[30]", 6, "`terms.cost` needs a number"),
        ('"30"', '"0.0000000000000000001"', 6, "`terms.cost` cannot be used: 0.0000000000000000001 has more than 18"),
        ('"30"', '"1.0000001"', 6, "`terms.cost` is 1.0000001, and the token of `pot` has 6 decimals"),
        ('"30"', "9" * 30, 6, "too large"),
        ("2 hours", "2 fortnights", 7, "`terms.span` needs a time"),
        ("2 hours", "2031-02-30", 7, "no such date"),
        ("true", '"yes"', 8, "`terms.flag` needs a bool"),
        ('"x"', f'"{"x" * 4097}"', 9, "`terms.word` is longer than 4,096 bytes"),
        ("pot =", "pit =", 12, "`assets.pit` is not an asset"),
        ("decimals = 6", "decimals = 19", 12, "`assets.pot` needs a whole number for `decimals`"),
        ("decimals", "decimal", 12, "`assets.pot` has the unknown key `decimal`"),
        (f'erc20 = "{ADDRESS}", decimals = 6', f'erc721 = "{ADDRESS}"', 12, "`assets.pot` needs the `id`"),
        ('"ether"', f'{{ erc20 = "{ADDRESS}", decimals = 8 }}', 12, "`assets.pot` is said to have 6 decimals"),
        ('"ether"', f'{{ erc721 = "{ADDRESS}", id = 1 }}', 12, "both ERC-20 and ERC-721"),
        ('"ether"', '"gold"', 13, "`assets.tip.h` is no kind of asset"),
        ("[assets]", "[asets]", 11, "`asets` is not a table of a deal"),
        ("flag = true", "flag = true\nflag = false", 9, "`flag` is given twice"),
        ('"x"', "“x”", 9, "this is not TOML"),
        ('"x"', "[" * 5_000, 9, "nested more than 32 deep"),
        ("word", "a." * 100_000 + "a", 9, "nested more than 32 deep"),
        ('"30"', "9" * 5_000, 1, "too many digits"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_mistake_is_placed_and_names_its_key(drafts, right, wrong, line, words):
    [error] = check(drafts, DEAL.replace(right, wrong, 1)).diagnostics
    assert (error.code, error.file.endswith("deal.toml"), error.line) == ("bad-deal", True, line)
    assert words in error.message


@pytest.mark.parametrize(
    ("written", "days"),
    [
        ('"36 hours"', "1.5"),
        ('"1.5 Days"', "1.5"),
        ('"2160m"', "1.5"),
        ('"1M"', "30"),
        ('"2 weeks"', "14"),
        ("3", "3"),
        ('"0.5"', "0.5"),
        ('"2031-01-04"', "3"),
        ("2031-01-04", "3"),
        ("2031-01-04T14:00:00+02:00", "3.5"),
    ],
)
def test_a_deal_gives_the_terms_that_a_scenario_leaves_out(drafts, written, days):
    deal = drafts.write(DEAL.replace('"2 hours"', written), "deal.toml")
    scenario = drafts.write("agree cost = 4\nA: f[5]", "draft.scenario")
    assert told(api.run(drafts.write(TEXT), scenario, deal=deal, options={"start": "2031-01-01"})) == ["4", days, "x"]


@pytest.mark.parametrize(
    "saved",
    [DEAL.encode("utf-16"), DEAL.encode("utf-8-sig"), DEAL.replace("\n", "\r\n"), DEAL.replace('"tip.h"', "tip.h")],
    ids=["utf-16", "marked", "crlf", "dotted"],
)
def test_a_deal_reads_the_same_however_it_was_saved(drafts, saved):
    assert check(drafts, saved).diagnostics == ()


def test_a_date_is_not_a_length_of_time(drafts):
    deal = drafts.write(DEAL.replace("2 hours", "2031-01-31"), "deal.toml")
    [error] = drafts.check(TEXT.replace("span >>", "now + 1 + span >>"), deal=deal).diagnostics
    assert error.message == "`terms.span` is a date, but line 2 adds it to `now`"
    assert drafts.check(TEXT.replace("span -> B", "span - now -> B"), deal=deal).valid


def test_an_empty_deal_is_not_taken_to_mean_ether(drafts):
    assert [each.message for each in check(drafts, "# nothing").diagnostics] == ["the deal has nothing in it"]


def test_decimals_that_nobody_gave_and_negative_terms_draw_warnings(drafts):
    checked = check(drafts, DEAL.replace(", decimals = 6", "").replace('"30"', '"-30"'))
    assert checked.valid and [each.code for each in checked.diagnostics] == ["negative-term", "decimals-assumed"]


@pytest.mark.parametrize("line", ['A = "0x{}"', 'key = "{}"', "A = 0x{} x", '"{}" = 1'])
def test_a_private_key_in_a_deal_is_not_repeated(drafts, line):
    key = "ab" * 32
    checked = check(drafts, DEAL.replace(f'A = "{ADDRESS}"', line.format(key)))
    assert not checked.valid
    assert all(key[:20] not in each.message + each.source.text for each in checked.diagnostics)


@given(strategies.data())
def test_any_damage_gives_a_result_or_a_located_error(tmp_path_factory, data):
    at = data.draw(strategies.integers(0, len(DEAL)))
    noise = data.draw(strategies.text('[]{}=."\n#,-0 a\\', max_size=4))
    checked = check(
        Drafts(tmp_path_factory.mktemp("deal")), DEAL[:at] + noise + DEAL[at + data.draw(strategies.integers(0, 9)) :]
    )
    assert all(1 <= each.line <= len(each.source.lines) for each in checked.diagnostics)
