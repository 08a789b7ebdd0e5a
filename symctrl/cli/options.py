"""The options that the commands share, and the values that come from files."""

import argparse
import re
import shutil
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Any, NoReturn

from symctrl import limits
from symctrl.cli import console
from symctrl.errors import SymctrlError, suggestion
from symctrl.reading import files
from symctrl.render.notation import CHOICES, Notation

if TYPE_CHECKING:
    from symctrl.cli.listing import Listing
    from symctrl.tasks.declaration import Task

FORMS = ("text", "latex", "markdown", "html", "json")
SECONDS = 60.0
_SHIELD = " \0"


class Parser(argparse.ArgumentParser):
    """Takes a value that starts with a minus sign, such as -s/(s+1), for a value."""

    def __init__(self, command: str, description: str, epilog: str = "") -> None:
        super().__init__(
            f"symctrl {command}",
            description=description,
            epilog=epilog,
            allow_abbrev=False,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        self.takes_further: Callable[[str], bool] = lambda key: False

    def error(self, message: str) -> NoReturn:
        raise SymctrlError(f"{message.replace(_SHIELD, '')}. See {self.prog} --help.")

    def read(self, arguments: Sequence[str]) -> dict[str, Any]:
        known = self._option_string_actions
        shielded = []
        for argument in arguments:
            option = argument.partition("=")[0]
            misspelt = len(option) > 5 and suggestion(option[2:], (name[2:] for name in known))
            if option.startswith("--") and option not in known and self.takes_further(option[2:]) and not misspelt:
                self.add_argument(option, dest=f"given {option[2:]}", action="append", help=argparse.SUPPRESS)
            if re.fullmatch(r"--[A-Za-z][\w-]*", option) and option not in known:
                raise SymctrlError(
                    f"{self.prog} has no option {option}.{suggestion(option, known) or f' See {self.prog} --help.'}"
                )
            if argument != "--":
                shielded.append(_SHIELD + argument if argument.startswith("-") and option not in known else argument)

        def bare(value: Any) -> Any:
            return (
                list(map(bare, value))
                if isinstance(value, list)
                else value.removeprefix(_SHIELD)
                if isinstance(value, str)
                else value
            )

        return {key: bare(value) for key, value in vars(self.parse_intermixed_args(shielded)).items()}


def add_givens(parser: Parser, task: "Task | Listing") -> None:
    first = next(iter(task.keys))
    group = parser.add_argument_group("givens", "A value may be @FILE (text or CSV), or - for standard input.")
    group.add_argument("first", nargs="?", metavar=first, help=task.keys[first].replace("%", "%%"))
    for key, meaning in task.keys.items():
        names = dict.fromkeys([f"--{key}", f"--{key.replace('_', '-')}"])
        how: dict[str, Any] = (
            {"action": "store_true", "default": None} if key in task.flags else {"action": "append", "metavar": "TEXT"}
        )
        group.add_argument(*names, dest=f"given {key}", help=meaning.replace("%", "%%"), **how)
    if task.further:
        group.description = f"{group.description}\n--NAME TEXT gives {task.further}."


def add_output(parser: Parser, target: str = "FILE", forms: Sequence[str] = FORMS) -> None:
    group = parser.add_argument_group("output")
    endings = "its ending (.txt .tex .pdf .md .html .json) sets the format" if target == "FILE" else "default: feedback"
    names = [name for name in ("-o", "--output") if name not in parser._option_string_actions]  # a given may have it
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


def add_timeout(parser: Parser) -> None:
    parser.add_argument(
        "--timeout", type=_seconds, default=SECONDS, metavar="SECONDS", help=f"give up after (default {SECONDS:g})"
    )


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) <= 10**6:
            return float(text)
    raise argparse.ArgumentTypeError("it must be a positive number of seconds")


def _formats() -> Any:
    """Imported late, since the help needs no sympy."""
    return import_module("symctrl.render.formats")


def output_of(parsed: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """The format and the notation options, tested before any work is done."""
    names = (*CHOICES, "digits", "decimals", "ascii", "figures")
    options = {key: parsed[key] for key in names if parsed[key] is not None}
    path = parsed["output"] if parsed["output"] != "-" else None
    is_pdf = bool(path and path.lower().endswith(".pdf"))
    if is_pdf and parsed["format"] not in (None, "latex"):
        raise SymctrlError(f"{path} is to be a PDF, so the format cannot be {parsed['format']}.")
    form = _formats().form_of(path) if path and (is_pdf or not parsed["format"]) else parsed["format"] or "text"
    if not path:
        options.setdefault("ascii", not console.knows_unicode(sys.stdout))
        if sys.stdout.isatty():
            options["width"] = min(max(shutil.get_terminal_size().columns - 1, 60), 140)
    Notation.of(options)
    return form, options


def rendered(item: Any, parsed: dict[str, Any], form: str, options: dict[str, Any]) -> str:
    write = _formats().render if parsed["output"] in (None, "-") else _formats().file_text
    return str(write(item, form, **options))


def deliver(text: str, parsed: dict[str, Any], form: str) -> None:
    if parsed["output"] in (None, "-"):
        console.show(text)
    else:
        _formats().write(parsed["output"], text, form)


def file_text(path: str, encoding: str | None) -> str:
    """The text of a file, or for - of standard input."""
    if path != "-":
        return files.read_file(path, encoding, console.warn)
    if sys.stdin is None or sys.stdin.closed:
        raise SymctrlError("There is no standard input to read.")
    return files.decode(sys.stdin.buffer.read(limits.FILE_BYTES + 1), "standard input", encoding, console.warn)


def value_of(text: str, encoding: str | None) -> str:
    if text != "-" and not text.startswith("@"):
        return text
    path = text.removeprefix("@")
    content = file_text(path, encoding)
    is_table = path.lower().endswith((".csv", ".tsv")) or re.match(r'\s*(?:"[^"\n]*"\s*[,;\t]|"?sep=)', content)
    return files.table_as_matrix(content, path, console.warn) if is_table else content


def givens_of(task: "Task", parsed: dict[str, Any], may_read_input: bool = True) -> dict[str, Any]:
    """A task that was given nothing reads its first given from a pipe."""
    first = next(iter(task.keys))
    givens: dict[str, Any] = {}
    values = {
        key.removeprefix("given "): value
        for key, value in parsed.items()
        if key.startswith("given ") and value is not None
    }
    if parsed["first"] is not None:
        values[first] = [parsed["first"], *values.get(first, [])]
    elif (
        may_read_input
        and not values.keys() & task.givens[0].keys.keys() - set(task.flags)
        and sys.stdin
        and not sys.stdin.isatty()
    ):
        piped = value_of("-", parsed["encoding"])
        givens = {first: piped} if piped.strip() else {}
    for key, found in values.items():
        if found is not True and len(found) > 1 and key not in ("equation", "equations", "assume"):
            raise SymctrlError(f"{key} is given twice.")
        texts = [] if found is True else [value_of(text, parsed["encoding"]) for text in found]
        givens[key] = True if found is True else texts[0] if len(texts) == 1 else texts
    return givens


def task_parser(listing: "Listing") -> Parser:
    results = "\n".join(f"  {name}: {meaning}" for name, meaning in listing.results.items())
    parser = Parser(listing.name, listing.summary, f"results:\n{results}\n\nexample:\n  {listing.example}")
    add_givens(parser, listing)
    add_output(parser)
    parser.add_argument("--plot", metavar="FILE", help="save the figures as .png, .svg or .pdf (needs the extra plot)")
    add_timeout(parser)
    return parser
