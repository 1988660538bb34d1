"""Whether two IRs of one text behave differently on the simulator. Neither the source semantics nor `verify` judges.

Behaviour is what a party can see: whether a step is accepted, what it pays, tells and logs, the state, the assets, the
title, the views, the answers to queries, and the result that `run` and `status` give. The wording of a refusal is not
behaviour, and nor is anything that the IR keeps only for its own use.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from itertools import count
from pathlib import Path
from random import Random
from typing import cast

from indenture.driver.compilation import Compilation
from indenture.evm.artifact import Artifact
from indenture.frontend.decoding import read_source
from indenture.ir import nodes as ir
from indenture.ir.observations import Notice, Outcome, Refusal, Reported, TimerFailed
from indenture.ir.steps import Agree, Argument, Call, Step
from indenture.ir.values import EnumType, Row, Value, ValueType
from indenture.runner.session import Session
from indenture.runner.targets import SimulatorTarget
from indenture.simulator import Simulator
from indenture.simulator.machine import Configuration, ask, observed, take
from indenture.support.source import Source, Span
from indenture.verify.comparison import Subject
from indenture.verify.generation import generator_for
from indenture.verify.verification import subject_of

_RUNS_PER_AGREEMENT = 4
_BATCHES_PER_LONG_RUN = 8
_ROWS_ASKED_ABOUT = 8  # For each query, at the end of a run.

Behaviour = dict[str, object]


def is_same_ir(first: ir.Contract, second: ir.Contract) -> bool:
    """True if they differ at most in their spans and notes."""
    return first == second or _without_comments(first) == _without_comments(second)


def _without_comments(node: object) -> object:
    if isinstance(node, Span | Source):
        return None
    if isinstance(node, tuple):
        return [_without_comments(each) for each in node]
    if is_dataclass(node):
        parts = (getattr(node, field.name) for field in fields(node) if field.name not in ("note", "quotes"))
        return [type(node), *map(_without_comments, parts)]
    return node


def behaviour_difference(
    original: Compilation, mutated: Compilation, scenarios: Iterable[Path], runs: int, seed: int
) -> str | None:
    """Say how the two differ on the scenarios or on so many generated runs. None if no difference is seen.

    The runs are steered by each IR in turn, since each can accept steps that the other does not lead to.
    """
    for scenario in scenarios:
        difference = _compare(original, mutated, _steps_of_scenario(original, read_source(scenario)))
        if difference is not None:
            return f"{scenario.name}, {difference}"
    steered = [_generated_runs(original, f"search {seed} original"), _generated_runs(mutated, f"search {seed} mutated")]
    for number in range(runs):
        difference = _compare(original, mutated, next(steered[number % 2]))
        if difference is not None:
            return f"run {number + 1} of the search, {difference}"
    return None


class _Recorder(SimulatorTarget):
    """A target that notes the steps which a scenario takes."""

    def __init__(self) -> None:
        self.steps: list[Step] = []

    def start_engine(self, compilation: Compilation, time: int, guests: int) -> Simulator:
        steps = self.steps

        class RecordingSimulator(Simulator):
            def take(self, step: Step) -> Outcome:
                steps.append(step)
                return super().take(step)

        return RecordingSimulator(compilation.contract, time)


def _steps_of_scenario(compilation: Compilation, scenario: Source) -> list[Step]:
    recorder = _Recorder()
    Session(compilation.for_scenario(scenario), scenario, recorder).play_on_the_engine()
    return recorder.steps


def without_bytecode(compilation: Compilation) -> Subject:
    return subject_of(compilation, cast(Artifact, None))


def _generated_runs(compilation: Compilation, seed: str) -> Iterator[list[Step]]:
    """Generate runs without end, a few for each agreement. Now and then a run is a long one."""
    subject = without_bytecode(compilation)
    for batch in count():
        generator = generator_for(subject.generator_context, Random(f"{seed} {batch}"))
        agreement = generator.agreement(Configuration(clock=subject.start), batch, subject.terms)
        if agreement.outcome.refusal is not None:
            yield [agreement.step]
            continue
        for run in range(_RUNS_PER_AGREEMENT):
            is_long = run == 0 and batch % _BATCHES_PER_LONG_RUN == 0
            steps = generator.long_run(agreement.after) if is_long else generator.run(agreement.after)
            yield [agreement.step, *(taken.step for taken in steps)]


def _compare(original: Compilation, mutated: Compilation, steps: Sequence[Step]) -> str | None:
    expected = Configuration(clock=original.module.calendar.start)
    actual = expected
    has_same_views = original.contract.functions == mutated.contract.functions
    for number, step in enumerate(steps, 1):
        expected, expected_outcome = take(original.contract, expected, _for_contract(step, original.contract))
        actual, actual_outcome = take(mutated.contract, actual, _for_contract(step, mutated.contract))
        if has_same_views and (expected, expected_outcome) == (actual, actual_outcome):
            continue
        difference = _first_difference(
            _after_a_step(original.contract, expected, expected_outcome),
            _after_a_step(mutated.contract, actual, actual_outcome),
        )
        if difference is not None:
            what = f"{step.caller} calls `{step.name}`" if isinstance(step, Call) else type(step).__name__.lower()
            return f"step {number}, {what}: {difference}"
    if expected.state is None:
        return None
    questions = list(_questions(original.contract, expected, steps))
    difference = _first_difference(_at_the_end(original, expected, questions), _at_the_end(mutated, actual, questions))
    return difference and f"after {len(steps)} steps: {difference}"


def _for_contract(step: Step, contract: ir.Contract) -> Step:
    """Give each value of an enumeration this contract's type of that name, which may have other members."""
    if isinstance(step, Call):
        return replace(step, arguments=tuple(_retyped(argument, contract) for argument in step.arguments))
    if isinstance(step, Agree):
        return Agree({name: _retyped(argument, contract) for name, argument in step.terms.items()})
    return step


def _retyped(argument: Argument, contract: ir.Contract) -> Argument:
    readings = dict(argument)
    for type_, value in argument.items():
        if isinstance(type_, EnumType):
            for enum in contract.enums:
                if enum.value == type_.value and value in enum.members:
                    readings[enum] = value
    return readings


def _first_difference(expected: Behaviour, actual: Behaviour) -> str | None:
    for key in {**expected, **actual}:
        if expected.get(key) != actual.get(key):
            return f"{key} is {str(actual.get(key))[:150]}, and should be {str(expected.get(key))[:150]}"
    return None


def _after_a_step(contract: ir.Contract, after: Configuration, outcome: Outcome) -> Behaviour:
    if outcome.refusal is not None:
        return {"accepted": False}
    whole = sum(after.title.values())
    return {
        "accepted": True,
        "state": after.state,
        "payouts": outcome.payouts,
        "notices": [entry for entry in outcome.log if isinstance(entry, Notice)],
        "logs": Counter(entry for entry in outcome.log if isinstance(entry, Reported)),
        "failed timers": sum(isinstance(entry, TimerFailed) for entry in outcome.log),
        "holdings": {name: amount for name, amount in after.holdings.items() if name not in contract.stranded},
        "title": {holder: Fraction(share, whole) for holder, share in after.title.items()},
        **{f"the view `{name}`": answer for name, answer in observed(contract, after).views.items()},
    }


def _at_the_end(compilation: Compilation, last: Configuration, questions: Iterable[tuple[str, Row]]) -> Behaviour:
    result = compilation.module.result(observed(compilation.contract, last), ())
    behaviour: Behaviour = {f"the result's `{key}`": _unordered(value) for key, value in result.items()}
    for query, row in questions:
        answer = ask(compilation.contract, last, query, row)
        behaviour[f"the answer to `{query}` of {row}"] = "a refusal" if isinstance(answer, Refusal) else answer
    return behaviour


def _unordered(value: object) -> object:
    """A result lists facts in the order in which they happen to be stored."""
    return sorted(value, key=repr) if isinstance(value, list) else value


def _questions(contract: ir.Contract, last: Configuration, steps: Sequence[Step]) -> Iterator[tuple[str, Row]]:
    """Ask each query about some of the rows that fit it: the arguments of the calls, and those that are stored."""
    typed_rows: list[tuple[tuple[ValueType, Value], ...]] = [()]
    for step in steps:
        if isinstance(step, Call):
            typed_rows.append(tuple(next(iter(argument.items())) for argument in step.arguments))
    for name, rows in last.relations.items():
        types = [column.type for column in contract.relations_by_name[name].columns]
        typed_rows += [tuple(zip(types, row, strict=True)) for row in rows]
    # A call can have arguments before or after those of its instance.
    parts = [part for row in typed_rows for part in (row, row[1:], row[:-1])]
    random = Random(len(parts))
    for query in contract.queries:
        types = [parameter.type for parameter in query.parameters]
        fitting = [tuple(value for _, value in part) for part in parts if [type_ for type_, _ in part] == types]
        fitting = list(dict.fromkeys(fitting))
        for row in random.sample(fitting, min(len(fitting), _ROWS_ASKED_ABOUT)):
            yield query.name, row
