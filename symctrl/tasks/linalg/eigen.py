"""Eigenvalues, eigenvectors and spectral projectors."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.linear.chains import Spaces, eigenspaces, vector_at
from symctrl.algebra.linear.eigenvalues import diagonalizable_when
from symctrl.algebra.matrices import Square
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import Group, Rounded, call, equal, joined, name, node
from symctrl.derivation.step import Step, step
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic, eigen_checks, eigenvectors
from symctrl.tasks.showing import MEDIUM, SMALL, leading, root_name, shown_at, stated, values_at
from symctrl.tasks.work import Work


def find(work: Work, A: sp.ImmutableMatrix) -> Results:
    givens.require_free_of(A, s)
    square = Square.of(A, s, work.facts).split_further()
    poles = characteristic.show_eigenvalues(work, square)
    spaces = eigenspaces(square, work)
    right = [vector_at(pole, vector) for pole in poles for vector in spaces[pole.factor].vectors]
    left = [vector_at(pole, vector) for pole in poles for vector in spaces[pole.factor].left_vectors]
    results = {
        "eigenvalues": tuple(pole.value for pole in poles for _ in range(pole.factor.multiplicity)),
        "vectors": sp.ImmutableMatrix.hstack(*right),
        "left_vectors": sp.ImmutableMatrix.hstack(*left),
        "diagonalizable": diagonalizable_when(square),
        "projectors": tuple(values_at(pole, spaces[pole.factor].components[0]) for pole in poles),
    }
    work.show(eigenvectors.eigenvector_step, spaces, poles, "v")
    work.show(_multiplicity_step, spaces, poles, results["diagonalizable"])
    work.show(_left_steps, spaces, poles)
    work.show(_radius_step, poles)
    work.answer(_answer, results)
    return results


def _multiplicity_step(spaces: Spaces, poles: Sequence[Pole], diagonalizable: Any) -> Step:
    exact = (
        None
        if isinstance(diagonalizable, bool)
        else say(
            "Taking special values of the parameters into account, it is diagonalizable exactly when {}.",
            diagonalizable,
        )
    )
    if all(factor.multiplicity == 1 for factor in spaces):
        return step(
            "Each eigenvalue has algebraic and geometric multiplicity 1, so the matrix is diagonalizable.", exact
        )
    rows = [[root_name(pole, "lambda"), pole.factor.multiplicity, len(spaces[pole.factor].vectors)] for pole in poles]
    enough = all(row[1] == row[2] for row in rows)
    return step(
        "Compare each eigenvalue's multiplicity as a root with its number of independent eigenvectors.",
        table(rows, [None, "algebraic", "geometric"], stub=True),
        "They agree, so the matrix is diagonalizable."
        if enough
        else "There are too few eigenvectors, so the matrix is not diagonalizable.",
        exact,
    )


def _left_steps(spaces: Spaces, poles: Sequence[Pole]) -> Iterator[Step]:
    order = next(iter(spaces.values())).A.order
    first = eigenvectors.numbering(poles, {factor: len(space.vectors) for factor, space in spaces.items()})
    lefts, projectors = [], []
    for pole in leading(poles) if order <= MEDIUM else ():
        space = spaces[pole.factor]
        names = eigenvectors.vector_names(pole, first[pole], len(space.vectors), "w")
        lefts += [
            chain(label, eigenvectors.shown_vector(pole, w)) for label, w in zip(names, space.left_vectors, strict=True)
        ]
        if order <= SMALL:
            label = name(f"P_{pole.number}") if pole.is_explicit else name("P", None, name("lambda"))
            projectors.append(chain(label, shown_at(pole, space.components[0], "lambda")))
    transposed = Group(call("transpose", name("A")) - name("lambda") * name("I"))
    yield step(say("The left eigenvectors come in the same way from {}.", equal(transposed * name("w"), 0)), lefts)
    V, W = name("V"), call("transpose", name("W"))
    simple = all(factor.multiplicity == 1 for factor in spaces)
    formula = (
        name("v") * call("transpose", name("w")) / (call("transpose", name("w")) * name("v"))
        if simple
        else V * Group(W * V) ** -1 * W
    )
    source = "its right and left eigenvector" if simple else "bases of its right and left generalized eigenvectors"
    yield step(say(f"Each eigenvalue's projector is {{}}, from {source}.", formula), projectors)


def _radius_step(poles: Sequence[Pole]) -> Step | None:
    if not all(pole.value.is_number for pole in poles):
        return None
    point = Point({})
    largest = max(poles, key=lambda pole: round(abs(point(pole.value)), 12))
    size = sp.Abs(largest.value, evaluate=largest.is_explicit)
    working = chain(name("rho", None, name("A")), call("abs", root_name(largest, "lambda")), size, Rounded(node(size)))
    return step("The spectral radius is the largest modulus of an eigenvalue.", working)


def _answer(results: Results) -> Iterator[Any]:
    yield stated(node("eigenvalues"), results["eigenvalues"])
    yield stated(name("V"), results["vectors"])
    yield chain(joined(":", "diagonalizable", sp.S(results["diagonalizable"])))


TASK = Task(
    name="eigen",
    title="Eigenvalues and eigenvectors",
    summary="Eigenvalues, right and left eigenvectors, multiplicities and projectors.",
    givens=(givens.square_matrix(),),
    results=(
        Result("eigenvalues", "by falling real part, each as often as it occurs"),
        Result("vectors", "independent eigenvectors as columns, in the eigenvalues' order", padded=True),
        Result("left_vectors", "those of the transpose, likewise", padded=True),
        Result("diagonalizable", "a bool, or the condition on the parameters"),
        Result("projectors", "one spectral projector for each distinct eigenvalue", padded=True),
    ),
    methods={"nullspace": find},
    verify=eigen_checks.verify,
    checkpoints=eigen_checks.checkpoints,
    example={"A": "[0 1; -2 -3]"},
)
