"""Runs grow long enough to finish a loop, though most ways out of it come early."""

import pytest

from indenture import api

pytestmark = pytest.mark.toolchain

# Each month has three steps: a wait, a payment and its receipt. Either party can end the lease at any time.
LEASE = """stipula Lease {
  assets deeds
  fields rent, months = 0, due, address
  agreement (Owner, Tenant) { Owner, Tenant : rent } => @Signed
  @Signed Owner : lodge()[token] { token -o deeds  now + 30 -> due } => @Running
  @Running Tenant : pay()[money] (money == rent && now >= due) { money -o Owner  due + 30 -> due } => @Paid
  @Paid Owner : acknowledge()[] { months + 1 -> months } => @Running
  @Paid Owner : dispute()[] { deeds -o Owner } => @Ended
  @Running Tenant : moveTo(street)[] (street != "") { street -> address } => @Running
  @Running Tenant : leave()[] { deeds -o Owner } => @Ended
  @Running Tenant : takeOver()[] (months == 36) { 4242 -> Owner  deeds -o Tenant } => @Owned
}
"""

PURCHASE = """DECLARE Role IS ONE OF Seller, Buyer
DECLARE Act IS ONE OF
  pay HAS amount IS A NUMBER
  cancel
  `hand over`

GIVEN left IS A NUMBER
      price IS A NUMBER
GIVETH A DEONTIC Role Act
instalments left price MEANS
  IF left <= 0
  THEN PARTY Seller MUST `hand over` WITHIN 11
  ELSE (PARTY Buyer MUST pay (EXACTLY price) WITHIN 30 HENCE instalments (left - 1) price)

@export
GIVEN price IS A NUMBER
GIVETH A DEONTIC Role Act
purchase price MEANS instalments 36 price
"""


@pytest.mark.sweep(sample=1)
@pytest.mark.parametrize(
    ("name", "text", "right", "wrong", "payment"),
    [
        ("lease.stipula", LEASE, "4242", "4243", "pay("),
        ("purchase.l4", PURCHASE, "11 days", "12 days", "DOES pay"),
    ],
    ids=["Stipula", "L4"],
)
def test_a_fault_that_shows_only_after_36_instalments_is_found(drafts, name, text, right, wrong, payment):
    file = drafts.write(text, name)
    solidity = api.build(file, allow_frozen=True).solidity
    assert right in solidity
    edited = drafts.write(solidity.replace(right, wrong), "Edited.sol")
    found = api.verify(file, solidity=edited, seed=1).counterexample
    assert found.sides == ["simulator", "evm"]
    assert found.scenario.count(payment) == 36
