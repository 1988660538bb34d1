"""Generating scenarios from the IR. Each step is tried on the simulator first, so that most are useful.

`generator.py` has the runs of a contract that refuses what does not apply. `events.py` and `facts.py` have the other
two strategies that a language's hints can ask for.
"""

from random import Random

from indenture.frontend.interface.hints import Strategy

from .events import EventGenerator
from .facts import FactGenerator
from .generator import Generator
from .playbook import Playbook, TakenStep

__all__ = ["Generator", "Playbook", "TakenStep", "generator_for"]

_GENERATORS: dict[Strategy, type[Generator]] = {
    Strategy.GUARDS: Generator,
    Strategy.EVENTS: EventGenerator,
    Strategy.FACTS: FactGenerator,
}


def generator_for(playbook: Playbook, random: Random) -> Generator:
    """Make the generator that the playbook's hints ask for."""
    return _GENERATORS[playbook.hints.strategy](playbook, random)
