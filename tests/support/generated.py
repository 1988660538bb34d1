"""Compiling text that is not in a file, and running generated contracts on generated scenarios."""

from indenture.driver.compilation import compile_source
from indenture.driver.settings import Settings
from indenture.frontend.stipula.random_programs import StipulaGenerator
from indenture.simulator.machine import Configuration
from indenture.support.source import Source
from indenture.verify.generation import Generator, GeneratorContext


def compiled(text):
    return compile_source(Source("generated.stipula", text), Settings("stipula", {"start": "2031-01-01"})).module


def generated(random):
    """A contract, the time of its agreement, and steps that start with that."""
    program = compiled(StipulaGenerator(random).contract())
    generator = Generator(GeneratorContext(program.contract, program.codec, program.calendar.unit), random)
    agreement, agreed, _ = generator.agreement(Configuration(clock=program.calendar.start))
    return program.contract, program.calendar.start, [agreement, *(step for step, _, _ in generator.run(agreed))]
