"""`symctrl sheet`."""

from collections.abc import Sequence

from symctrl.cli import console, options
from symctrl.cli.destination import Destination
from symctrl.cli.inputs import Inputs
from symctrl.cli.parser import Parser
from symctrl.render.notation import Notation
from symctrl.sheets import parts
from symctrl.sheets.parts import Output
from symctrl.sheets.sheet import read_sheet
from symctrl.sheets.solving import solve_sheet, state_sheet

_STATUSES = (
    "exit status: 0 all solved or right, 1 a problem failed or an answer is wrong,\n2 the sheet cannot be read, 3 an "
    "answer is undecided or unfinished"
)


def sheet_parser(command: str, description: str, epilog: str) -> Parser:
    parser = Parser(command, description, epilog)
    parser.add_argument("sheet", metavar="SHEET", help="a problem sheet in YAML")
    options.add_timeout(parser, "for each problem")
    parser.add_argument("--hint", action="store_true", help="for wrong work, give hints but not the right values")
    return parser


def sheet(arguments: Sequence[str]) -> int:
    parser = sheet_parser("sheet", "Solve a whole problem sheet into one document.", _STATUSES)
    parser.add_argument("--problems-only", action="store_true", help="make the handout")
    options.add_output(parser)
    parsed = parser.read(arguments)
    destination, inputs = Destination.of(parsed), Inputs(parsed["encoding"])
    read = read_sheet(inputs.file_text(parsed["sheet"]), parsed["sheet"])
    destination.spare(inputs.paths)
    output = Output(destination.form, Notation.of(destination.options), parsed["hint"])
    make = state_sheet if parsed["problems_only"] else solve_sheet
    found = make(read, output, parsed["timeout"], console.progress)
    destination.deliver(parts.whole_file(read.title, read.note, found, output))
    for entry, part in zip(read.entries, found, strict=True):
        if part.status not in ("solved", "set", "right"):
            console.warn(f"{parsed['sheet']}, line {entry.line}, problem {entry.number}: {part.message}")
    statuses = {part.status for part in found}
    return 1 if statuses & {"failed", "wrong"} else 3 if statuses & {"undecided", "unfinished"} else 0
