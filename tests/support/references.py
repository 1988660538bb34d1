"""A language's reference beside the simulator, with no compiler and no EVM."""

from dataclasses import replace

from indenture.frontend.interface.semantics import Accepted, DealFacts, Rejected
from indenture.ir.steps import Agree
from indenture.simulator.machine import Simulator
from indenture.support.source import Source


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
