"""Keeps other sites out: they may neither send requests here, nor put content into the page."""

import ipaddress
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    # Figures carry their styles inline.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def is_loopback(name: str) -> bool:
    try:
        return name == "localhost" or ipaddress.ip_address(name).is_loopback
    except ValueError:
        return False


def _place(url: str) -> tuple[str, int | None] | None:
    """A host's name and port. All names of this machine count as one."""
    try:
        parts = urlsplit(url)
        name, port = parts.hostname, parts.port
    except ValueError:
        return None
    if not name or "@" in parts.netloc or parts.scheme not in ("http", "https"):
        return None
    return "localhost" if is_loopback(name) else name, port


def refusal(host: str, origin: str | None, local: bool) -> str | None:
    """A foreign Host is how a site reaches a local server under the site's own name."""
    place = _place(f"http://{host}")
    if place is None or (local and place[0] != "localhost"):
        return "The Host header does not name this machine. Open the page as localhost or 127.0.0.1."
    if origin is not None and _place(origin) != place:
        return "The Origin header names another site, and only symctrl's own page may send requests."
    return None


class Guard:
    def __init__(self, app: ASGIApp, local: bool) -> None:
        self.app, self.local = app, local

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        headers = Headers(scope=scope)
        reason = refusal(headers.get("host", ""), headers.get("origin"), self.local)
        await (JSONResponse({"error": reason}, 403) if reason else self.app)(scope, receive, with_headers)
