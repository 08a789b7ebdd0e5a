"""The one-sided Z transform."""

from functools import partial

from symctrl.algebra.time import DISCRETE
from symctrl.tasks.declaration import Result, Task
from symctrl.tasks.transforms import forward_checks, forward_task

TASK = Task(
    name="z_transform",
    title="Z transform",
    summary="The transform F(z) of a sequence: a formula in k, cases, or a list of samples.",
    givens=forward_task.signal_givens(DISCRETE, "a signal in k, or a list of its samples from k = 0 on"),
    results=(
        Result("F", "the transform, in z"),
        Result("radius", "F converges where |z| exceeds it; None for an unnamed signal"),
    ),
    methods={method: partial(forward_task.find, method, DISCRETE) for method in ("table", "definition")},
    verify=partial(forward_checks.verify, DISCRETE),
    checkpoints=partial(forward_checks.checkpoints, DISCRETE),
    example={"f": "k (1/2)^k + 2"},
)
