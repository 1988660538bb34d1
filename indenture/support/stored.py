"""Reading the JSON files that Indenture writes for later: deployment records and audit bundles."""

import json
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from .diagnostics import UsageError
from .nesting import MAX_NESTING, too_deep_at
from .text import shortened

Stored = TypeVar("Stored", bound=BaseModel)

MAX_STORED_BYTES = 2**25


def damaged(path: Path, kind: str, why: str) -> UsageError:
    return UsageError(f"{path} is not a whole {kind}: {why}")


def read_stored(path: Path, shape: type[Stored], kind: str, own_key: str, latest_format: int) -> Stored:
    """Read a file of any format up to the latest. `own_key` tells it from Indenture's other kinds of file."""
    data = read_json(path, kind)
    if not isinstance(data, dict) or type(data.get("format")) is not int or own_key not in data:
        raise UsageError(f"{path} is not {'an' if kind[0] in 'aeiou' else 'a'} {kind}")
    if data["format"] < 1:
        raise damaged(path, kind, "`format` is malformed")
    if data["format"] > latest_format:
        raise UsageError(f"{path} has format {data['format']}, which needs a later release of Indenture")
    try:
        return shape.model_validate(data)
    except ValidationError as failure:
        error = failure.errors()[0]
        key = shortened(".".join(map(str, error["loc"])))
        raise damaged(path, kind, f"`{key}` is {'missing' if error['type'] == 'missing' else 'malformed'}") from None


def read_bytes(path: Path, kind: str) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_STORED_BYTES + 1)
    except (OSError, ValueError) as failure:
        raise UsageError(f"cannot read {path}: {getattr(failure, 'strerror', failure)}") from None
    if len(content) > MAX_STORED_BYTES:
        raise damaged(path, kind, f"it is larger than the limit of {MAX_STORED_BYTES:,} bytes")
    return content


def read_json(path: Path, kind: str) -> Any:
    content = read_bytes(path, kind)
    try:
        text = content.decode(json.detect_encoding(content))
        if too_deep_at(text) is not None:
            raise damaged(path, kind, f"it is nested more than {MAX_NESTING} deep")
        return json.loads(text)
    except json.JSONDecodeError as failure:
        raise damaged(path, kind, f"it is not JSON at line {failure.lineno}, column {failure.colno}") from None
    except ValueError:
        raise damaged(path, kind, "it is not JSON in Unicode") from None
