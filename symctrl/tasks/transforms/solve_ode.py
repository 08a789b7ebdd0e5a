"""Differential equations, by the Laplace transform."""

from symctrl.algebra.time import CONTINUOUS
from symctrl.tasks.declaration import Task
from symctrl.tasks.transforms import equation_checks, equation_task

TASK = Task(
    name="solve_ode",
    title="Differential equation",
    summary="Solves a linear differential equation by the Laplace transform.",
    givens=(
        equation_task.problem_given(
            CONTINUOUS, "y'' + 3y' + 2y = u", '"y(0)=1, y\'(0)=0", the values just before t = 0'
        ),
    ),
    results=equation_task.RESULTS,
    methods={"transform": equation_task.find},
    verify=equation_checks.verify,
    checkpoints=equation_checks.checkpoints,
    example={"equation": "y'' + 3y' + 2y = u", "initial": "y(0)=1, y'(0)=2", "u": "e^(-3t)"},
)
