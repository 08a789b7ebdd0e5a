"""The routes. Those under /api are public; those under /page serve the page alone, and change with it."""

import asyncio
import json
from collections.abc import Awaitable, Callable
from functools import partial
from importlib.resources import files
from typing import Any

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp

from symctrl.errors import SymctrlError
from symctrl.render import pdf
from symctrl.web import api, forms, page
from symctrl.web.guard import Guard
from symctrl.web.pool import Pool, Unavailable
from symctrl.web.query import Keys, Query, read_query
from symctrl.workers import Failure

REQUEST_BYTES = 1_000_000
_READING_SECONDS = 5.0
_TEX_RUNS = 2
_STATUSES = {"refused": 400, "time": 422, "memory": 422, "fault": 500}
_MEDIA = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_JOBS: dict[str, tuple[Callable[[Query], Any], Keys]] = {
    "/api/solve": (api.solved, api.PROBLEM),
    "/api/check": (api.checked, api.ATTEMPT),
    "/page/read": (page.reading, page.PROBLEM),
    "/page/solve": (page.solution, page.PROBLEM),
    "/page/figures": (page.figures, page.PROBLEM),
    "/page/latex": (page.step_latex, page.STEP),
    "/page/check": (page.marks, page.ATTEMPT),
    "/page/practice": (page.exercise, page.EXERCISE),
}


def application(pool: Pool, local: bool) -> ASGIApp:
    routes = [Route(path, partial(_answer, pool, *job), methods=["POST"]) for path, job in _JOBS.items()]
    routes.append(Route("/page/download", partial(_download, pool, asyncio.Semaphore(_TEX_RUNS)), methods=["POST"]))
    routes += [Route(path, _constant(*content)) for path, content in _contents().items()]
    handlers = dict.fromkeys((HTTPException, SymctrlError, Unavailable, ClientDisconnect), _refusal)
    return Guard(Starlette(routes=routes, exception_handlers=handlers), local)


def _contents() -> dict[str, tuple[bytes, str]]:
    """All that GET can fetch. It is read once, so no request leads to a file."""
    found = {f"/static/{file.name}": file for file in files(__package__).joinpath("static").iterdir()}
    found |= {"/": found.pop("/static/index.html"), "/static/document.css": files("symctrl.render") / "page.css"}
    contents = {
        path: (file.read_bytes(), _MEDIA[ending])
        for path, file in found.items()
        if (ending := file.name.rpartition(".")[2]) in _MEDIA
    }
    tasks = {"topics": forms.topics(), "pdf": pdf.installed_engine() is not None}
    return contents | {"/page/tasks": (json.dumps(tasks).encode(), "application/json")}


def _constant(content: bytes, media: str) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        return Response(content, media_type=media)

    return endpoint


async def _answer(pool: Pool, job: Callable[[Query], Any], keys: Keys, request: Request) -> Response:
    result = await _run(pool, job, read_query(await _body(request), keys), request)
    text = result if isinstance(result, str) else json.dumps(result)
    return Response(text.encode("utf-8", "replace"), media_type="application/json")


async def _download(pool: Pool, tex_turns: asyncio.Semaphore, request: Request) -> Response:
    query = read_query(await _body(request), page.DOWNLOAD)
    text = await _run(pool, page.file_text, query, request)
    if query["format"] != "pdf":
        return Response(text.encode("utf-8", "replace"), media_type="application/octet-stream")
    async with tex_turns:  # TeX has a limit of its own, and would outlive a worker that is ended
        return Response((await asyncio.to_thread(pdf.compile_latex, text))[0], media_type="application/pdf")


async def _run(pool: Pool, job: Callable[[Query], Any], query: Query, request: Request) -> Any:
    seconds = min(pool.seconds, _READING_SECONDS) if job is page.reading else pool.seconds
    result = await pool.run(job, query, seconds, request.is_disconnected)
    if not isinstance(result, Failure):
        return result
    if result.kind == "time" and job is page.reading:
        raise HTTPException(422, "This is too large to read while you type.")
    raise HTTPException(_STATUSES[result.kind], result.reason)


async def _body(request: Request) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if max(len(body), int(request.headers.get("content-length", 0))) > REQUEST_BYTES:
            raise HTTPException(413, f"The request is over the limit of {REQUEST_BYTES} bytes.")
    return bytes(body)


async def _refusal(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return Response(json.dumps({"error": error.detail}), error.status_code, error.headers, "application/json")
    status = 503 if isinstance(error, Unavailable) else 400
    return Response(json.dumps({"error": str(error)}), status, media_type="application/json")
