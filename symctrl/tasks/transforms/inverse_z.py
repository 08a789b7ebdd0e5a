"""The inverse Z transform."""

from functools import partial

import sympy as sp

from symctrl.algebra.rational import read_ratio
from symctrl.algebra.symbols import k, z
from symctrl.algebra.time import DISCRETE
from symctrl.derivation.display import node
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.figures.signals import sketch_step
from symctrl.tasks.showing import stated
from symctrl.tasks.transforms import inverse_z_checks, inverse_z_steps
from symctrl.tasks.transforms.inverse_z_steps import SAMPLES
from symctrl.tasks.transforms.inversion import answer_lines
from symctrl.tasks.transforms.labels import signal_label
from symctrl.tasks.work import Work


def find(route: inverse_z_steps.Route, work: Work, F: sp.Expr) -> Results:
    work.time = DISCRETE
    if F.has(k):
        raise SymctrlError("F holds k, which is the index of the result. If it is a parameter, give it another name.")
    inverse, label = inverse_z_steps.signal_of(route, work, F), signal_label("f", DISCRETE)
    ratio = read_ratio(F, z, work.facts)
    samples = tuple(map(ratio.field.expr, ratio.markov_parameters(SAMPLES)))
    work.show(sketch_step, [(label, inverse.value)], DISCRETE)
    work.answer(lambda: [answer_lines(label, inverse), stated(node("samples"), samples)])
    return {"f": inverse.value, "samples": samples}


TASK = Task(
    name="inverse_z",
    title="Inverse Z transform",
    summary="The signal f[k], k >= 0, of a proper rational function of z.",
    givens=(givens.transform("F", "a function of z", "z"),),
    results=(Result("f", "the signal, in k"), Result("samples", "its first six values")),
    methods={
        "partial_fractions": partial(find, inverse_z_steps.by_partial_fractions),
        "residues": partial(find, inverse_z_steps.by_residues),
        "long_division": partial(find, inverse_z_steps.by_long_division),
    },
    verify=inverse_z_checks.verify,
    checkpoints=inverse_z_checks.checkpoints,
    example={"F": "z/((z-1)(z-1/2))"},
)
