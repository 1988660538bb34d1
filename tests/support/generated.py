"""Compiling text that is not in a file, and running generated contracts on generated scenarios."""

from indenture.frontend.language import compile_source
from indenture.ir.source import Source
from indenture.simulator.machine import Configuration
from indenture.verify.generation import Generator, Playbook
from indenture.verify.programs.stipula import Author


def compiled(text):
    return compile_source(Source("generated.stipula", text), "stipula", {"start": "2031-01-01"})


def generated(random):
    """A contract, the time of its agreement, and steps that start with that."""
    program = compiled(Author(random).contract())
    generator = Generator(Playbook(program.contract, program.notation, program.calendar.unit), random)
    agreement, agreed, _ = generator.agreement(Configuration(clock=program.calendar.start))
    return program.contract, program.calendar.start, [agreement, *(step for step, _, _ in generator.run(agreed))]
