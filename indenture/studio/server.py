"""Listening on loopback, until the user stops it."""

import errno
import secrets
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn

from indenture.api import UsageError
from indenture.frontend.interface.language import language_of

from .backend.document import Document
from .bundle import built_page
from .guards import Guards
from .routes import Settings, application

HOST = "127.0.0.1"
USUAL_PORT = 8620  # A browser keeps drafts by port, so it is the same from one start to the next.


def serve(
    file: str | None,
    port: int | None,
    language: str | None,
    options: dict[str, str],
    deal: str | None,
    when_listening: Callable[[str], None],
) -> None:
    """Serve the studio until it is stopped. The token is in the address's fragment, which no browser sends."""
    if file is None and (language or options or deal):
        raise UsageError("--language, --option and --deal are about a FILE, so name one")
    document = None if file is None else Document.at(Path(file), language_of(Path(file), language).name)
    settings = Settings(built_page(), document, options, deal)
    token = secrets.token_urlsafe(32)
    with _listening(port) as listener:
        port = int(listener.getsockname()[1])
        config = uvicorn.Config(
            Guards(application(settings), port, token),
            loop="asyncio",
            ws="none",
            lifespan="on",
            log_level="critical",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=1,
        )
        when_listening(f"http://{HOST}:{port}/#token={token}")
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listening(port: int | None) -> socket.socket:
    try:
        listener = socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as failure:
        if port is None:
            return _listening(0)
        why = "it is in use" if failure.errno == errno.EADDRINUSE else "that is not allowed"
        raise UsageError(f"cannot listen on port {port}: {why}; choose another with --port") from None
    # Each connection inherits this. Without it, the second part of an answer waits some 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
