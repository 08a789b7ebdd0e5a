"""`symctrl check`."""

import os
from collections.abc import Sequence

from symctrl.checking.check import check as judge
from symctrl.cli import console, options
from symctrl.cli.clock import time_limit
from symctrl.cli.destination import Destination
from symctrl.cli.inputs import Inputs
from symctrl.cli.parser import Parser
from symctrl.errors import SymctrlError
from symctrl.tasks import catalog
from symctrl.tasks.declaration import Task

_STATUSES = {True: 0, False: 1, None: 3}
_EPILOG = """\
exit status: 0 right, 1 wrong, 2 bad input, 3 undecided or unfinished

examples:
  symctrl check routh "s^3 + 3s^2 + 2s + K" --answer "0 < K < 6"
  symctrl check expm "[0 1; -2 -3]" --work mine.txt --hint
  symctrl check --work algebra.tex"""


def _parser(task: Task | None) -> Parser:
    usage = f"check {task.name if task else '[TASK GIVENS]'}"
    parser = Parser(usage, "Check an answer, or worked lines.", _EPILOG)
    attempt = parser.add_mutually_exclusive_group(required=True)
    attempt.add_argument("--answer", metavar="TEXT", help="the final result, or named results")
    attempt.add_argument("--work", metavar="FILE", help="lines of plain text, LaTeX or Markdown; - for standard input")
    parser.add_argument(
        "--hint", action="store_true", help="say where a slip is and what to try, but not the right value"
    )
    if task:
        options.add_givens(parser, task)
        parser.takes_further = task.takes
    else:
        parser.add_argument("--assume", metavar="TEXT", help="what is known of the parameters")
    options.add_output(parser)
    options.add_timeout(parser)
    return parser


def check(arguments: Sequence[str]) -> int:
    task = catalog.load(arguments[0]) if arguments and not arguments[0].startswith("-") else None
    parsed = _parser(task).read(arguments[bool(task) :])
    destination, inputs = Destination.of(parsed), Inputs(parsed["encoding"])
    is_input_free = "-" not in (parsed["work"], parsed["answer"])
    givens = inputs.givens(task, parsed, is_input_free) if task else {"assume": parsed["assume"]}
    if parsed["work"] is None:
        written = {"answer": inputs.value(parsed["answer"])}
    elif "=" in parsed["work"] and not os.path.exists(parsed["work"].removeprefix("@")):
        raise SymctrlError("--work takes the name of a file, or - for standard input. Give one line as --answer.")
    else:
        written = {"work": inputs.file_text(parsed["work"].removeprefix("@"))}
    destination.spare(inputs.paths)
    name = task.name if task else None
    with time_limit(parsed["timeout"], "Checking", name, givens):
        verdict = judge(name, hint=parsed["hint"], **written, **givens)
        text = destination.rendered(verdict)
    destination.deliver(text)
    if destination.path:
        console.show(verdict.message)
    return _STATUSES[verdict.correct]
