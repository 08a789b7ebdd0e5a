"""Differential equations, by the Laplace transform."""

from symctrl.algebra.time import CONTINUOUS
from symctrl.tasks.declaration import Task
from symctrl.tasks.transforms import dynamics, dynamics_checks

TASK = Task(
    name="solve_ode",
    title="Differential equation",
    summary="Solves a linear differential equation by the Laplace transform.",
    givens=(
        dynamics_checks.problem_given(
            CONTINUOUS, "y'' + 3y' + 2y = u", '"y(0)=1, y\'(0)=0", the values just before t = 0'
        ),
    ),
    results=dynamics_checks.RESULTS,
    methods={"transform": dynamics.solve},
    verify=dynamics_checks.verify,
    checkpoints=dynamics_checks.checkpoints,
    example={"equation": "y'' + 3y' + 2y = u", "initial": "y(0)=1, y'(0)=2", "u": "e^(-3t)"},
)
