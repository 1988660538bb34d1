"""The shapes of what the page sends."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field
from starlette.exceptions import HTTPException
from starlette.requests import Request

from indenture.frontend.decoding import MAX_FILE_BYTES

MAX_REQUEST_BYTES = 4 * MAX_FILE_BYTES

Name = Annotated[str, Field(pattern=r"^[^/\\\x00-\x1f]{1,200}$")]


class _Shape(BaseModel):
    model_config = ConfigDict(extra="forbid")


class SentDraft(_Shape):
    name: Name
    language: str
    text: str
    options: dict[str, str]
    is_the_file: bool


class Filled(_Shape):
    name: str
    kind: Literal["number", "time", "text", "words", "choice"]
    value: str


class OfADraft(_Shape):
    draft: SentDraft


class OfSteps(OfADraft):
    steps: list[str]


class OfAPlay(OfSteps):
    offer: list[str | Filled] | None = None


class OfAScenario(OfADraft):
    scenario: str


class Saving(_Shape):
    text: str
    revision: str | None


SHAPES: dict[str, type[OfADraft]] = {"play": OfAPlay, "read_play": OfAScenario, "replay": OfSteps}


async def body_of(request: Request) -> bytes:
    """The rest of one that is too large is read and dropped, or a browser would not get to see the answer."""
    body = bytearray()
    async for chunk in request.stream():
        body += chunk if len(body) <= MAX_REQUEST_BYTES else b""
    if len(body) > MAX_REQUEST_BYTES:
        raise HTTPException(413, f"this is too large: a text or a scenario may have {MAX_FILE_BYTES:,} bytes")
    return bytes(body)
