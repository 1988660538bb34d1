"""Running jobs in processes that can be stopped, since a text can ask for any amount of work."""

import asyncio
import json
import os
import signal
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Any

from .jobs import Job

_LONGEST_ANSWER = 2**26
_GRACE_SECONDS = 0.5  # For a job that nobody waits for any more. Letting it end is cheaper than a new process.
_KEYS = ("INDENTURE_PRIVATE_KEY", "INDENTURE_KEYSTORE_PASSWORD", "INDENTURE_RPC")


def _error(message: str) -> bytes:
    return f"{json.dumps({'error': message})}\n".encode()


class JobQueue:
    """Runs jobs one at a time, in order, in a worker process of its own."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._turn = asyncio.Lock()
        self._process: Process | None = None
        self._watch: asyncio.Task[None] | None = None  # The event loop would not keep it alive.

    async def start(self) -> Process:
        if self._process is None or self._process.returncode is not None:
            self._process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", f"{__package__}.worker", self._name),
                stdin=PIPE,
                stdout=PIPE,
                limit=_LONGEST_ANSWER,
                env={name: value for name, value in os.environ.items() if name not in _KEYS},
                start_new_session=True,
            )
        return self._process

    async def stop(self) -> None:
        """Kill the worker, with any solc or clingo that it has started."""
        process = self._process
        self._process = None
        if process is not None and process.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                if hasattr(os, "killpg"):
                    os.killpg(process.pid, signal.SIGKILL)
                else:
                    process.kill()
            await process.wait()

    async def answers(self, job: Job, request: dict[str, Any]) -> AsyncIterator[bytes]:
        """Run a job, and yield its JSON lines. The last has a `result` or an `error`."""
        await self._turn.acquire()
        lines = asyncio.Queue[bytes | None]()
        loop = asyncio.get_running_loop()
        exchange = asyncio.create_task(self._exchange(request, lines))
        self._watch = asyncio.create_task(self._watched(job, exchange, lines))
        try:
            while line := await lines.get():
                yield line
        finally:
            loop.call_later(_GRACE_SECONDS, exchange.cancel)

    async def _watched(self, job: Job, exchange: asyncio.Task[None], lines: asyncio.Queue[bytes | None]) -> None:
        """Time a job. Replace a worker that has not finished its answer, or the rest would pass for the next job's."""
        try:
            is_in_time = bool((await asyncio.wait([exchange], timeout=job.seconds))[0])
            if not is_in_time or exchange.cancelled() or exchange.exception():
                exchange.cancel()
                why = "failed, perhaps for lack of memory" if is_in_time else f"took over {job.seconds:g} seconds"
                lines.put_nowait(_error(f"{job.activity} {why}, and was stopped; the commands have no limit of time"))
                await self.stop()
        finally:
            lines.put_nowait(None)
            self._turn.release()

    async def _exchange(self, request: dict[str, Any], lines: asyncio.Queue[bytes | None]) -> None:
        process = await self.start()
        assert process.stdin is not None and process.stdout is not None
        process.stdin.write(f"{json.dumps(request)}\n".encode())
        await process.stdin.drain()
        while (line := await process.stdout.readline()).endswith(b"\n"):
            lines.put_nowait(line)
            if not line.startswith(b'{"progress"'):
                return
        raise OSError("the process has died")
