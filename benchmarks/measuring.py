"""Time and peak memory of a fresh process, for the benchmarks in this folder."""

import compileall
import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

INDENTURE = str(Path(sys.executable).with_name("indenture"))


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:7.3f} s {self.megabytes:6.1f} MB"


def measure(command: Sequence[str], repeats: int = 7, environment: Mapping[str, str] | None = None) -> Cost:
    """The median time and the greatest peak memory of some runs, each of which must succeed."""
    _compile_bytecode()
    costs = [_once(command, {**os.environ, **(environment or {})}) for _ in range(repeats)]
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


@cache
def _compile_bytecode() -> None:
    """As installing does. A checkout has none where PYTHONDONTWRITEBYTECODE is set."""
    for package in Path(__file__).resolve().parents[1].glob("*/__init__.py"):
        compileall.compile_dir(package.parent, quiet=2)


def _once(command: Sequence[str], environment: Mapping[str, str]) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(command)} exited with {process.returncode}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def machine() -> str:
    return f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"


def verdict(target: str, met: bool) -> bool:
    print(f"{'met   ' if met else 'MISSED'} {target}")
    return met
