"""L4 for tests: a cast to start from, and the evaluator against the simulator with no compiler."""

from collections import Counter
from random import Random
from textwrap import dedent

from indenture.driver.compilation import compile_source
from indenture.driver.settings import Settings
from indenture.ir.validate import require_sound
from indenture.simulator.machine import Configuration, observed
from indenture.support.source import Source
from indenture.verify.events import generator_for
from indenture.verify.generation import Playbook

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


def compare_with_the_simulator(program, runs=6, seed=0):
    """Returns how many steps were accepted, under None, and how many were refused for each cause."""
    contract, codec, causes = program.contract, program.codec, Counter()
    require_sound(contract)
    generator = generator_for(Playbook(contract, codec, program.calendar.unit), Random(seed))
    for batch in range(runs):
        opinion, steps = codec.second_opinion(), []
        first = generator.agreement(Configuration(clock=program.calendar.start), batch)
        for step, after, outcome in [first, *(generator.run(first[1]) if first[1].state else ())]:
            steps.append(codec.write(step))
            opinion.follow(step, outcome.refusal is None)
            causes[outcome.refusal and outcome.refusal.cause.value] += 1
            assert outcome.refusal or opinion.dispute(observed(contract, after)) is None, "\n".join(steps)
    return causes
