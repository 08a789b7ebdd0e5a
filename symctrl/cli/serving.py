"""`symctrl serve`."""

import threading
import webbrowser
from collections.abc import Sequence
from importlib.util import find_spec

from symctrl.cli import console, options
from symctrl.cli.parser import Parser
from symctrl.errors import SymctrlError

_PORT = 8642
_SECONDS = 30.0


def serve(arguments: Sequence[str]) -> int:
    parser = Parser("serve", "Open a page in the browser that solves, checks and sets practice problems.")
    parser.add_argument("--port", type=int, metavar="N", help=f"default {_PORT}, or a free one if that is taken")
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")
    parser.add_argument(
        "--host", default="127.0.0.1", metavar="ADDRESS", help="default 127.0.0.1, which is for this machine alone"
    )
    options.add_timeout(parser, "for each problem", _SECONDS)
    parsed = parser.read(arguments)
    port = _PORT if parsed["port"] is None else parsed["port"]
    if not 0 <= port < 2**16:
        raise SymctrlError("--port must be a whole number from 0 to 65535.")
    if not parsed["host"].strip():
        raise SymctrlError("--host is empty. Give an address, such as 0.0.0.0 for all of this machine's.")
    if missing := [name for name in ("starlette", "uvicorn") if find_spec(name) is None]:
        raise SymctrlError(
            f'The page needs {" and ".join(missing)}. In symctrl\'s folder, install the extra web: pip install ".[web]"'
        )
    from symctrl.web import server

    def ready(address: str, local: bool) -> None:
        if not local:
            console.warn(f"Whoever can reach this machine at {parsed['host']} can use the page; it has no password.")
        console.show(f"symctrl is at {address} (Ctrl+C stops it)")
        if not parsed["no_browser"]:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    server.serve(server.listen(parsed["host"], port, parsed["port"] is None), parsed["timeout"], ready)
    return 0
