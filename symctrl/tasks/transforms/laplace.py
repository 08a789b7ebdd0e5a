"""The one-sided Laplace transform."""

from functools import partial

from symctrl.algebra.time import CONTINUOUS
from symctrl.tasks.declaration import Result, Task
from symctrl.tasks.transforms import forward_checks, forward_task

TASK = Task(
    name="laplace",
    title="Laplace transform",
    summary="The transform F(s) of a signal: impulses, delays, cases, periods, or an unnamed f(t).",
    givens=forward_task.signal_givens(
        CONTINUOUS, 'a signal in t: a formula, or cases such as "t for t < 1; 0 otherwise"'
    ),
    results=(
        Result("F", "the transform, in s"),
        Result("abscissa", "F converges where Re s exceeds it; None for an unnamed signal"),
    ),
    methods={method: partial(forward_task.find, method, CONTINUOUS) for method in ("table", "definition")},
    verify=partial(forward_checks.verify, CONTINUOUS),
    checkpoints=partial(forward_checks.checkpoints, CONTINUOUS),
    example={"f": "t e^(-2t) + 3 sin(4t)"},
)
