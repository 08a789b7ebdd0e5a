"""`symctrl mark`."""

import glob
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from symctrl.cli import console, options
from symctrl.cli.destination import notation_options
from symctrl.cli.inputs import Inputs
from symctrl.cli.sheets import sheet_parser
from symctrl.errors import SymctrlError
from symctrl.render import formats
from symctrl.render.files import write_whole
from symctrl.render.notation import Notation
from symctrl.sheets import marking, parts
from symctrl.sheets.answers import Submission, read_submission
from symctrl.sheets.parts import Output
from symctrl.sheets.sheet import Sheet, read_sheet

_STATUSES = "exit status: 0 all files were marked, 1 a file or a problem could not be, 2 the sheet cannot be read"
_ANSWER_ENDINGS = (".yaml", ".yml", ".txt")


def mark(arguments: Sequence[str]) -> int:
    description = "Check a class's answer files against a sheet: feedback for each, and summary.csv."
    parser = sheet_parser("mark", description, _STATUSES)
    parser.add_argument("answers", nargs="+", metavar="ANSWERS", help="one YAML file for each student, or their folder")
    options.add_output(parser, "FOLDER", (*options.FORMS, "pdf"))
    parsed = parser.read(arguments)
    folder, inputs = Path(parsed["output"] or "feedback"), Inputs(parsed["encoding"])
    output = Output(parsed["format"] or "html", Notation.of(notation_options(parsed)), parsed["hint"])
    sheet = read_sheet(inputs.file_text(parsed["sheet"]), parsed["sheet"])
    submissions = [_submission(path, inputs, sheet) for path in _answer_paths(parsed["answers"], parsed["sheet"])]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SymctrlError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    marking.mark(sheet, submissions, output, parsed["timeout"], console.progress)
    _write_feedback(folder, sheet, submissions, output, inputs.paths)
    summary = folder / "summary.csv"
    write_whole(summary, marking.summary(sheet, submissions).encode("utf-8-sig", "replace"))
    faults = list(_faults(submissions))
    for fault in faults:
        console.warn(fault)
    console.show(f"Marked {sum(not one.fault for one in submissions)} of {len(submissions)} files: see {summary}")
    return int(bool(faults))


def _answer_paths(arguments: Sequence[str], sheet: str) -> list[str]:
    """A pattern or a folder may take in the sheet itself, which is nobody's answers."""
    paths = list(dict.fromkeys(path for argument in arguments for path in _expanded(argument)))
    return [path for path in paths if os.path.realpath(path) != os.path.realpath(sheet)] or paths


def _expanded(argument: str) -> list[str]:
    """Windows shells leave the stars in a pattern to the program."""
    if os.path.isdir(argument):
        inside = glob.glob(os.path.join(glob.escape(argument), "*"))
        found = [path for path in inside if path.lower().endswith(_ANSWER_ENDINGS)]
    else:
        found = [argument] if os.path.exists(argument) else glob.glob(argument)
    return sorted(found) or [argument]


def _submission(path: str, inputs: Inputs, sheet: Sheet) -> Submission:
    try:
        return read_submission(inputs.file_text(path), path, sheet)
    except SymctrlError as error:
        return Submission(path, fault=str(error))


def _write_feedback(folder: Path, sheet: Sheet, submissions: list[Submission], output: Output, read: list[str]) -> None:
    taken = {os.path.realpath(path).lower() for path in read}
    for one in (one for one in submissions if not one.fault):
        stem = Path(one.path).stem
        text = parts.whole_file(": ".join(filter(None, [sheet.title, one.student or stem])), "", one.parts, output)
        try:
            formats.write(_free_name(folder, stem, output.form, taken), text, output.form)
        except SymctrlError as error:
            one.fault = str(error)


def _faults(submissions: list[Submission]) -> Iterator[str]:
    for one in submissions:
        if one.fault:
            yield one.fault
        for number, part in enumerate(one.parts, 1):
            if part.status == "failed":
                yield f"{one.path}, problem {number}: {part.message}"


def _free_name(folder: Path, stem: str, form: str, taken: set[str]) -> Path:
    """A feedback file that replaces neither an input nor another student's feedback."""
    ending = next(ending for ending, its_form in formats.ENDINGS.items() if its_form == form)
    path, count = folder / f"{stem}{ending}", 1
    while os.path.realpath(path).lower() in taken:
        count += 1
        path = folder / f"{stem}-{count}{ending}"
    taken.add(os.path.realpath(path).lower())
    return path
