"""The check and the checkpoints of a function of a matrix."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.linear import components as calculation
from symctrl.algebra.linear.analytic import Spectrum, x
from symctrl.algebra.linear.jordan import jordan_matrices
from symctrl.algebra.linear.numerical import numeric_function
from symctrl.algebra.matrices import Square
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import eigenvalue_checkpoints
from symctrl.tasks.linalg.claims import product_is
from symctrl.tasks.linalg.jordan_checks import form_checkpoints
from symctrl.tasks.linalg.jordan_steps import show_jordan_form
from symctrl.tasks.linalg.matrix_function_steps import LABEL, square_for
from symctrl.tasks.probe import Probe
from symctrl.tasks.work import Work


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix, f: sp.Lambda) -> Iterator[Claim]:
    square = Square.of(A, s, probe.facts)
    holds = probe.equal(results["value"], lambda at: numeric_function(f(x), square, at))
    yield Claim(say("Interpolating {} at the eigenvalues, in numbers, gives the same matrix.", name("f")), holds)
    if f(x) == sp.sqrt(x):
        squared = product_is(probe, A, results["value"], results["value"])
        yield Claim(say("{}.", equal(LABEL**2, name("A"))), squared)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix, f: sp.Lambda) -> Iterator[Checkpoint]:
    work, square = Work(facts), square_for(facts, A, f)
    form = show_jordan_form(work, square, real=False)
    spectrum = Spectrum(f(x), square, form.poles, work)
    weights = calculation.interpolation_weights(square, calculation.minimal_polynomial(square))

    def from_alphas(seen: Seen) -> Any:
        return sum((seen[f"alpha{n}"] * A**n for n in range(len(weights))), 0 * A)

    def without_derivatives(seen: Seen) -> Any:
        projectors = {factor: space.components[:1] for factor, space in form.spaces.items()}
        return sp.ImmutableMatrix(*A.shape, [spectrum.combine(own) for own in calculation.entry_weights(projectors)])

    yield from eigenvalue_checkpoints(A, facts)
    yield from form_checkpoints(A, *jordan_matrices(form.spaces, form.poles, False), False)
    for n, own in enumerate(weights) if len(weights) == A.rows else ():  # otherwise they are not unique
        yield Checkpoint(f"alpha{n}", (f"alpha_{n}", f"beta_{n}"), spectrum.combine(own))
    yield Checkpoint(
        "value",
        ("f(A)", "value", str(f(sp.Symbol("A"))), *(["ln(A)"] if f(x) == sp.log(x) else [])),
        results["value"],
        rules=(from_alphas,),
        mistakes=(
            Mistake("f was applied to each entry by itself.", lambda seen: A.applyfunc(f)),
            Mistake("The derivatives that a Jordan block needs were left out.", without_derivatives),
        ),
        advice="Multiply it by an eigenvector: that must give f(λ) times the vector.",
    )
