"""Grounding and solving within the limits. One worker is kept between programs, since starting one is slow."""

import atexit
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from indenture.support.diagnostics import MissingToolError

from ..mistakes import DEFAULT_LIMIT, Mistake, Place
from ..terms import Value
from ..text.quoting import quoted
from .program import Program, too_large

SECONDS = 60  # At the default limit, and more in proportion above it.
_RULES_AN_INSTANCE = 5

Model = list[tuple[Value, ...]]  # What it shows: each atom's name, then its arguments.
_Worker = subprocess.Popen[str]

_idle: dict[int, _Worker] = {}  # By the process that started it: after a fork, it is still only the parent's.


class Solver:
    def __init__(self, worker: _Worker, limit: int, place: Place) -> None:
        self._worker, self._limit, self._place, self._is_first = worker, limit, place, True
        self._seconds = min(SECONDS * max(1, limit // DEFAULT_LIMIT), 10**6)
        self._deadline = time.monotonic() + self._seconds
        self._most_in_all = _RULES_AN_INSTANCE * max(limit, DEFAULT_LIMIT)
        self.undecided: Model = []  # If there is no model: the atoms of `true/2` that grounding left open.

    def models(self, program: Program, most: int, assumed: Sequence[str] = ()) -> list[Model]:
        """Of all that the program has been given so far. Raises Mistake."""
        return self.models_of_text(program.take(), most, assumed, program.sites)

    def models_of_text(
        self, rules: str, most: int, assumed: Sequence[str] = (), sites: Sequence[Place] = ()
    ) -> list[Model]:
        limits = {"limit": self._limit, "most_in_all": self._most_in_all, "seconds": self._deadline - time.monotonic()}
        answer = self._ask({"rules": rules, "models": most, "assumed": assumed, "is_first": self._is_first, **limits})
        self._is_first = False
        if "stopped" in answer:
            raise self._stopped(answer["stopped"], sites[answer["site"]] if answer["site"] >= 0 else self._place)
        self.undecided = [_as_tuples(atom) for atom in answer["undecided"]]
        return [[_as_tuples(atom) for atom in model] for model in answer["models"]]

    def _ask(self, request: dict[str, Any]) -> dict[str, Any]:
        assert self._worker.stdin is not None
        assert self._worker.stdout is not None
        try:
            print(json.dumps(request), file=self._worker.stdin, flush=True)
            return dict(json.loads(self._worker.stdout.readline()))
        except (OSError, ValueError):
            said = self._worker.communicate()[1].strip().splitlines()
            raise MissingToolError(f"clingo stopped: {said[-1] if said else 'it may have run out of memory'}") from None

    def _stopped(self, why: str, place: Place) -> Mistake:
        if why == "integer":
            return too_large(place)
        what = {
            "instances": f"gives clingo more than {self._limit:,} instances",
            "size": f"takes clingo past {self._most_in_all:,} ground rules",
            "time": f"takes clingo past {self._seconds:,} seconds",
        }[why]
        higher = 10 * (self._limit if why == "instances" else max(self._limit, DEFAULT_LIMIT))
        help = f"bound it with `When` or a smaller domain, or raise the limit with --option limit={higher}"
        return Mistake("limit-exceeded", f"`{quoted(place)}` {what}", place, help)


@contextmanager
def solver(limit: int, place: Place) -> Iterator[Solver]:
    """For one program. `place` is blamed for a limit that is passed in no one rule."""
    worker = _idle.pop(os.getpid(), None)
    if worker is None or worker.poll() is not None:
        command, pipe = [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))], subprocess.PIPE
        paths = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        worker = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, text=True, env=os.environ | paths)
    try:
        yield Solver(worker, limit, place)
    except BaseException:
        _end(worker)
        raise
    if _idle.setdefault(os.getpid(), worker) is not worker:
        _end(worker)


def _end(worker: _Worker) -> None:
    with suppress(OSError), worker:
        worker.kill()


@atexit.register
def _end_the_idle_one() -> None:
    if worker := _idle.pop(os.getpid(), None):
        _end(worker)


def _as_tuples(value: Value) -> Value:
    return tuple(map(_as_tuples, value)) if isinstance(value, list) else value
