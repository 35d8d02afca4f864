"""The check that every request and socket passes before anything else sees it."""

from __future__ import annotations

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"
_HEADERS = {
    # Vue compiles its templates in the page, so scripts need 'unsafe-eval'.
    "content-security-policy": "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; "
    "frame-ancestors 'none'; form-action 'self'; base-uri 'self'",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
}
_FORBIDDEN = "Forbidden. Open the whole address that 'ratespec serve' printed, with its token."


class Guard:
    """Lets through what carries the token, and comes from the server's own host and origin."""

    def __init__(self, app: ASGIApp, token: str, port: int, most_bytes: int) -> None:
        self.app, self._token, self._most_bytes = app, token, most_bytes
        names = (LOOPBACK, "localhost")
        self._hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())
        self._cookie = f"ratespec-{port}"  # browsers share cookies between a host's ports

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        request = HTTPConnection(scope)
        in_address = self._is_token(request.query_params.get("token"))
        if refusal := self._refusal(request, in_address):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close"})  # before a handshake, this is 403
            return await refusal(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if in_address:
                    cookie = f"{self._cookie}={self._token}; Path=/; HttpOnly; SameSite=Strict"
                    headers.append("set-cookie", cookie)
            await send(message)

        await self.app(scope, receive, send_with_headers)

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(errors="replace"), self._token.encode())

    def _refusal(self, request: HTTPConnection, in_address: bool) -> PlainTextResponse | None:
        headers = request.headers
        host = headers.get("host", "")
        # A page on another port gets the cookie sent too, and its links and images name no origin.
        is_own_page = headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        in_cookie = is_own_page and self._is_token(request.cookies.get(self._cookie))
        is_own_origin = all(origin == f"http://{host}" for origin in headers.getlist("origin"))
        if not (host in self._hosts and is_own_origin and (in_address or in_cookie)):
            return PlainTextResponse(_FORBIDDEN, 403)
        if "transfer-encoding" in headers:
            return PlainTextResponse("A request must state its length.", 411)
        if int(headers.get("content-length", 0)) > self._most_bytes:
            return PlainTextResponse("That is more than an upload may hold.", 413)
        return None
