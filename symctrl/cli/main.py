"""The `symctrl` command: finds the subcommand, and turns refusals into messages and exit statuses."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from symctrl import __version__
from symctrl.cli import console
from symctrl.errors import SymctrlError, suggestion
from symctrl.tasks import catalog

_COMMANDS = {
    "check": "checking",
    "sheet": "sheets",
    "mark": "marking",
    "table": "tables",
    "practice": "practising",
    "serve": "serving",
}
_OBJECTS_OF_THE_IMPORTS = 300_000
_BAD_INPUT, _FAULT, _INTERRUPTED = 2, 70, 130


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:  # the process is ours, and nearly all that its imports make stays to the end
        gc.set_threshold(_OBJECTS_OF_THE_IMPORTS)
        atexit.register(gc.freeze)
    try:
        return _run(list(sys.argv[1:] if arguments is None else arguments))
    except SymctrlError as error:
        console.warn(str(error))
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        console.warn(
            f"This is a fault in symctrl, not in your input ({type(error).__name__}: {error}). Please report it, "
            "with the command."
        )
        return _FAULT


def _run(arguments: list[str]) -> int:
    if arguments[:1] == ["help"]:
        arguments = [*arguments[1:2], "--help"]
    command, *rest = arguments or ["--help"]
    if command in ("-h", "--help"):
        console.show(import_module("symctrl.cli.overview").overview())
        return 0
    if command in ("-V", "--version"):
        console.show(f"symctrl {__version__}")
        return 0
    if command in _COMMANDS:
        return int(getattr(import_module(f"symctrl.cli.{_COMMANDS[command]}"), command)(rest))
    name = command.lower().replace("-", "_")
    if name not in catalog.NAMES:
        if rest and rest[0] in catalog.NAMES and not suggestion(name, ("check", "practice")):
            raise SymctrlError(f"There is no command {command[:60]!r}. Begin with the task: symctrl {rest[0]} ...")
        hint = suggestion(name, [*catalog.NAMES, *_COMMANDS]) or " See symctrl --help."
        raise SymctrlError(f"There is no task {command[:60]!r}.{hint}")
    if rest in (["-h"], ["--help"]):
        listing = import_module("symctrl.cli.listing").stored()[name]  # from a file, so that sympy is not loaded
        import_module("symctrl.cli.options").task_parser(listing).read(rest)
    return int(import_module("symctrl.cli.solving").solve(catalog.load(name), rest))
