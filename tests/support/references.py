"""A language's reference beside the simulator, with no compiler and no EVM."""

from collections import Counter
from dataclasses import replace
from random import Random

from indenture.frontend.interface.semantics import Accepted, DealFacts, Rejected
from indenture.ir.steps import Agree
from indenture.ir.validate import require_sound
from indenture.simulator.machine import Configuration, Simulator
from indenture.support.source import Source
from indenture.verify.comparison import Comparison, Subject
from indenture.verify.generation import generator_for
from indenture.verify.judging import SourceCounts


class SideBySide:
    """One run. Each step fails the test unless the reference and the simulator agree about it."""

    def __init__(self, module):
        self.module = module
        self.semantics = module.semantics(DealFacts())
        self.reference = self.semantics.start(module.calendar.start)
        self.simulator = Simulator(module.contract, module.calendar.start)
        self.refusal = None  # The simulator's, of the last step.

    def agree(self, **terms):
        types = {term.name: term.type for term in self.module.contract.terms}
        return self.take(Agree({name: {types[name]: value} for name, value in terms.items()}))

    def call(self, text):
        return self.take(self.module.read_call(Source("call", text)))

    def take(self, step):
        """Return the reference's judgement."""
        judgement = self.reference.step(step)
        outcome = self.simulator.take(step)
        self.refusal = outcome.refusal
        if isinstance(judgement, Rejected):
            assert outcome.refusal is not None
        elif isinstance(judgement, Accepted) and outcome.refusal is not None:
            assert outcome.refusal.cause in self.semantics.chain_limits
        elif isinstance(judgement, Accepted):
            self._outcome = outcome
            self.observe()
        return judgement

    def observe(self, *questions):
        """Return what both sides say, as of the last step that both accepted."""
        answers = {question: self.simulator.ask(*question) for question in questions}
        seen = replace(self.simulator.observe(), answers=answers)
        projection = self.reference.observe(questions)
        assert projection == self.semantics.project(seen, self._outcome)
        return projection


def compare_with_the_simulator(module, runs=6, seed=0):
    """Compare generated runs as `verify` does, but with no EVM.

    Returns how many steps were accepted, under None, and how many were refused for each cause.
    """
    require_sound(module.contract)
    subject = Subject(
        semantics=module.semantics(DealFacts()),
        contract=module.contract,
        artifact=None,
        codec=module.codec,
        hints=module.fuzz_hints(),
        unit=module.calendar.unit,
        start=module.calendar.start,
    )
    generator = generator_for(subject.generator_context, Random(seed))
    counts = SourceCounts()
    causes = Counter()
    for batch in range(runs):
        comparison = Comparison(subject, None, counts)
        steps = [generator.agreement(Configuration(clock=subject.start), batch)]
        if steps[0].outcome.refusal is None:
            steps += generator.run(steps[0].after)
        for taken in steps:
            difference = comparison.follow(taken)
            assert difference is None, "\n".join(map(subject.codec.write, difference.steps))
            refusal = taken.outcome.refusal
            causes[refusal and refusal.cause.value] += 1
    assert counts.judged > causes.total() / 2
    return causes
