"""How long a cold `check` takes on a long L4 file, and a cold `run` on a long trace."""

import sys
import tempfile
from pathlib import Path

from measuring import INDENTURE, Cost, machine, measure, verdict

CAST = """IMPORT prelude
DECLARE Role IS ONE OF Debtor, Creditor
DECLARE Act IS ONE OF repay HAS amount IS A NUMBER, remind
"""

PART = """
DECLARE `Account {0}` HAS
  balance IS A NUMBER
  frozen  IS A BOOLEAN

`least {0}` account MEANS
  IF     account's balance > {0}
     AND NOT account's frozen
  THEN max 1 (account's balance / 12)
  ELSE sum (LIST 1, 2, {0})

GIVEN account IS AN `Account {0}`
GIVETH A DEONTIC Role Act
`loan {0}` account MEANS
  PARTY Debtor
  MUST repay paid PROVIDED paid >= `least {0}` account
  WITHIN 30
  HENCE `loan {0}` (`Account {0}` (account's balance - paid) FALSE)
  LEST PARTY Creditor MAY remind WITHIN 5
#ASSERT `least {0}` (`Account {0}` 0 TRUE) > 0
"""

LOAN = """
loan owed MEANS
  IF owed <= 0 THEN FULFILLED
  ELSE PARTY Debtor MUST repay paid PROVIDED paid >= 1 AND paid <= owed WITHIN 30 HENCE loan (owed - paid)
#TRACE loan 1_000_000 RAND (PARTY Creditor SHANT remind) AT 0 WITH
"""


def timed(folder: Path, command: str, text: str, what: str) -> Cost:
    path = folder / "long.l4"
    path.write_text(CAST + text)
    cost = measure([INDENTURE, command, str(path)], 5)
    print(f"{what:36}{cost}")
    return cost


def check(folder: Path, lines: int) -> Cost:
    parts = "".join(PART.format(number) for number in range(lines // PART.count("\n")))
    return timed(folder, "check", parts, f"{'baseline: ' * (not lines)}check, {lines:,} lines")


def run(folder: Path, events: int) -> Cost:
    trace = "".join(f"  PARTY Debtor DOES repay {1 + day % 7} AT {day}\n" for day in range(events))
    return timed(folder, "run", LOAN + trace, f"{'baseline: ' * (not events)}run, {events:,} events")


def main() -> int:
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        _, checked, _ = (check(Path(scratch), lines) for lines in (0, 1_000, 10_000))
        empty, short, long, longer = (run(Path(scratch), events) for events in (0, 1_000, 10_000, 20_000))
    ratio = (longer.seconds - empty.seconds) / (long.seconds - empty.seconds)
    met = [
        verdict("1,000 lines in under 2 s", checked.seconds < 2),
        verdict("10,000 events in under 2 s and 200 MB", long.seconds < 2 and long.megabytes < 200),
        verdict(
            f"10,000 take {long.seconds / short.seconds:.1f} times as long as 1,000 (at most 10)",
            long.seconds <= 10 * short.seconds,
        ),
        verdict(f"start-up apart, twice the events take {ratio:.1f} times as long (at most 2.5)", ratio <= 2.5),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
