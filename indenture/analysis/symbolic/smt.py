"""Asking z3, which is imported at the first question.

It is given only linear arithmetic, where its resource limit holds. A product of unknowns is a new unknown with a few
true bounds, so "no solution" can be believed and a solution must be checked.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, Literal

from indenture.ir.values import ONE

from .budget import Budget
from .terms import Atom, Fact, Model, Operation, Term, Unknown, constant, numeral, term

Choice = Sequence[Fact]  # At least one of them holds.
Answer = Model | Literal["impossible", "unknown"]

_RESOURCE_LIMIT = 60_000
_RESOURCES_IN_A_UNIT = 25
_VALUE = re.compile(r"\((\w+)\s+(\(-\s+)?([0-9]+)")


class Z3:
    def __init__(self, budget: Budget) -> None:
        self._budget, self._resources_used = budget, 0
        self._answers: dict[str, Answer] = {}

    @cached_property
    def _context(self) -> Any:
        """One of its own, since what z3 has seen before can change which solution it finds."""
        import z3

        return z3.Context()

    def _run(self, commands: str) -> str:
        import z3

        return str(z3.Z3_eval_smtlib2_string(self._context.ref(), commands))

    def ask(self, choices: Sequence[Choice]) -> Answer:
        atoms = {name: atom for choice in choices for fact in choice for name, atom in fact.term.atoms.items()}
        assertions = (f"(assert (or {' '.join(fact.text for fact in choice)}))" for choice in choices)
        question = "".join([*(line for atom in atoms.values() for line in _definition(atom)), *assertions])
        self._budget.spend(5 + len(question) // 100)
        if question not in self._answers:
            unknowns = [name for name, atom in atoms.items() if isinstance(atom, Unknown)]
            self._answers[question], used = self._solve(question, unknowns)
            self._budget.spend(30 + used // _RESOURCES_IN_A_UNIT)
        return self._answers[question]

    def _solve(self, question: str, unknowns: list[str]) -> tuple[Answer, int]:
        limit = "(set-option :reproducible-resource-limit {})"
        reply = self._run(
            f"(push){question}{limit.format(_RESOURCE_LIMIT)}(check-sat){limit.format(0)}(get-info :rlimit)"
        )
        verdict, before = reply.split()[0], self._resources_used
        self._resources_used = int(re.findall("[0-9]+", reply)[-1])
        values = self._run(f"(get-value ({' '.join(unknowns)}))(pop)" if verdict == "sat" else "(pop)")
        model = {name: -int(digits) if sign else int(digits) for name, sign, digits in _VALUE.findall(values)}
        answer: Answer = model if verdict == "sat" else "impossible" if verdict == "unsat" else "unknown"
        return answer, self._resources_used - before


def _definition(atom: Atom) -> Iterator[str]:
    yield f"(declare-const {atom.name} Int)"
    if isinstance(atom, Unknown):
        yield from (f"(assert {bound.text})" for bound in atom.bounds())
    elif atom.operator == "*":
        yield from _bounds_of_a_product(atom.name, atom.left, atom.right)
    else:
        yield from _truncation(atom)


def _truncation(quotient: Operation) -> Iterator[str]:
    """What is left over has the dividend's sign, and is smaller than the divisor."""
    name, dividend, divisor = quotient.name, quotient.left.text, quotient.right.text
    whole = f"(* {divisor} {name})"
    if quotient.right.parts:
        whole = f"w{name}"
        yield f"(declare-const {whole} Int)"
        yield from _bounds_of_a_product(whole, term(quotient), quotient.right)
    rest, size = f"(- {dividend} {whole})", f"(abs {divisor})" if quotient.right.parts else divisor
    upward, downward = f"(and (>= {rest} 0) (< {rest} {size}))", f"(and (<= {rest} 0) (< (- {rest}) {size}))"
    truncated = upward if quotient.left.is_natural else f"(ite (>= {dividend} 0) {upward} {downward})"
    yield (
        f"(assert (ite (= {divisor} 0) (= {name} 0) {truncated}))" if quotient.right.parts else f"(assert {truncated})"
    )


def _bounds_of_a_product(name: str, left: Term, right: Term) -> Iterator[str]:
    """(left - a)(right - b) has the sign of its factors, and is linear in the product. One is the share of a whole."""
    for a, b in ((0, 0), (ONE, 0), (0, ONE), (ONE, ONE)):
        x, y = (left - constant(a)).text, (right - constant(b)).text
        shifted = f"(+ {name} {(left.times(-b) + right.times(-a)).text} {numeral(a * b)})"
        yield f"(assert (= (= {shifted} 0) (or (= {x} 0) (= {y} 0))))"
        yield f"(assert (= (> {shifted} 0) (or (and (> {x} 0) (> {y} 0)) (and (< {x} 0) (< {y} 0)))))"
