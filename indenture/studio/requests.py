"""The shapes of what the page sends."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field
from starlette.exceptions import HTTPException
from starlette.requests import Request

from indenture.frontend.decoding import MAX_FILE_BYTES

MAX_REQUEST_BYTES = 4 * MAX_FILE_BYTES

Name = Annotated[str, Field(pattern=r"^[^/\\\x00-\x1f]{1,200}$")]


class _Model(BaseModel):
    model_config = ConfigDict(extra="forbid")


class DraftBody(_Model):
    name: Name
    language: str
    text: str
    options: dict[str, str]
    is_the_file: bool


class FilledField(_Model):
    name: str
    kind: Literal["number", "time", "text", "words", "choice"]
    value: str


class DraftRequest(_Model):
    draft: DraftBody


class StepsRequest(DraftRequest):
    steps: list[str]


class PlayRequest(StepsRequest):
    offer: list[str | FilledField] | None = None


class ScenarioRequest(DraftRequest):
    scenario: str


class SaveRequest(_Model):
    text: str
    revision: str | None


REQUEST_MODELS: dict[str, type[DraftRequest]] = {
    "play": PlayRequest,
    "read_play": ScenarioRequest,
    "replay": StepsRequest,
}


async def body_of(request: Request) -> bytes:
    """Read a request's body. One that is too large is still read to its end, or a browser would miss the answer."""
    body = bytearray()
    async for chunk in request.stream():
        if len(body) <= MAX_REQUEST_BYTES:
            body += chunk
    if len(body) > MAX_REQUEST_BYTES:
        raise HTTPException(413, f"this is too large: a text or a scenario may have {MAX_FILE_BYTES:,} bytes")
    return bytes(body)
