"""The working of a Riccati equation by way of its poles, and of the stable subspace of its Hamiltonian matrix."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.matrices import krylov_matrix
from symctrl.algebra.statespace import riccati
from symctrl.algebra.statespace.riccati import Stabilizing
from symctrl.algebra.statespace.tidying import tidied
from symctrl.algebra.symbols import k, s, z
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Grid, Name, Node, call, equal, grid, identity, name, node
from symctrl.derivation.step import Step, step
from symctrl.tasks.design.riccati_formulas import Letters, with_digits
from symctrl.tasks.design.riccati_spectral_steps import (
    both_halves,
    delta,
    is_printable,
    lyapunov_step,
    matching_step,
    return_difference_step,
    stable_half_step,
)
from symctrl.tasks.showing import SMALL
from symctrl.tasks.structure.matrix_display import block_letters, if_small, ruled

_LONGEST_BLOCKS = {1: 200, 2: 200, 3: 60}  # operations in the stable polynomial at H, for it to be written out
_GRAPH = grid([name("I"), name("P")], 1)


def hamiltonian_steps(letters: Letters, solution: Stabilizing) -> Iterator[Step]:
    if exact.determinant(letters.equation.R) == 0:
        yield step(
            say("{} is singular, so the Hamiltonian system has no matrix. Use the return difference.", name("R"))
        )
        yield return_difference_step(letters)
    else:
        yield _pencil_step(letters) if letters.equation.discrete else _hamiltonian_step(letters)
    yield stable_half_step(letters, solution)
    yield _subspace_step(letters, solution)


def spectral_steps(letters: Letters, solution: Stabilizing) -> Iterator[Step]:
    """The poles fix the gain only with one input that reaches all states; otherwise the subspace does."""
    equation = letters.equation
    yield return_difference_step(letters)
    yield stable_half_step(letters, solution)
    A, B, *_ = equation.over(equation.field)
    if solution.radicals is not None and B.shape[1] == 1 and krylov_matrix(A, B).rank() == equation.order:
        yield matching_step(letters, solution)
        yield lyapunov_step(letters, solution)
        return
    if not equation.discrete:
        heading = "The rest comes from the Hamiltonian matrix, whose stable eigenvalues are the roots of {}."
        yield step(say(heading, delta(letters)), chain(name("H"), letters.hamiltonian, _hamiltonian(letters)))
    elif exact.determinant(equation.R) != 0:
        yield _pencil_step(letters)
    yield _subspace_step(letters, solution)


def _hamiltonian(letters: Letters) -> Node | None:
    field = letters.equation.field
    return (
        if_small(field.to_matrix(riccati.hamiltonian(letters.equation, field)))
        if letters.equation.order <= SMALL
        else None
    )


def _hamiltonian_step(letters: Letters) -> Step:
    matrix, order = _hamiltonian(letters), letters.equation.order
    H = name("H", matrix and matrix.value())
    return step(
        "Form the Hamiltonian matrix. Its eigenvalues are the optimal poles, and their mirror images in the "
        "imaginary axis.",
        chain(H, letters.hamiltonian, matrix),
        chain(call("det", node(s) * identity(2 * order) - H), both_halves(letters)) if is_printable(letters) else None,
    )


def _pencil_step(letters: Letters) -> Step:
    equation, (F, Ft, G, W) = letters.equation, letters.blocks
    one, zero = identity(equation.order), name("0", sp.ImmutableMatrix.zeros(equation.order))
    sides = {"E": Grid(((one, G), (zero, Ft))), "M": Grid(((F, zero), (-W, one)))}
    before, after = (Name("w", None, (node(index),), indexed=True) for index in (k, k + 1))
    is_small = equation.order <= SMALL
    return step(
        say(
            "The Hamiltonian system is {}. Its eigenvalues are the optimal poles, and their reciprocals.",
            equal(name("E") * after, name("M") * before),
        ),
        (chain(name(key), value, tidied(value.value()) if is_small else None) for key, value in sides.items()),
        [
            say("So they solve {}, that is:", equal(call("det", node(z) * name("E") - name("M")), 0)),
            chain(equal(both_halves(letters), 0)),
        ]
        if is_printable(letters)
        else None,
    )


def _subspace_step(letters: Letters, solution: Stabilizing) -> Step:
    equation, P = letters.equation, name("P")
    owner = "Hamiltonian system" if equation.discrete else "Hamiltonian matrix"
    heading = say(f"{{}} comes from the stable invariant subspace of the {owner}.", P)
    basis = say(
        "For any basis of it, such as the stable eigenvectors, call the upper half {} and the lower {}.",
        name("X"),
        name("Y"),
    )
    if solution.radicals is None:
        how = "Here the basis comes from the matrix sign function, by Newton's iteration."
        return step(heading, basis, how, chain(P, name("Y") * name("X") ** -1, if_small(solution.P)))
    tower, order = solution.radicals.tower, equation.order
    H = riccati.system_matrix(equation, tower.base)
    if H is None:
        return step(heading, basis, with_digits(P, solution.P, name("Y") * name("X") ** -1))
    matrix = tower.to_matrix(riccati.at_matrix(solution.radicals.coefficients, H, tower))
    blocks = block_letters("D")
    is_short = order in _LONGEST_BLOCKS and sum(map(sp.count_ops, matrix)) < _LONGEST_BLOCKS[order]
    value = delta(letters, name("H"))
    stepped = [
        "One step of that system multiplies by:",
        chain(name("H"), name("E") ** -1 * name("M"), tower.base.to_matrix(H) if order < SMALL else None),
    ]
    return step(
        heading,
        stepped if equation.discrete else None,
        say("That subspace is the null space of {}, and has a basis with {} as its upper half:", value, name("I")),
        chain(equal(value * _GRAPH, 0)),
        chain(value, blocks, ruled(matrix, order, order) if is_short else None),
        say(
            "Solve the linear equations {} and {}:",
            equal(name("D_12") * P, -name("D_11")),
            equal(name("D_22") * P, -name("D_21")),
        ),
        with_digits(P, solution.P),
    )
