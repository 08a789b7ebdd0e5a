"""`symctrl TASK`."""

import os
from collections.abc import Sequence

from symctrl.cli import console, options
from symctrl.cli.clock import time_limit
from symctrl.cli.destination import Destination
from symctrl.cli.inputs import Inputs
from symctrl.cli.listing import listing_of
from symctrl.errors import SymctrlError
from symctrl.render.figures import export
from symctrl.tasks import solving
from symctrl.tasks.declaration import Task


def solve(task: Task, arguments: Sequence[str]) -> int:
    parser = options.task_parser(listing_of(task))
    parser.takes_further = task.takes
    parsed = parser.read(arguments)
    destination, inputs = Destination.of(parsed), Inputs(parsed["encoding"])
    if parsed["plot"]:
        export.form_of(parsed["plot"])
        if destination.path and os.path.realpath(destination.path) == os.path.realpath(parsed["plot"]):
            raise SymctrlError("The solution and the plot need a file each. Give --plot another name.")
    givens = inputs.givens(task, parsed)
    destination.spare(inputs.paths)
    with time_limit(parsed["timeout"], "Solving", task.name, givens) as clock:
        derivation = solving.solve(task.name, **givens)
        clock.stage = "Verifying"
        derivation.verify()
        clock.stage, clock.is_solved = "Writing the steps", parsed["detail"] != "answer"
        text = destination.rendered(derivation)
    destination.deliver(text)
    if parsed["plot"]:
        export.save_plot(derivation, parsed["plot"], destination.options)
    if derivation.verify():
        return 0
    console.warn("The answer FAILED its check, so it is unverified. Do not use it.")
    return 1
