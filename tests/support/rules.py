"""L4 for tests: a cast to start from, and short ways to write a trace and to read its ending."""

from textwrap import dedent

from indenture.driver.compilation import compile_source
from indenture.driver.settings import Settings
from indenture.support.source import Source

# One line, so what follows starts on line 2.
CAST = "DECLARE Role IS ONE OF Ann, Ben DECLARE Act IS ONE OF ping, pong, pay HAS sum IS A NUMBER\n"


def with_cast(text):
    return CAST + dedent(text).lstrip("\n")


def traced(contract, events, start=0):
    """In `events`, `Ann pay 5 @3` is an action and `@9` a wait, with commas between them."""
    lines = [f"contract MEANS {contract}", f"#TRACE contract AT {start} WITH"]
    for what, _, time in (event.strip().rpartition("@") for event in events.split(",") if event):
        party, _, action = what.partition(" ")
        lines.append(f"  PARTY {party} DOES {action}AT {time}" if what else f"  (`WAIT UNTIL` {time})")
    return CAST + "\n".join(lines)


def ending(trace):
    """`breach Ann late`; or `pending`, with each duty's party and deadline."""
    duties = [f"{duty['party']}@{duty['deadline']}" for duty in trace["duties"] if trace["outcome"] == "pending"]
    return " ".join(filter(None, [trace["outcome"], trace["party"], trace["reason"], *duties]))


def compiled(text, **options):
    return compile_source(Source("draft.l4", text), Settings("l4", options)).module
