"""e^(At) and A^k as a polynomial in A, by the Cayley-Hamilton theorem."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symctrl.algebra.linear import components as calculation
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transition import ModalSum
from symctrl.algebra.modes import Modes, Weights
from symctrl.algebra.poles import Pole
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import Chain, chain, say
from symctrl.derivation.display import DOTS, Derivative, Name, Node, identity, name, node, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks import showing
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.linalg.characteristic import matrix_name
from symctrl.tasks.responses.exponential import label
from symctrl.tasks.showing import MEDIUM, signal_members
from symctrl.tasks.work import Work


def by_cayley_hamilton(work: Work, A: Square) -> ModalSum:
    modes = Modes(characteristic.show_eigenvalues(work, A), work.time, work)
    weights = calculation.interpolation_weights(A)
    found = ModalSum(calculation.by_interpolation(A, weights), modes)
    work.show(_interpolation_steps, A, weights, found)
    return found


def _interpolation_steps(A: Square, weights: Sequence[Weights], found: ModalSum) -> Iterator[Step]:
    modes, time, lam = found.modes, found.modes.time, sp.Symbol("lambda")
    small = A.order <= MEDIUM
    alphas = [name(f"alpha_{n}", modes.signal(own) if small else None) for n, own in enumerate(weights)]
    terms = [times(alpha, power(matrix_name(A), n) if n else identity(A.order)) for n, alpha in enumerate(alphas)]
    ansatz = total(terms if small else [*terms[:2], DOTS, terms[-1]])
    yield step(
        say(
            f"By the Cayley-Hamilton theorem, every power of {{}} is a combination of the first {A.order}. So, "
            "with functions {} of {}:",
            name("A"),
            name("alpha_i"),
            time.variable,
        ),
        chain(label(time), ansatz),
    )
    equations = [_equations(pole, alphas, time) for pole in modes.poles] if small else None
    repeated = any(factor.multiplicity > 1 for factor in A.factors)
    scalar = showing.mode(time, node(lam), 0)
    more = (
        say("At a repeated eigenvalue, the derivatives {} must agree too.", Derivative(scalar, lam))
        if repeated
        else None
    )
    yield step(say("The same polynomial must give {} at each eigenvalue.", scalar), more, equations)
    if not small:
        yield step(say("Solve these linear equations, and sum the powers of {} with the solution.", name("A")))
        return
    yield step(
        "Solve these linear equations.",
        [chain(alpha, *signal_members(own, modes)) for alpha, own in zip(alphas, weights, strict=True)],
    )
    powers = map(A.field.to_matrix, A.powers(A.order))
    written = total(times(alpha, matrix) for alpha, matrix in zip(alphas, powers, strict=True))
    yield step("Put them in.", chain(label(time), written, found.matrix))


def _equations(pole: Pole, alphas: Sequence[Name], time: Time) -> Iterator[Chain]:
    """The polynomial and its derivatives at one eigenvalue, as many as its multiplicity."""
    root = showing.root(pole, "lambda")

    def term(n: int, order: int) -> Node:
        if pole.factor.degree == 1:
            return times(sp.ff(n, order) * pole.value ** (n - order), alphas[n])
        return times(sp.ff(n, order), power(root, n - order), alphas[n])

    for order in range(pole.factor.multiplicity):
        left = total(term(n, order) for n in range(order, len(alphas)))
        if pole.is_explicit:
            yield chain(left, time.mode(pole.value, order) * sp.factorial(order))
        else:
            yield chain(left, times(sp.factorial(order), showing.mode(time, root, order)))
