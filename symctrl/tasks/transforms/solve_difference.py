"""Difference equations, by the Z transform."""

from symctrl.algebra.time import DISCRETE
from symctrl.tasks.declaration import Task
from symctrl.tasks.transforms import equation_checks, equation_task

TASK = Task(
    name="solve_difference",
    title="Difference equation",
    summary="Solves a linear difference equation by the Z transform.",
    givens=(equation_task.problem_given(DISCRETE, "y[k+1] - y[k]/2 = u[k]", '"y[0]=0, y[1]=1" or "y[-1]=2"'),),
    results=equation_task.RESULTS,
    methods={"transform": equation_task.find},
    verify=equation_checks.verify,
    checkpoints=equation_checks.checkpoints,
    example={"equation": "y[k+2] - 5y[k+1] + 6y[k] = u[k]", "initial": "y[0]=1, y[1]=4", "u": "1"},
)
