"""The options that the commands share. Declaring them loads no sympy, so that the help is quick."""

import argparse
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from symctrl.cli.parser import GIVEN, Parser
from symctrl.render.notation import CHOICES

if TYPE_CHECKING:
    from symctrl.cli.listing import Listing
    from symctrl.tasks.declaration import Task

FORMS = ("text", "latex", "markdown", "html", "json")
_SECONDS, _MOST_SECONDS = 60.0, 10**6


def add_givens(parser: Parser, task: "Task | Listing") -> None:
    first = next(iter(task.keys))
    group = parser.add_argument_group("givens", "A value may be @FILE (text or CSV), or - for standard input.")
    group.add_argument("first", nargs="?", metavar=first, help=task.keys[first].replace("%", "%%"))
    for key, meaning in task.keys.items():
        names = dict.fromkeys([f"--{key}", f"--{key.replace('_', '-')}"])
        words: dict[str, Any] = {"dest": GIVEN + key, "help": meaning.replace("%", "%%")}
        if key in task.flags:
            group.add_argument(*names, action=argparse.BooleanOptionalAction, **words)
        else:
            group.add_argument(*names, action="append", metavar="TEXT", **words)
    if task.further:
        group.description = f"{group.description}\n--NAME TEXT gives {task.further}."


def add_output(parser: Parser, target: str = "FILE", forms: Sequence[str] = FORMS) -> None:
    group = parser.add_argument_group("output")
    endings = "its ending (.txt .tex .pdf .md .html .json) sets the format" if target == "FILE" else "default: feedback"
    names = [name for name in ("-o", "--output") if name not in parser.option_names]  # a given may have it
    group.add_argument(*names, dest="output", metavar=target, help=f"write here; {endings}")
    group.add_argument("--format", choices=forms)
    group.add_argument("--detail", choices=CHOICES["detail"], help="how much of the working to show")
    group.add_argument("--digits", type=int, metavar="N", help="significant digits of decimals (default 4)")
    group.add_argument(
        "--decimals", action=argparse.BooleanOptionalAction, help="round every number, or show fractions only"
    )
    group.add_argument("--imaginary", choices=CHOICES["imaginary"], help="the imaginary unit")
    group.add_argument("--brackets", choices=CHOICES["brackets"], help="around matrices")
    group.add_argument("--index", choices=CHOICES["index"], help="the letter of discrete time")
    group.add_argument("--no-figures", dest="figures", action="store_false", default=None, help="leave figures out")
    group.add_argument("--ascii", action="store_true", default=None, help="text without Unicode")
    parser.add_argument(
        "--encoding", metavar="NAME", help="that of the input files, if it is not UTF-8, UTF-16 or Windows-1252"
    )


def add_timeout(parser: Parser, meaning: str = "give up after", default: float = _SECONDS) -> None:
    words = f"{meaning} (default {default:g})"
    parser.add_argument("--timeout", type=_seconds, default=default, metavar="SECONDS", help=words)


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) <= _MOST_SECONDS:
            return float(text)
    raise argparse.ArgumentTypeError("it must be a positive number of seconds")


def task_parser(listing: "Listing") -> Parser:
    results = "\n".join(f"  {name}: {meaning}" for name, meaning in listing.results.items())
    parser = Parser(listing.name, listing.summary, f"results:\n{results}\n\nexample:\n  {listing.example}")
    add_givens(parser, listing)
    add_output(parser)
    parser.add_argument("--plot", metavar="FILE", help="save the figures as .png, .svg or .pdf (needs the extra plot)")
    add_timeout(parser)
    return parser
