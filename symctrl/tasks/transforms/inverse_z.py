"""The inverse Z transform."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.symbols import k
from symctrl.algebra.time import DISCRETE, Modes, Weights
from symctrl.derivation.blocks import chain
from symctrl.derivation.display import Node, node, signal_name
from symctrl.errors import SymctrlError
from symctrl.tasks import givens, showing
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.figures.signals import sketch_step
from symctrl.tasks.showing import signal_members, stated
from symctrl.tasks.transforms import inverse_z_checks, inverse_z_steps
from symctrl.tasks.transforms.inverse_z_steps import SAMPLES
from symctrl.tasks.work import Work


def invert(route: inverse_z_steps.Route, work: Work, F: sp.Expr) -> Results:
    work.time = DISCRETE
    if F.has(k):
        raise SymctrlError("F holds k, which is the index of the result. If it is a parameter, give it another name.")
    ratio, weights, modes = inverse_z_steps.inverted(route, work, F, "F")
    samples = tuple(map(ratio.field.expr, ratio.markov_parameters(SAMPLES)))
    f = modes.signal(weights)
    work.show(sketch_step, [(signal_name("f", None, k, True), f)], DISCRETE)
    work.answer(_answer, signal_name("f", None, k, True), f, samples, weights, modes)
    return {"f": f, "samples": samples}


def _answer(label: Node, f: sp.Expr, samples: Sequence[sp.Expr], weights: Weights, modes: Modes) -> Iterator[Any]:
    definitions = showing.factor_definitions(modes.poles)
    yield [definitions, chain(label, *signal_members(weights, modes))] if definitions else stated(label, f)
    yield stated(node("samples"), samples)


TASK = Task(
    name="inverse_z",
    title="Inverse Z transform",
    summary="The signal f[k], k >= 0, of a proper rational function of z.",
    givens=(givens.transform("F", "a function of z", "z"),),
    results=(Result("f", "the signal, in k"), Result("samples", "its first six values")),
    methods={
        "partial_fractions": partial(invert, inverse_z_steps.by_partial_fractions),
        "residues": partial(invert, inverse_z_steps.by_residues),
        "long_division": partial(invert, inverse_z_steps.by_long_division),
    },
    verify=inverse_z_checks.verify,
    checkpoints=inverse_z_checks.checkpoints,
    example={"F": "z/((z-1)(z-1/2))"},
)
