"""Writing a command's output files."""

from collections.abc import Mapping
from pathlib import Path

from indenture.support.diagnostics import UsageError
from indenture.support.files import write_atomically


def write_outputs(files: Mapping[Path, bytes]) -> None:
    """Write the files atomically. Raises UsageError if one cannot be written."""
    try:
        write_atomically(files)
    except (OSError, ValueError) as failure:
        reason = failure.strerror if isinstance(failure, OSError) else failure
        raise UsageError(f"cannot write to {next(iter(files)).parent}: {reason}") from None
