"""`symctrl check`."""

from collections.abc import Sequence

from symctrl.checking.check import check as judge
from symctrl.cli import console, options
from symctrl.cli.clock import time_limit
from symctrl.tasks import catalog

STATUSES = {True: 0, False: 1, None: 3}
_EPILOG = """\
exit status: 0 right, 1 wrong, 2 bad input, 3 undecided or unfinished

examples:
  symctrl check routh "s^3 + 3s^2 + 2s + K" --answer "0 < K < 6"
  symctrl check expm "[0 1; -2 -3]" --work mine.txt --hint
  symctrl check --work algebra.tex"""


def check(arguments: Sequence[str]) -> int:
    task = catalog.load(arguments[0]) if arguments and not arguments[0].startswith("-") else None
    parser = options.Parser(
        f"check {task.name if task else '[TASK GIVENS]'}", "Check an answer, or worked lines.", _EPILOG
    )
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
    parsed = parser.read(arguments[bool(task) :])
    form, notation = options.output_of(parsed)
    givens = (
        options.givens_of(task, parsed, "-" not in (parsed["work"], parsed["answer"]))
        if task
        else {"assume": parsed["assume"]}
    )
    if parsed["work"] is None:
        written = {"answer": options.value_of(parsed["answer"], parsed["encoding"])}
    else:
        written = {"work": options.file_text(parsed["work"].removeprefix("@"), parsed["encoding"])}
    name = task.name if task else None
    with time_limit(parsed["timeout"], "Checking", name, givens):
        verdict = judge(name, hint=parsed["hint"], **written, **givens)
        text = options.rendered(verdict, parsed, form, notation)
    options.deliver(text, parsed, form)
    if parsed["output"] not in (None, "-"):
        console.show(verdict.message)
    return STATUSES[verdict.correct]
