"""Generating scenarios from the IR. Each step is tried on the simulator first, so that most are useful.

`generator.py` has the runs of a contract that refuses what does not apply. `events.py` and `facts.py` have the other
two strategies that a language's hints can ask for.
"""

from random import Random

from indenture.frontend.interface.hints import Strategy

from .context import GeneratorContext, TakenStep
from .events import EventGenerator
from .facts import FactGenerator
from .generator import Generator

__all__ = ["Generator", "GeneratorContext", "TakenStep", "generator_for"]

_GENERATORS: dict[Strategy, type[Generator]] = {
    Strategy.GUARDS: Generator,
    Strategy.EVENTS: EventGenerator,
    Strategy.FACTS: FactGenerator,
}


def generator_for(context: GeneratorContext, random: Random) -> Generator:
    """Make the generator that the context's hints ask for."""
    return _GENERATORS[context.hints.strategy](context, random)
