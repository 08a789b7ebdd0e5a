"""Optimal tracking: the term v of u = -K x + v, for a cost on the distance from a reference."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.statespace.riccati import tracking_gains
from symctrl.algebra.statespace.riccati_digits import shortened
from symctrl.algebra.statespace.riccati_horizon import by_cases
from symctrl.algebra.statespace.tidying import tidied
from symctrl.algebra.symbols import k, t
from symctrl.algebra.timevarying.calculus import integral
from symctrl.algebra.timevarying.elementary import simplified
from symctrl.derivation.blocks import Prose, chain, say
from symctrl.derivation.display import Group, Integral, Name, Node, equal, name, node, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.design.lqr_finite import Finite
from symctrl.tasks.design.riccati_formulas import Letters, with_digits
from symctrl.tasks.design.riccati_stationary import Optimal
from symctrl.tasks.design.riccati_weights import Weight
from symctrl.tasks.design.signal_names import sample
from symctrl.tasks.structure.matrix_display import transpose
from symctrl.tasks.structure.side import CONTROL
from symctrl.tasks.work import Work


@dataclass(frozen=True, eq=False)
class Tracking:
    """The costate is P x - g. `pull` is C^T Q r, and `end` the same for S; a discrete horizon lists each g and v."""

    pull: sp.ImmutableMatrix
    v: sp.ImmutableMatrix
    g: Any
    end: sp.ImmutableMatrix | None = None
    inputs: tuple[sp.ImmutableMatrix, ...] = ()


def _pull_of(weight: Weight, reference: sp.ImmutableMatrix, label: str) -> sp.ImmutableMatrix:
    size = weight.matrix.rows
    if not any(weight.matrix):
        return sp.ImmutableMatrix.zeros(weight.on_states.rows, 1)
    if len(reference) != size or 1 not in reference.shape:
        what = "state" if weight.through is None else "output"
        raise SymctrlError(
            f"{label} weights {size} {what}{'s' * (size > 1)}, so r must have {size} entr{'ies' if size > 1 else 'y'}."
        )
    return weight.pull(reference.reshape(size, 1))


def _pull_name(weight: Weight, letter: str = "Q") -> Node:
    return times(1 if weight.through is None else transpose(name("C")), name(letter), name("r"))


def _idea() -> Prose:
    costate, law = name("P") * name("x") - name("g"), -(name("K") * name("x")) + name("v")
    return say(
        "The reference leaves {} and {} as they are. The costate becomes {}, and the input {}.",
        name("P"),
        name("K"),
        equal(name("lambda"), costate),
        equal(name("u"), law),
    )


def show_stationary(work: Work, optimal: Optimal, Q: Weight, reference: sp.ImmutableMatrix) -> Tracking:
    pull = _pull_of(Q, reference, "Q")
    if reference.has(work.time.variable):
        raise SymctrlError("A reference that varies in time needs a horizon.")
    g, v = (matrix * pull for matrix in tracking_gains(optimal.letters.equation, optimal.precise))
    if optimal.is_numeric:
        v = shortened(v)
    else:
        g, v = (vector.applyfunc(lambda e: e if e.free_symbols else sp.expand_mul(e)) for vector in (g, v))
    work.show(_stationary_step, optimal, Q, g, v)
    return Tracking(pull, v, g)


def _stationary_step(optimal: Optimal, Q: Weight, g: Any, v: sp.MatrixBase) -> Step:
    letters = optimal.letters
    closed = transpose(Group(letters.closed()))
    formula = (
        Group(name("I") - closed) ** -1 * _pull_name(Q)
        if letters.equation.discrete
        else -(Group(closed) ** -1 * _pull_name(Q))
    )
    return step(
        _idea(),
        say("Far from the end of a long horizon, {} is constant:", name("g")),
        with_digits(name("g"), g, formula),
        with_digits(name("v"), v, letters.weight(name("P")) ** -1 * letters.Bt * name("g")),
    )


def show_finite_tracking(work: Work, finite: Finite, Q: Weight, S: Weight, reference: sp.ImmutableMatrix) -> Tracking:
    equation, time = finite.equation, work.time.variable
    pull, end = _pull_of(Q, reference, "Q"), _pull_of(S, reference, "S").xreplace({time: finite.end})
    letters = Letters(equation, CONTROL)
    pulls = [pull.xreplace({k: sp.Integer(index)}) for index in range(len(finite.gains))]
    if any(value.has(sp.zoo, sp.nan) for value in (*pulls, end)):
        raise SymctrlError("r divides by zero within the horizon.")
    if equation.discrete:
        terms, inputs = [end], []
        for index in reversed(range(len(finite.gains))):
            A, B, _, R, _ = equation.at(k, index).matrices
            inputs.append(exact.matrix_product(exact.inverted(R + B.T * finite.costs[index + 1] * B), B.T, terms[-1]))
            terms.append(tidied((A - B * finite.gains[index]).T * terms[-1] + pulls[index]))
        work.show(_recursion_step, letters, Q, S, inputs[::-1])
        return Tracking(pull, by_cases(inputs[::-1]), terms[::-1], end, tuple(inputs[::-1]))
    if finite.X is None or finite.X.has(sp.Float):
        raise SymctrlError("I cannot do this, because the tracking term has no closed form that I can find here.")
    # Both run forward, since an integral meets only the switches and the poles after its lower limit.
    whole, so_far = (integral(finite.X.T * pull, t, finite.start, until, work) for until in (finite.end, t))
    gathered = end + whole - so_far
    below = simplified(finite.X.det(method="laplace"))
    above = simplified(finite.X.adjugate(method="laplace").T * gathered)
    g = above / below
    v = simplified(exact.inverted(equation.R) * equation.B.T * above) / below
    work.show(_integral_step, letters, Q, S, finite, g, v)
    return Tracking(pull, sp.ImmutableMatrix(v), g, end)


def _recursion_step(letters: Letters, Q: Weight, S: Weight, inputs: list[sp.ImmutableMatrix]) -> Step:
    closed = transpose(Group(letters.A - letters.B * sample("K", k)))
    return step(
        _idea(),
        chain(sample("g", len(inputs)), _pull_name(S, "S")),
        chain(sample("g", k), closed * sample("g", k + 1) + _pull_name(Q)),
        chain(sample("v", k), letters.weight(sample("P", k + 1)) ** -1 * letters.Bt * sample("g", k + 1)),
        (with_digits(sample("v", n), inputs[n]) for n in reversed(range(min(len(inputs), 6)))),
    )


def _integral_step(letters: Letters, Q: Weight, S: Weight, finite: Finite, g: Any, v: sp.MatrixBase) -> Step:
    sigma = sp.Symbol("sigma")
    gathered = _pull_name(S, "S") + Integral(
        transpose(name("X", None, sigma)) * _pull_name(Q), sigma, node(t), node(finite.end)
    )
    return step(
        _idea(),
        chain(-Name("g", primes=1), transpose(Group(letters.closed())) * name("g") + _pull_name(Q)),
        say("{} follows the closed loop, so its transpose is an integrating factor:", name("X")),
        chain(transpose(name("X", None, t)) * name("g", None, t), gathered),
        chain(name("g", None, t), scalar_if_single(g)),
        chain(name("v", v, t), letters.R**-1 * letters.Bt * name("g", g, t), scalar_if_single(v)),
    )
