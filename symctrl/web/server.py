"""Listening on a port, until interrupted."""

import errno
import socket
from collections.abc import Callable
from contextlib import suppress

import uvicorn

from symctrl.errors import SymctrlError
from symctrl.web.app import application
from symctrl.web.guard import is_loopback
from symctrl.web.pool import Pool


def listen(host: str, port: int, or_any_port: bool) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, UnicodeError, TypeError) as error:
        if getattr(error, "errno", None) != errno.EADDRINUSE:
            reason = str(getattr(error, "strerror", error)).partition(" (while")[0]
            raise SymctrlError(f"Cannot listen on {host}, port {port}: {reason}.") from None
        if or_any_port:
            return listen(host, 0, False)
        raise SymctrlError(f"Port {port} is in use. Choose another with --port.") from None


def serve(listener: socket.socket, seconds: float, ready: Callable[[str, bool], None]) -> None:
    """`ready` is told the page's address, and whether it is for this machine alone."""
    host, port = listener.getsockname()[:2]
    local = is_loopback(host)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or a body waits 40 ms behind its headers
    name = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    with listener, Pool(seconds) as pool, suppress(KeyboardInterrupt):
        config = uvicorn.Config(
            application(pool, local),
            lifespan="off",
            log_level="warning",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=5,
        )
        server = uvicorn.Server(config)
        pool.closing = lambda: server.should_exit
        ready(f"http://{name}:{port}/", local)
        server.run([listener])
