"""How many faults planted in the lowerings `verify` finds. `mutation.py` runs this.

Each fault is tried on one contract, drawn from those whose IR it changes, since a user verifies one contract and not
many. If `verify` finds nothing there, a larger search on that contract decides whether there was anything to find.
"""

import multiprocessing
import pkgutil
import resource
import signal
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from enum import Enum
from functools import partial
from importlib import import_module
from pathlib import Path
from random import Random
from unittest.mock import patch

from lowering_behaviour import behaviour_difference, is_same_ir, without_bytecode
from lowering_subjects import Subject, lowering_subjects
from measuring import verdict
from python_mutants import PythonMutant, UnplantableError, planted, python_mutants

from indenture.driver.compilation import Compilation
from indenture.verify import campaign, comparison

TARGET = 0.9
SHARED = "shared"
# The modules and packages of each group. All but the last group are named after their language.
GROUPS = {
    "stipula": ("frontend.stipula.lower", "frontend.stipula.expressions"),
    "conveyance": ("frontend.conveyance.lowering",),
    "l4": ("frontend.l4.lowering",),
    "eflint": ("frontend.eflint.lowering",),
    SHARED: ("frontend.literals", "ir.values", "ir.walk", "ir.linearity", "ir.kinds", "driver.deals.deal"),
}
DEFAULT_RUNS = 200  # Those of `verify`.
SEARCH_FACTOR = 5  # The search for a change of behaviour makes this many times as many.

# A fault can make a loop endless. These limits are on processor time, so a busy machine changes no result.
_SECONDS_TO_LOWER = 3
_SECONDS_TO_VERIFY = 120
_MAX_BYTES = 4 * 2**30
_FORK = multiprocessing.get_context("fork")

Originals = list[tuple[Subject, Compilation]]


class Fate(Enum):
    SAME_IR = "same IR"
    REFUSED = "refused"  # The lowering or `verify` crashes or never ends, or the validator refuses the IR.
    NO_DIFFERENCE = "no difference seen"
    FOUND = "found"
    SURVIVED = "survived"
    FALSE_ALARM = "false alarm"


@dataclass(frozen=True)
class Result:
    fate: Fate
    detail: str = ""


class _OutOfTime(BaseException):
    """No handler in the product catches this."""


@contextmanager
def _time_limit(seconds: int) -> Iterator[None]:
    def stop(*_: object) -> None:
        raise _OutOfTime

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


# One fault


def verify_without_an_evm(compilation: Compilation, seed: int) -> campaign.Tally:
    """Run `verify`'s own campaign with its default settings, on the source and the simulator alone.

    The simulator and the bytecode share a fault in a lowering, so solc and the EVM would add only time. So would
    shrinking what is found.
    """
    with (
        patch.object(comparison.Subject, "engine", lambda *_: _NoEngine()),
        patch.object(campaign, "Comparison", lambda subject, _, counts: comparison.Comparison(subject, None, counts)),
        patch.object(campaign, "shrink", lambda _subject, difference, _evm: difference),
    ):
        return campaign.verify(without_bytecode(compilation), campaign.Plan(DEFAULT_RUNS, seed, evm="none"))


class _NoEngine:
    def snapshot(self) -> None: ...

    def rewind(self, snapshot: None) -> None: ...


def _fails(tally: campaign.Tally) -> bool:
    return tally.difference is not None or tally.never_started is not None


def _is_a_false_alarm(found: campaign.Tally, original: Compilation, seed: int) -> bool:
    """True if `verify` fails without the fault too. The steps that it found are tried first, which is quicker."""
    if found.difference is not None:
        with suppress(Exception):  # The steps were made for another IR, and may not fit this one.
            if comparison.replay(without_bytecode(original), found.difference.steps, None) is None:
                return False
    return _fails(verify_without_an_evm(original, seed))


def try_fault(mutant: PythonMutant, originals: Originals, seed: int) -> Result:
    """Try a fault on the first of these subjects that still compiles, and to another IR."""
    _import_what_verify_needs(originals)
    with planted(mutant):
        changed = _first_with_another_ir(originals)
        if isinstance(changed, Result):
            return changed
        subject, original, mutated = changed
        try:
            with _time_limit(_SECONDS_TO_VERIFY):
                tally = verify_without_an_evm(mutated, seed)
        except (Exception, _OutOfTime) as crash:
            return Result(Fate.REFUSED, f"{subject.name}: verify stops with {crash!r}")

    # `verify` ran with the fault in place, as a user's would. The rest runs without it.
    if _fails(tally):
        return Result(Fate.FALSE_ALARM if _is_a_false_alarm(tally, original, seed) else Fate.FOUND, subject.name)
    difference = _search(subject, original, mutated, seed)
    if difference is None:
        return Result(Fate.NO_DIFFERENCE, subject.name)
    return Result(Fate.SURVIVED, f"{subject.name}: {difference}")


def _import_what_verify_needs(originals: Originals) -> None:
    """A module that is first imported while a constant is wrong keeps the wrong value after the fault is gone."""
    for original in {compilation.language.name: compilation for _, compilation in originals}.values():
        without_bytecode(original)


def _first_with_another_ir(originals: Originals) -> tuple[Subject, Compilation, Compilation] | Result:
    """Give the subject with both its compilations or, if there is none, the fault's fate."""
    result = Result(Fate.SAME_IR)
    for subject, original in originals:
        try:
            with _time_limit(_SECONDS_TO_LOWER):
                mutated = subject.compile()
        except _OutOfTime:
            return Result(Fate.REFUSED, f"{subject.name}: the lowering does not end")
        except Exception as error:
            result = Result(Fate.REFUSED, f"{subject.name}: {type(error).__name__}")
            continue
        if not is_same_ir(original.contract, mutated.contract):
            return subject, original, mutated
    return result


def _search(subject: Subject, original: Compilation, mutated: Compilation, seed: int) -> str | None:
    """The original IR never crashes the simulator, so a mutated IR that does behaves differently."""
    try:
        with _time_limit(SEARCH_FACTOR * _SECONDS_TO_VERIFY):
            return behaviour_difference(original, mutated, subject.scenarios, SEARCH_FACTOR * DEFAULT_RUNS, seed)
    except (Exception, _OutOfTime) as crash:
        return f"the search stops with {crash!r}"


# All faults

_originals: Originals = []  # The workers are forked, and inherit these.


def _try_in_a_child(group: str, mutant: PythonMutant, seed: int) -> Result:
    """Give each fault a process of its own, so that nothing it does is left behind for the next."""
    originals = [pair for pair in _originals if group in (SHARED, pair[1].language.name)]
    Random(f"{seed} {mutant}").shuffle(originals)
    receiver, sender = _FORK.Pipe(duplex=False)

    def work() -> None:
        with suppress(ValueError):  # macOS has no such limit.
            resource.setrlimit(resource.RLIMIT_AS, (_MAX_BYTES, _MAX_BYTES))
        try:
            sender.send(try_fault(mutant, originals, seed))
        except UnplantableError as error:
            sender.send(Result(Fate.REFUSED, str(error)))

    child = _FORK.Process(target=work)
    child.start()
    sender.close()
    try:
        result: Result = receiver.recv()
    except EOFError:
        result = Result(Fate.REFUSED, "the process dies")
    child.join()
    return result


def mutants_of(group: str) -> list[PythonMutant]:
    modules = []
    for name in GROUPS[group]:
        module = import_module(f"indenture.{name}")
        modules.append(module.__name__)
        if hasattr(module, "__path__"):
            modules += [found.name for found in pkgutil.walk_packages(module.__path__, f"{module.__name__}.")]
    return [mutant for module in modules for mutant in python_mutants(module)]


def measure_lowering_faults(groups: Sequence[str], faults: int, seed: int, jobs: int, verbose: bool) -> bool:
    """Plant a sample of faults in each group, and print what becomes of them. True if the target is met."""
    possible = {group: mutants_of(group) for group in groups}
    fates: dict[str, Counter[Fate]] = {group: Counter() for group in groups}
    with tempfile.TemporaryDirectory() as folder:
        subjects = lowering_subjects(seed, Path(folder))
        _originals[:] = [(each, each.compile()) for each in subjects if {SHARED, each.settings.language} & set(groups)]
        with ProcessPoolExecutor(jobs, _FORK) as pool:
            for group, mutants in possible.items():
                # Much of the shared code is for other stages, so fewer of its faults change an IR.
                size = 3 * faults if group == SHARED else faults
                chosen = Random(f"{seed} {group}").sample(mutants, min(size, len(mutants)))
                results = pool.map(partial(_try_in_a_child, group, seed=seed), chosen)
                for mutant, result in zip(chosen, results, strict=True):
                    fates[group][result.fate] += 1
                    if verbose or result.fate in (Fate.SURVIVED, Fate.FALSE_ALARM):
                        print(f"{result.fate.value}: {mutant}\n    {result.detail}".rstrip(), flush=True)
    return _summary(fates, {group: len(mutants) for group, mutants in possible.items()})


def _summary(fates: Mapping[str, Counter[Fate]], possible: Mapping[str, int]) -> bool:
    headings = ("possible", "planted", "same IR", "refused", "no difference seen", "changed behaviour", "found")
    total = sum(fates.values(), Counter[Fate]())
    print(" " * 10, *headings, sep="  ")
    for group, counts in (*fates.items(), ("all", total)):
        row = (
            possible.get(group, sum(possible.values())),
            counts.total(),
            counts[Fate.SAME_IR],
            counts[Fate.REFUSED],
            counts[Fate.NO_DIFFERENCE],
            counts[Fate.FOUND] + counts[Fate.SURVIVED],
            counts[Fate.FOUND],
        )
        print(
            f"{group:10}", *(f"{count:{len(heading)}}" for count, heading in zip(row, headings, strict=True)), sep="  "
        )
    found = total[Fate.FOUND]
    changed = found + total[Fate.SURVIVED]
    share = found / changed if changed else 0
    summary = f"lowerings: {found} of the {changed} that change behaviour found, {share:.1%} (at least {TARGET:.0%})"
    alarms = total[Fate.FALSE_ALARM]
    is_sound = verdict(f"lowerings: {alarms} of the failures remain without the fault (none may)", alarms == 0)
    return verdict(summary, share >= TARGET) and is_sound
