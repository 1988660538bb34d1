"""What is particular to the contract: accounts, batches, bounds and refusals. `test_meaning.py` has the rest."""

import json

import pytest

from indenture import api

N = "Fact n Identified by Int"
SHOP = f"""{N} Fact buyer Var stock Identified by Int Bool closed
Fact seen Identified by buyer
Duty pay Holder buyer Claimant actor Violated when closed
Act buy Actor buyer Related to n
  Holds when n <= stock && Not(closed)
  Creates stock(stock - n), pay(buyer, Shop), seen()
Event close Creates closed()
Invariant stocked When Not(Exists stock: stock < 0).
"""
LONG = '"a buyer whose name is too long for one word of the EVM"'


def causes(run):
    return [step.cause for step in run.steps]


def test_only_an_allowed_account_acts_and_only_the_administrator_postulates(drafts, engine):
    steps = [
        ("Ann: +stock(5).", "wrong-party"),
        ("Ann: close().", "wrong-party"),
        ("Ann: allow Ann for Ann", "wrong-party"),
        ("Ann: batch", "wrong-party"),
        ("Clerk: buy(Ann, 1).", "wrong-party"),
        ("Administrator: buy(Ann, 1).", "wrong-party"),
        ("allow Clerk for Ann", None),
        ("Clerk: buy(Ann, 1).", None),
        ("Clerk: buy(Ben, 1).", "wrong-party"),
        ("disallow Clerk for Ann", None),
        ("Clerk: buy(Ann, 1).", "wrong-party"),
    ]
    run = drafts.eflint(SHOP, " | ".join(step for step, _ in steps) + " | ?seen(Ann). | ?seen(Ben).", engine)
    assert causes(run) == [cause for _, cause in steps]
    assert (run.result["queries"], run.result["violations"]) == ([True, False], 1)


def test_a_batch_is_one_step_or_none(drafts, engine):
    scenario = f"""{{ +stock(3). +n(2). +buyer(Ann). +buyer({LONG}) }}
    commit | expect rejected | batch | batch | expect rejected | close(). | buy(Ben, 2). | abandon | ?closed.
    batch | buy(Ann, 2). | buy({LONG}, 2). | ?stock(3). | commit | ?stock(1). | expect violations 0
    buy(Ann, 2). | expect violations 2 | close(). | expect violations 4"""
    run = drafts.eflint(SHOP, scenario, engine)
    assert run.passed and run.result["queries"] == [False, True, True]
    assert [each["text"] for step in run.steps for each in step.violations] == [
        "buy(Ann, 2) is not enabled",
        "stocked() is broken",
        "pay(Ann, Shop) is violated",
        f"pay({LONG}, Shop) is violated",
    ]


def test_a_string_may_stand_on_either_side_of_a_comparison(drafts, engine):
    run = drafts.eflint(
        'Fact p Fact q Identified by p Holds when "Ann" == p || p == Ben.', "+p(Ann). | ?q(Ann).", engine
    )
    assert run.result["queries"] == [True]


def test_an_integer_that_overflows_refuses_the_call(drafts, engine):
    run = drafts.eflint(SHOP, f"Administrator: +stock({2**127 - 2}). | buy(Ann, -5). | ?seen(Ann).", engine)
    assert causes(run) == [None, "overflow"] and run.result["queries"] == [False]


@pytest.mark.long
@pytest.mark.toolchain
def test_verify_covers_an_enforced_contract_and_finds_a_planted_fault(drafts):
    file, options = drafts.write_eflint("Bool lit Act light Holds when Not(lit) Creates lit()."), {"enforce": True}
    result = api.verify(file, options=options, runs=24, seed=1)
    assert result.equivalent and result.coverage["clauses"] == {"covered": 8, "total": 8}
    solidity = api.build(file, options=options).solidity
    edited = solidity.replace("!_has(Relation.lit, 0)", "true")
    assert edited != solidity
    found = api.verify(
        file, options=options, runs=40, seed=1, solidity=drafts.write(edited, "Edited.sol")
    ).counterexample
    assert api.run(file, drafts.write(found.scenario, "found.scenario"), options=options).passed
    assert len(found.scenario.splitlines()) < 8


@pytest.mark.toolchain
def test_coverage_counts_no_branch_that_only_refuses(drafts):
    assert api.verify(drafts.write_eflint("Bool lit."), runs=16, seed=1).coverage["missed"] == []


@pytest.mark.long
@pytest.mark.toolchain
def test_the_audit_names_each_loop_that_grows(drafts):
    api.audit(drafts.write_eflint(SHOP), out=drafts.folder / "audit", runs=8)
    loops = json.loads((drafts.folder / "audit" / "audit.json").read_text())["loops"]
    over = {name for each in loops for name in each["over"]}
    assert {"stock", "pay"} <= over and not over & {"closed", "seen"}
    assert all(each["function"] in (drafts.folder / "audit" / "report.html").read_text() for each in loops)


@pytest.mark.toolchain
def test_included_text_stays_in_a_comment(drafts):
    drafts.write('Fact s Bool b Holds when s("*/ \\n} contract X {\u202e @dev").', "law.eflint")
    built = api.build(drafts.write_eflint('#include "law".'))
    quoting = [line for line in built.solidity.splitlines() if "It is included" in line]
    assert quoting and all(line.lstrip().startswith("//") for line in quoting) and "\u202e" not in built.solidity


def test_a_late_declaration_that_changes_nothing_is_moved_to_the_front(drafts):
    assert "holds later" in api.emit_ir(drafts.write_eflint("Bool b. +b(). Bool later Holds when b. ?later."))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Bool b. ?b. Extend Bool b Holds when True.", "unsupported-late-declaration"),
        (f"{N}. ?--n. Extend Fact n Derived from 1.", "unsupported-late-declaration"),
        (f"{N} Derived from n - 1 When n > 0.", "unsupported-unbounded-derivation"),
        (f"{N} Event e Related to n Syncs with e(n - 1) When n > 0.", "unsupported-unbounded-sync"),
        ("Bool p Holds when Not(q) Bool q Holds when Not(p) && False.", "unsupported-unstratified"),
        ("Open Bool o.", "unsupported-open-type"),
        ("Fact d Identified by 1..1000 Bool b Holds when d1 * d2 == 7.", "unsupported-large-range"),
        (f"{N} Derived from {2**127}.", "unsupported-large-number"),
        (f'Fact s Derived from "{"x" * 4_097}".', "unsupported-long-string"),
        (" ".join(f"Bool [b{at}]" for at in range(101)) + ".", "unsupported-large-contract"),
    ],
    ids=lambda value: value if value.startswith("unsupported") else "",
)
def test_what_has_no_bounded_form_is_refused_by_name_and_still_runs(text, code, drafts):
    with pytest.raises(api.SourceError) as raised:
        api.build(drafts.write_eflint(text))
    assert raised.value.diagnostics[0].code == code
    assert drafts.eflint(text).passed
