"""The transition matrix e^(At)."""

from collections.abc import Iterator
from functools import partial
from math import factorial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.linear import components as calculation
from symctrl.algebra.matrices import Square, from_rows, krylov
from symctrl.algebra.models.transition import ModalSum
from symctrl.algebra.poles import Pole, locate
from symctrl.algebra.symbols import t
from symctrl.algebra.time import CONTINUOUS, Modes
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import (
    DOTS,
    Group,
    Node,
    Total,
    call,
    equal,
    identity,
    name,
    node,
    over,
    power,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks import givens, showing
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.linalg.eigenvectors import shifted_by
from symctrl.tasks.linalg.minimal_polynomial import minimal_step
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses import transition, transition_checks
from symctrl.tasks.responses.transition import Route
from symctrl.tasks.responses.transition_interpolation import by_cayley_hamilton
from symctrl.tasks.responses.transition_jordan import by_jordan
from symctrl.tasks.responses.transition_resolvent import by_leverrier, by_transform
from symctrl.tasks.showing import MEDIUM
from symctrl.tasks.work import Work

_LABEL = transition.label(CONTINUOUS)


def find(route: Route, work: Work, A: sp.ImmutableMatrix) -> Results:
    return {"Phi": transition.finished(work, route(work, transition.prepared(work, A, CONTINUOUS)))}


def by_series(work: Work, A: Square) -> ModalSum:
    single = len(A.factors) == 1 and A.factors[0].degree == 1
    if not single and not A.given.is_diagonal():
        raise SymctrlError(
            "The series has a finite sum only if A is diagonal, nilpotent, or a multiple of I plus a nilpotent "
            "matrix, and this A is none of these. Use the method laplace."
        )
    domain, components = A.field.domain, {}
    for factor in A.factors:
        marks = [domain.zero if entry - factor.root else domain.one for entry in A.matrix.diagonal()]
        rows = [[mark if i == j else domain.zero for j in range(A.order)] for i, mark in enumerate(marks)]
        powers = (
            krylov(A.shifted(factor), A.evaluate(A.charpoly.ring.one), A.order) if single else [from_rows(rows, domain)]
        )
        components[factor] = [matrix for matrix in powers if not matrix.is_zero_matrix]
    found = ModalSum(components, Modes(locate(A.factors, work), CONTINUOUS, work))
    work.show(_series_steps, A, found)
    return found


def _series(matrix: Node, count: int) -> list[Node]:
    return [times(over(power(t, n), call("factorial", n) if n > 1 else 1), power(matrix, n)) for n in range(1, count)]


def _series_steps(A: Square, found: ModalSum) -> Iterator[Step]:
    Phi = calculation.assemble(found.components, found.modes) if A.order <= MEDIUM else None
    yield step("Start from the defining series.", chain(_LABEL, total([name("I"), *_series(name("A"), 3), DOTS])))
    if A.given.is_diagonal():
        yield step(
            "The powers of a diagonal matrix are taken entry by entry, so each diagonal entry sums to its own "
            "exponential.",
            chain(_LABEL, Phi),
        )
        return
    pole, (powers,) = found.modes.poles[0], found.components.values()
    matrices = [A.field.to_matrix(matrix) for matrix in powers]
    N = name("N" if pole.value != 0 else "A", matrices[1])
    if pole.value != 0:
        split = equal(name("A"), times(pole.value, name("I")) + N)
        rule = equal(_LABEL, node(sp.exp(pole.value * t)) * call("exp", N * t))
        yield step(
            say("Write {}. The two parts commute, so {}.", split, rule),
            chain(N, shifted_by(A, pole), matrices[1] if Phi else None),
        )
    shown = [chain(power(N, n), matrix) for n, matrix in enumerate(matrices) if n > 1 and Phi]
    yield step(say("{} is nilpotent: {}, so its series ends.", N, equal(power(name(N.text), len(matrices)), 0)), shown)
    written = total(times(t**n / factorial(n), matrix) for n, matrix in enumerate(matrices)) if A.order <= 3 else None
    growth = sp.exp(pole.value * t)
    yield step(
        "Sum the terms that are left.",
        chain(
            _LABEL,
            times(growth, total([identity(A.order), *_series(N, len(matrices))])),
            written and times(growth, written),
            Phi,
        ),
    )


def by_sylvester(work: Work, A: Square) -> ModalSum:
    modes = Modes(characteristic.show_eigenvalues(work, A), CONTINUOUS, work)
    if any(factor.multiplicity > 1 for factor in A.factors):
        work.show(minimal_step, A)
    found = ModalSum(calculation.by_sylvester(A), modes)
    work.show(_sylvester_steps, A, found)
    return found


def _sylvester_steps(A: Square, found: ModalSum) -> Iterator[Step]:
    modes, i, j = found.modes, name("lambda_i"), name("lambda_j")
    defective = max(A.indices.values()) > 1
    formula = Total(call("exp", i * t) * name("Z_i"), name("i"))
    factor = over(name("A") - j * name("I"), i - j)
    remark = say(
        "Where the minimal polynomial has a repeated root, the product is corrected by the first Taylor terms of "
        "its own reciprocal, and {} brings the further terms {} and so on.",
        equal(name("N"), name("A") - i * name("I")),
        node(t) * call("exp", i * t) * name("N") * name("Z_i"),
    )
    heading = say(
        "Sylvester's formula is {}, where {} is the product of {} over the other eigenvalues.",
        equal(_LABEL, formula),
        name("Z_i"),
        factor,
    )
    worked = [_covariant(A, pole, found) for pole in showing.leading(modes.poles)] if A.order <= MEDIUM else None
    pairs = (
        "A conjugate eigenvalue has the conjugate matrix."
        if any(p.is_complex and p.is_explicit for p in modes.poles)
        else None
    )
    yield step(heading, remark if defective else None, worked, pairs)
    if A.order <= MEDIUM:
        yield step(
            "Multiply each by its exponential, and add.",
            chain(_LABEL, transition.sum_of_modes(found), calculation.assemble(found.components, modes)),
        )


def _covariant(A: Square, pole: Pole, found: ModalSum) -> Iterator[Any]:
    first, *further = found.components[pole.factor]
    own = name(f"Z_{pole.number}") if pole.is_explicit else name("Z", None, name("lambda"))
    others = [other for other in found.modes.poles if other is not pole]
    product = None
    if all(other.is_explicit for other in found.modes.poles) and others:
        shifted = Group(shifted_by(A, pole))
        top = times(*(power(Group(shifted_by(A, other)), A.indices[other.factor]) for other in others))
        gaps = times(
            *(power(Group(showing.minus(pole.value, other.value)), A.indices[other.factor]) for other in others)
        )
        corrections = calculation.sylvester_corrections(A, pole.factor)
        series = total(
            times(pole.of(c / corrections[0]), power(shifted, n) if n else identity(A.order))
            for n, c in enumerate(corrections)
        )
        product = times(over(top, gaps), series if further else 1)
    yield chain(own, product, showing.shown_at(pole, first, "lambda"))
    for order, matrix in enumerate(further, 1):
        yield chain(power(Group(shifted_by(A, pole)), order) * own, showing.shown_at(pole, matrix, "lambda"))


def _choose(A: sp.ImmutableMatrix) -> str:
    one_eigenvalue = (A.is_upper or A.is_lower) and len(set(A.diagonal())) == 1
    return "series" if one_eigenvalue or A.is_diagonal() else "laplace"


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    return transition_checks.defining_claims(probe, results["Phi"], A, CONTINUOUS)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    return transition_checks.checkpoints(results["Phi"], A, CONTINUOUS, facts)


TASK = Task(
    name="expm",
    title="Transition matrix",
    summary="The transition matrix Phi(t) = e^(At) of a constant matrix.",
    givens=(givens.square_matrix(),),
    results=(Result("Phi", "e^(At), in t"),),
    methods={
        "laplace": partial(find, by_transform),
        "jordan": partial(find, by_jordan),
        "cayley_hamilton": partial(find, by_cayley_hamilton),
        "sylvester": partial(find, by_sylvester),
        "leverrier": partial(find, by_leverrier),
        "series": partial(find, by_series),
    },
    choose=_choose,
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[0 1; -2 -3]"},
)
