"""The inverse Laplace transform."""

from functools import partial

import sympy as sp

from symctrl.algebra.symbols import t
from symctrl.algebra.time import CONTINUOUS
from symctrl.derivation.display import name
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.figures.signals import sketch_step
from symctrl.tasks.transforms import inverse_laplace_checks, inverse_laplace_steps
from symctrl.tasks.transforms.inversion import answer_lines
from symctrl.tasks.work import Work


def find(route: inverse_laplace_steps.Route, work: Work, F: sp.Expr) -> Results:
    if F.has(t):
        raise SymctrlError(
            "F holds t, which is the variable of the result. If it is a parameter, give it another name."
        )
    inverse = inverse_laplace_steps.signal_of(route, work, F)
    work.show(sketch_step, [(name("f", None, t), inverse.value)], CONTINUOUS)
    work.answer(answer_lines, name("f", None, t), inverse)
    return {"f": inverse.value}


TASK = Task(
    name="inverse_laplace",
    title="Inverse Laplace transform",
    summary="The signal f(t), t >= 0, of a rational function with delays, or of a power of s + a.",
    givens=(givens.transform("F", "a function of s", "s"),),
    results=(Result("f", "the signal, in t"),),
    methods={
        "partial_fractions": partial(find, inverse_laplace_steps.by_partial_fractions),
        "residues": partial(find, inverse_laplace_steps.by_residues),
        "convolution": partial(find, inverse_laplace_steps.by_convolution),
    },
    verify=inverse_laplace_checks.verify,
    checkpoints=inverse_laplace_checks.checkpoints,
    example={"F": "(s+3)/(s(s^2+2s+5))"},
)
