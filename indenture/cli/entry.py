"""The entry point: whatever happens, it prints a message and returns an exit code."""

import gc
import os
import sys
from contextlib import suppress
from itertools import takewhile

import click

from indenture import api
from indenture.support.text import without_secrets

from .commands import indenture
from .output import Exit, Output

# A long file becomes many small objects that all stay alive, and the collector would go through them again and again.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def answer(argv: list[str] | None) -> int:
    arguments = sys.argv[1:] if argv is None else list(argv)
    # Known before the arguments are parsed, so that wrong usage is answered in JSON too.
    output = Output(as_json="--json" in takewhile(lambda argument: argument != "--", arguments))
    thresholds = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        code = _dispatch(arguments, output)
        sys.stdout.flush()
    except OSError as failure:
        return _lost_output(failure)
    finally:
        gc.set_threshold(*thresholds)
    return int(code)


def _dispatch(arguments: list[str], output: Output) -> int:
    try:
        with indenture.make_context("indenture", arguments, obj=output) as context:
            return int(indenture.invoke(context))
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.UsageError as wrong:
        command = wrong.ctx.command_path if wrong.ctx else "indenture"
        return output.failure("usage", f"{without_secrets(wrong.format_message())} See `{command} --help`.", Exit.USAGE)
    except api.SourceError as failure:
        output.report(api.CheckResult(diagnostics=failure.diagnostics).to_json(), failure.diagnostics)
        return Exit.FAILED
    except api.UsageError as failure:
        return output.failure("usage", without_secrets(str(failure)), Exit.USAGE)
    except api.ChainError as failure:
        return output.failure("chain", str(failure), Exit.MISSING)
    except api.MissingToolError as failure:
        return output.failure("missing-tool", str(failure), Exit.MISSING)
    except (KeyboardInterrupt, click.Abort):
        return output.failure("interrupted", "interrupted", Exit.INTERRUPTED)
    except Exception as failure:
        if isinstance(failure, BrokenPipeError) or os.environ.get("INDENTURE_TRACEBACK"):
            raise
        message = (
            f"Indenture has a fault of its own ({type(failure).__name__}: {failure}). "
            "Please report it, with the output of this command under INDENTURE_TRACEBACK=1."
        )
        return output.failure("internal", message, Exit.INTERNAL)


def _lost_output(failure: OSError) -> Exit:
    """A reader that has left, as `head` does, or a full disk."""
    with suppress(OSError, ValueError):
        if not isinstance(failure, BrokenPipeError):
            print(f"error: cannot write the output: {failure.strerror}", file=sys.stderr)
        # Python flushes standard output again as it exits, and would print the failure.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return Exit.USAGE
