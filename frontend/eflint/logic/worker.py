"""clingo, in a process of its own, because nothing can interrupt its grounder.

It is run as a script, and answers each line of JSON with one. A request adds rules to the program and solves it.
"""

import json
import operator
import os
import signal
import sys
import threading
from collections import Counter
from collections.abc import Sequence
from typing import Any, NoReturn

from clingo import Control, Function, Number, Observer, Symbol, SymbolType

_GREATEST = 2**31 - 1
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.floordiv, "%": operator.mod}
_ONE = Number(1)
_replying = threading.Lock()


def _reply(**answer: Any) -> None:
    print(json.dumps(answer), flush=True)


class _Guard(Observer):
    """It watches the grounder, and has the functions that rules call with `@`."""

    def __init__(self, limit: int, most_in_all: int) -> None:
        self._limit, self._left = limit, most_in_all
        self._counts, self._sums, self._summed = Counter[int](), Counter[Symbol](), set[tuple[Symbol, Symbol]]()
        self.site = -1  # The rule that is being grounded.

    def stop(self, why: str, site: Symbol | None = None) -> NoReturn:
        with _replying:
            try:
                _reply(stopped=why, site=self.site if site is None else site.number)
            finally:
                os._exit(0)

    def at(self, site: Symbol) -> Symbol:
        self.site = site.number
        return _ONE

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        self._counts[self.site] += 1
        self._left -= 1
        if self._left < 0 or (self.site >= 0 and self._counts[self.site] > self._limit):
            self.stop("size" if self._left < 0 else "instances")

    def calculate(self, site: Symbol, sign: Symbol, left: Symbol, right: Symbol) -> Symbol | list[Symbol]:
        word, one, other = sign.string, left.number, right.number
        if word in "/%" and not other:
            return []
        value = int(_OPERATORS[word](one, other))
        # An emitted program rounds down with the help of these.
        helpers = ((abs(one) % abs(other) + abs(other)), one - one % other) if word in "/%" else ()
        if max(map(abs, (value, *helpers))) > _GREATEST:
            self.stop("integer", site)
        return Number(value)

    def weigh(self, site: Symbol, total: Symbol, binding: Symbol, value: Symbol) -> Symbol:
        if (total, binding) not in self._summed:
            self._summed.add((total, binding))
            self._sums[total] += abs(value.number)
            if self._sums[total] > _GREATEST:
                self.stop("integer", site)
        return value


def _plain(symbol: Symbol) -> Any:
    if symbol.type != SymbolType.Function:
        return symbol.number if symbol.type == SymbolType.Number else symbol.string
    return [*([symbol.name] if symbol.name else []), *map(_plain, symbol.arguments)]


def _solve(control: Control, guard: _Guard, part: str, request: dict[str, Any]) -> dict[str, Any]:
    control.add(part, [], request["rules"])
    control.ground([(part, [])], context=guard)
    guard.site = -1
    undecided = [each.symbol for each in control.symbolic_atoms.by_signature("true", 2) if not each.is_fact]
    models = _models(control, request)
    return {"models": models, "undecided": [] if models else [_plain(each) for each in undecided]}


def _models(control: Control, request: dict[str, Any]) -> list[Any]:
    assumed = [Function(each) for each in request["assumed"]]
    # clingo ignores an assumption that no rule could make true.
    if any(control.symbolic_atoms[each] is None for each in assumed):
        return []
    control.configuration.solve.models = request["models"]  # type: ignore[union-attr]
    with control.solve([(each, True) for each in assumed], yield_=True) as models:
        return [[_plain(each) for each in model.symbols(shown=True)] for model in models]


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for number, line in enumerate(sys.stdin):
        request = json.loads(line)
        if request["is_first"]:
            control, guard = Control(["--warn=none"]), _Guard(request["limit"], request["most_in_all"])
            control.register_observer(guard)
        timer = threading.Timer(request["seconds"], guard.stop, ["time"])
        timer.daemon = True
        timer.start()
        answer = _solve(control, guard, f"part{number}", request)
        timer.cancel()
        with _replying:
            _reply(**answer)


if __name__ == "__main__":
    _serve()
