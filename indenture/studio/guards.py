"""What every request must be, and what every answer says about itself."""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'nonce-{nonce}'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def refusal(status: int, message: str) -> JSONResponse:
    return JSONResponse({"error": message}, status)


class Guards:
    """Checks each request's host, origin and token.

    Any web page can send requests to loopback, and a name that it controls can be made to lead there.
    """

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app = app
        self._authorization = f"Bearer {token}".encode()
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        scope["nonce"] = secrets.token_urlsafe(16)  # The editor makes its own style sheet.

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                policy = {"Content-Security-Policy": _POLICY.format(nonce=scope["nonce"])}
                MutableHeaders(scope=message).update(_HEADERS | policy)
            await send(message)

        return await (self._refusal(scope) or self._app)(scope, receive, with_headers)

    def _refusal(self, scope: Scope) -> JSONResponse | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        if host not in self._hosts:
            return refusal(403, "the studio answers only at 127.0.0.1 or localhost, on its own port")
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return refusal(403, "the studio answers only its own page")
        given = headers.get("authorization", "").encode()
        if scope["path"].startswith("/api") and not secrets.compare_digest(given, self._authorization):
            return refusal(401, "this page has no valid token; open the address that `indenture studio` printed")
        return None
