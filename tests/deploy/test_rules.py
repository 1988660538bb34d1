"""L4 through its whole life on a node."""

from pathlib import Path

import pytest

from support.parties import RECORD, address_of

CAST = """DECLARE Role IS ONE OF Hirer, `Boat Yard`
DECLARE Act IS ONE OF pay HAS sum IS A NUMBER, `tow away`
DECLARE Berth IS ONE OF Inner, Outer
DECLARE Plan HAS weeks IS A NUMBER, berth IS A Berth
eviction MEANS PARTY `Boat Yard` MUST `tow away` WITHIN 3
"""
MOORING = """IMPORT cast
rent berth MEANS IF berth = Inner THEN 40 ELSE 25
owing weeks berth MEANS
  IF weeks <= 0 THEN FULFILLED
  ELSE PARTY Hirer MUST pay n PROVIDED n >= rent berth WITHIN 7 HENCE owing (weeks - 1) berth LEST eviction
GIVEN plan IS A Plan
mooring MEANS owing (12 / plan's weeks) (plan's berth)
other MEANS PARTY Hirer MAY pay 1
"""
TERMS = '[terms]\nplan.weeks = 6\n"plan.berth" = "Inner"\n'
DAY = 86_400


def drafted(desk, roles=("Hirer", "Boat Yard"), terms=TERMS):
    Path("cast.l4").write_text(CAST)
    return desk.draft(MOORING, roles, terms, "mooring.l4")


@pytest.mark.long
def test_a_contract_with_an_import_is_deployed_worked_and_audited(desk):
    drafted(desk).deploy("Hirer", "--entry", "mooring")
    assert desk.status()["awaiting"] == ["Boat Yard"] and desk.status()["result"]["traces"][0]["outcome"] is None

    Path("cast.l4").write_text(CAST.replace("WITHIN 3", "WITHIN 30"))
    own = "--source", "mooring.l4", "--entry", "mooring"
    assert "cast.l4 differs from yours at line 5" in desk.agree("Boat Yard", *own, exits=1)["reason"]
    Path("cast.l4").write_text(CAST)
    assert desk.agree("Boat Yard", *own)["check"] == "exact"
    desk.do("audit", "mooring.l4", "--entry", "mooring", "--deal", "deal.toml", "--runs", "16")
    Path("cast.l4").unlink()
    assert desk.do("audit", "--check", "audit", "--record", RECORD)["passed"]

    [action] = desk.status()["actions"]
    assert (action["step"], action["guard"]) == ("PARTY Hirer DOES pay n", "n >= 40")
    assert desk.call("PARTY Hirer DOES pay 40", key="Hirer")["verdict"]["outcome"] == "pending"
    assert desk.do("settle", RECORD, key="Hirer")["reason"] == "no deadline is due"

    desk.anvil.pass_time(8 * DAY)
    status = desk.status()
    assert [each["line"] for each in status["due"]] == [5] and status["actions"][0]["party"] == "Boat Yard"
    desk.do("settle", RECORD, key="Hirer")
    desk.anvil.pass_time(4 * DAY)
    assert "Breach by Boat Yard." in desk.show("call", RECORD, "PARTY `Boat Yard` DOES `tow away`", key="Boat Yard")
    assert [(each["text"], each["outcome"]) for each in desk.history()] == [
        ("deploy", None),
        ("agree", "pending"),
        ("PARTY Hirer DOES pay 40", "pending"),
        ("settle", "pending"),
        ("PARTY `Boat Yard` DOES `tow away`", "breach"),
    ]


def test_one_address_acts_for_each_role_that_it_holds(desk):
    drafted(desk, dict.fromkeys(("Hirer", "Boat Yard"), address_of("Hirer"))).deploy("Hirer", "--entry", "mooring")
    desk.anvil.pass_time(8 * DAY)
    assert desk.call("PARTY `Boat Yard` DOES `tow away`", key="Hirer")["verdict"]["outcome"] == "fulfilled"
    assert "leave out `AT`" in desk.show("call", RECORD, "PARTY Hirer DOES pay 1 AT 9", key="Hirer", exits=1)


def test_terms_on_which_it_could_never_start_are_not_deployed(desk):
    refused = drafted(desk, terms=TERMS.replace("6", "0")).deploy("Hirer", "--entry", "mooring", exits=1)
    assert refused["cause"] == "division-by-zero" and not refused["transactions"]
    wrong = drafted(desk, terms=TERMS.replace("Inner", "Middle")).deploy("Hirer", "--entry", "mooring", exits=1)
    assert wrong["diagnostics"][0]["help"] == "write Inner or Outer"
