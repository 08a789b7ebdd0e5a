"""`symctrl sheet` and `symctrl mark`."""

import glob
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from symctrl.cli import console, options
from symctrl.errors import SymctrlError
from symctrl.render import formats
from symctrl.render.files import write_whole
from symctrl.render.notation import Notation
from symctrl.sheets import marking, parts
from symctrl.sheets.marking import Submission
from symctrl.sheets.parts import Output
from symctrl.sheets.sheet import Sheet, read_sheet
from symctrl.sheets.solving import solve_sheet

SECONDS = 60.0
_SHEET_STATUS = (
    "exit status: 0 all solved or right, 1 a problem failed or an answer is wrong,\n2 the sheet cannot be read, 3 an "
    "answer is undecided or unfinished"
)
_MARK_STATUS = "exit status: 0 all files were marked, 1 a file or a problem could not be, 2 the sheet cannot be read"


def _parser(command: str, description: str, epilog: str) -> options.Parser:
    parser = options.Parser(command, description, epilog)
    parser.add_argument("sheet", metavar="SHEET", help="a problem sheet in YAML")
    parser.add_argument(
        "--timeout", type=float, default=SECONDS, metavar="SECONDS", help=f"for each problem (default {SECONDS:g})"
    )
    parser.add_argument("--hint", action="store_true", help="for wrong work, give hints but not the right values")
    return parser


def _sheet(parsed: dict[str, Any]) -> Sheet:
    if not 0 < parsed["timeout"] <= 10**6:
        raise SymctrlError("--timeout must be a positive number of seconds.")
    return read_sheet(options.file_text(parsed["sheet"], parsed["encoding"]), parsed["sheet"])


def sheet(arguments: Sequence[str]) -> int:
    parser = _parser("sheet", "Solve a whole problem sheet into one document.", _SHEET_STATUS)
    parser.add_argument("--problems-only", action="store_true", help="make the handout")
    options.add_output(parser)
    parsed = parser.read(arguments)
    form, notation = options.output_of(parsed)
    output, read, target = Output(form, Notation.of(notation)), _sheet(parsed), parsed["output"]
    if target and os.path.realpath(target) == os.path.realpath(parsed["sheet"]):
        raise SymctrlError(f"{target} is the sheet itself. Choose another name for the output.")
    found = solve_sheet(read, output, parsed["problems_only"], parsed["hint"], parsed["timeout"], console.progress)
    text = parts.bound(read.title, read.note, found, output)
    if target in (None, "-"):
        console.show(text)
    else:
        formats.write(target, text, form)
    for entry, part in zip(read.entries, found, strict=True):
        if part.status not in ("solved", "set", "right"):
            console.warn(f"{parsed['sheet']}, line {entry.line}, problem {entry.number}: {part.message}")
    statuses = {part.status for part in found}
    return 1 if statuses & {"failed", "wrong"} else 3 if statuses & {"undecided", "unfinished"} else 0


def mark(arguments: Sequence[str]) -> int:
    parser = _parser(
        "mark", "Check a class's answer files against a sheet: feedback for each, and summary.csv.", _MARK_STATUS
    )
    parser.add_argument("answers", nargs="+", metavar="ANSWERS", help="one YAML file for each student")
    options.add_output(parser, "FOLDER", (*options.FORMS, "pdf"))
    parsed = parser.read(arguments)
    folder, form = Path(parsed["output"] or "feedback"), parsed["format"] or "html"
    _, notation = options.output_of(parsed | {"output": os.devnull, "format": form})
    output, read = Output(form, Notation.of(notation)), _sheet(parsed)
    # Windows shells leave the stars in a pattern to the program.
    paths = [
        path
        for given in parsed["answers"]
        for path in ([given] if os.path.exists(given) else sorted(glob.glob(given)) or [given])
    ]
    submissions = [_submission(path, parsed["encoding"], read) for path in dict.fromkeys(paths)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SymctrlError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    marking.mark(read, submissions, output, parsed["hint"], parsed["timeout"], console.progress)
    taken = {os.path.realpath(path).lower() for path in (*paths, parsed["sheet"])}
    for one in (one for one in submissions if not one.fault):
        title = ": ".join(filter(None, [read.title, one.student or Path(one.path).stem]))
        try:
            formats.write(
                _free_name(folder, Path(one.path).stem, form, taken), parts.bound(title, "", one.parts, output), form
            )
        except SymctrlError as error:
            one.fault = str(error)
    write_whole(folder / "summary.csv", marking.summary(read, submissions).encode("utf-8-sig", "replace"))
    faults = [one.fault for one in submissions if one.fault]
    faults += [
        f"{one.path}, problem {n}: {part.message}"
        for one in submissions
        for n, part in enumerate(one.parts, 1)
        if part.status == "failed"
    ]
    for fault in faults:
        console.warn(fault)
    console.show(
        f"Marked {sum(not one.fault for one in submissions)} of {len(submissions)} files: see {folder / 'summary.csv'}"
    )
    return int(bool(faults))


def _submission(path: str, encoding: str | None, read: Sheet) -> Submission:
    try:
        return marking.read_submission(options.file_text(path, encoding), path, read)
    except SymctrlError as error:
        return Submission(path, fault=str(error))


def _free_name(folder: Path, stem: str, form: str, taken: set[str]) -> Path:
    """A feedback file that replaces neither an input nor another student's feedback."""
    ending = next(ending for ending, its_form in formats.ENDINGS.items() if its_form == form)
    path, count = folder / f"{stem}{ending}", 1
    while os.path.realpath(path).lower() in taken:
        count += 1
        path = folder / f"{stem}-{count}{ending}"
    taken.add(os.path.realpath(path).lower())
    return path
