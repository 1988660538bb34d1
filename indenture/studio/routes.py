"""The routes. They serve the page alone, and may change in any release."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response, StreamingResponse
from starlette.routing import Route

from indenture import api
from indenture.frontend.interface.language import Language, languages
from indenture.support.files import sha256
from indenture.support.text import visible

from .backend.document import ChangedOnDisk, Document, opened
from .bundle import ASSETS
from .guards import refusal
from .job_queue import JobQueue
from .jobs import JOBS
from .requests import REQUEST_MODELS, DraftRequest, SaveRequest, body_of

_FIRST_EXAMPLE = "rental"


@dataclass(frozen=True)
class Settings:
    page: Path  # The folder of the built page.
    document: Document | None
    options: dict[str, str]
    deal: str | None


class _Studio:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.queues = {job.queue: JobQueue(job.queue) for job in JOBS.values()}

    @asynccontextmanager
    async def lifespan(self, _app: Starlette) -> AsyncIterator[None]:
        try:
            for name in ("checking", "playing"):
                await self.queues[name].start()
            yield
        finally:
            for queue in self.queues.values():
                await queue.stop()

    async def page(self, request: Request) -> Response:
        html = (self.settings.page / "index.html").read_text("utf-8")
        return HTMLResponse(html.replace("NONCE", request.scope["nonce"]))

    async def asset(self, request: Request) -> Response:
        if (name := request.path_params["name"]) not in ASSETS:
            raise HTTPException(404)
        return FileResponse(self.settings.page / name, media_type=ASSETS[name])

    async def start(self, _request: Request) -> Response:
        document = self.settings.document
        file = document and {
            "id": sha256(bytes(document.path))[:16],
            "name": document.name,
            "options": self.settings.options,
        }
        in_menu = sorted(languages(), key=lambda each: each.highlighting.menu_order)
        examples = api.examples()
        return JSONResponse(
            {
                "file": file,
                "extensions": {ending: each.name for each in in_menu for ending in each.extensions},
                "languages": [_language(each) for each in in_menu],
                "examples": [_example(each) for each in examples],
                "first_example": next(each.file.name for each in examples if each.name == _FIRST_EXAMPLE),
            }
        )

    async def file(self, request: Request) -> Response:
        if (document := self.settings.document) is None:
            raise HTTPException(404, "the studio was started with no file, so it writes none")
        if request.method != "PUT":
            return JSONResponse(document.read())
        saving = SaveRequest.model_validate_json(await body_of(request))
        return JSONResponse(document.save(saving.text, saving.revision))

    async def decode(self, request: Request) -> Response:
        return JSONResponse(opened(request.query_params.get("name", ""), await body_of(request)))

    async def job(self, request: Request) -> Response:
        if (name := request.path_params["name"]) not in JOBS:
            raise HTTPException(404)
        given = REQUEST_MODELS.get(name, DraftRequest).model_validate_json(await body_of(request)).model_dump()
        draft = given.pop("draft")
        document = self.settings.document
        if draft.pop("is_the_file") and document:  # Where a copy of another file came from is not known.
            draft |= {"deal": self.settings.deal, "folder": str(document.folder)}
        answers = self.queues[JOBS[name].queue].answers(JOBS[name], {"job": name, "draft": draft, "given": given})
        return StreamingResponse(answers, media_type="application/x-ndjson")


def _language(language: Language) -> dict[str, object]:
    return {
        "name": language.name,
        "title": language.title,
        "extensions": language.extensions,
        "highlighting": asdict(language.highlighting),
    }


def _example(example: api.Example) -> dict[str, object]:
    scenarios = {each.stem: each.read_text("utf-8") for each in example.scenarios}
    return opened(example.file.name, example.file.read_bytes()) | {"summary": example.summary, "scenarios": scenarios}


def _error_response(_request: Request, failure: Exception) -> Response:
    if isinstance(failure, HTTPException):
        return refusal(failure.status_code, failure.detail)
    if isinstance(failure, ValidationError):
        first = failure.errors()[0]
        return refusal(400, visible(f"this request is malformed: {'.'.join(map(str, first['loc']))}: {first['msg']}"))
    return refusal(409 if isinstance(failure, ChangedOnDisk) else 400, visible(str(failure)))


def application(settings: Settings) -> Starlette:
    studio = _Studio(settings)
    routes = [
        Route("/", studio.page),
        Route("/api/start", studio.start),
        Route("/api/file", studio.file, methods=["GET", "PUT"]),
        Route("/api/decode", studio.decode, methods=["POST"]),
        Route("/api/jobs/{name}", studio.job, methods=["POST"]),
        Route("/{name}", studio.asset),
    ]
    expected = (HTTPException, ValidationError, ClientDisconnect, api.IndentureError)
    return Starlette(
        routes=routes, lifespan=studio.lifespan, exception_handlers=dict.fromkeys(expected, _error_response)
    )
