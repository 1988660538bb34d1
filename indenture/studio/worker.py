"""The process that does a queue's jobs: one JSON line in, and lines of progress and then one answer out."""

import gc
import json
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

from indenture.api import IndentureError, MissingToolError, SourceError, UsageError
from indenture.frontend.interface.language import languages
from indenture.support.text import visible

from .backend.draft import Draft, Json
from .jobs import JOBS

_IN_THE_BACKGROUND = ("analysing", "testing")


def _function(job: str) -> Any:
    return getattr(import_module(f".backend.{JOBS[job].module}", __package__), job)


def _answer(request: Json, tell: Callable[[Json], None]) -> Json:
    draft = Draft(**request["draft"])
    job = request["job"]
    more = {"progress": lambda *counts: tell({"progress": counts})} if job == "verify" else {}
    try:
        return {"result": _function(job)(draft, **request["given"], **more)}
    except SourceError as failure:
        first = next(each for each in failure.diagnostics if each.severity == "error")
        return {
            "error": visible(first.message),
            "diagnostics": list(map(draft.diagnostic_as_json, failure.diagnostics)),
        }
    except (UsageError, MissingToolError) as failure:
        return {"error": visible(str(failure))}
    except Exception as failure:
        return {"error": visible(f"Indenture has a fault of its own ({type(failure).__name__}: {failure})")}


def _warm_up(queue: str) -> None:
    """Load the jobs and the parsers, so that the first keystroke does not wait for them."""
    for name, job in JOBS.items():
        if job.queue == queue:
            _function(name)
    if queue not in _IN_THE_BACKGROUND:
        for language in languages():
            with suppress(IndentureError):
                Draft("empty", language.name, "").compiled()


def _end_with(server: int) -> None:
    """Kill this process group once the server has gone, since nothing else could then stop a job."""
    while os.getppid() == server:
        time.sleep(1)
    os.killpg(0, signal.SIGKILL)


def main(queue: str) -> None:
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # Whatever else is printed must not be taken for an answer.

    def tell(message: Json) -> None:
        print(json.dumps(message), file=answers, flush=True)

    if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
        threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()
    if queue in _IN_THE_BACKGROUND and hasattr(os, "nice"):
        os.nice(10)
    _warm_up(queue)
    gc.freeze()  # Or each full collection would go through all that has been imported.
    with suppress(BrokenPipeError):
        for line in sys.stdin:
            tell(_answer(json.loads(line), tell))


if __name__ == "__main__":
    main(sys.argv[1])
