"""Eigenvalues, eigenvectors and spectral projectors."""

from collections.abc import Iterator, Sequence

import sympy as sp
from sympy.logic.boolalg import Boolean

from symctrl.algebra.linear.chains import Spaces, eigenspaces, vector_at
from symctrl.algebra.linear.eigenvalues import diagonalizable_when
from symctrl.algebra.matrices import Square
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole, all_values
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import Block, chain, say, table
from symctrl.derivation.display import Group, Rounded, call, joined, name, node
from symctrl.derivation.step import Step, step
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic, eigen_checks, eigenvectors
from symctrl.tasks.linalg.notation import transposed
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
        "eigenvalues": all_values(poles),
        "vectors": sp.ImmutableMatrix.hstack(*right),
        "left_vectors": sp.ImmutableMatrix.hstack(*left),
        "diagonalizable": diagonalizable_when(square),
        "projectors": tuple(values_at(pole, spaces[pole.factor].components[0]) for pole in poles),
    }
    work.show(eigenvectors.eigenvector_step, spaces, poles, "v")
    work.show(_multiplicity_step, spaces, poles, results["diagonalizable"])
    work.show(_left_vectors_step, square, spaces, poles)
    work.show(_projectors_step, square, spaces, poles)
    work.show(_radius_step, poles)
    work.answer(_answer, results)
    return results


def _multiplicity_step(spaces: Spaces, poles: Sequence[Pole], diagonalizable: bool | Boolean) -> Step:
    exceptions, subject = None, "the matrix"
    if not isinstance(diagonalizable, bool):
        text = "Special values of the parameters change that: it is diagonalizable exactly when {}."
        exceptions, subject = say(text, diagonalizable), "in general the matrix"
    if all(factor.multiplicity == 1 for factor in spaces):
        heading = f"Each eigenvalue has algebraic and geometric multiplicity 1, so {subject} is diagonalizable."
        return step(heading, exceptions)
    rows = [[root_name(pole, "lambda"), pole.factor.multiplicity, len(spaces[pole.factor].vectors)] for pole in poles]
    verdict = f"There are too few eigenvectors, so {subject} is not diagonalizable."
    if all(len(space.vectors) == factor.multiplicity for factor, space in spaces.items()):
        verdict = f"They agree, so {subject} is diagonalizable."
    heading = "Compare each eigenvalue's multiplicity as a root with its number of independent eigenvectors."
    return step(heading, table(rows, [None, "algebraic", "geometric"], stub=True), verdict, exceptions)


def _left_vectors_step(A: Square, spaces: Spaces, poles: Sequence[Pole]) -> Step:
    first = eigenvectors.numbering(poles, {factor: len(space.vectors) for factor, space in spaces.items()})
    lines = []
    for pole in leading(poles) if A.order <= MEDIUM else ():
        vectors = spaces[pole.factor].left_vectors
        names = eigenvectors.vector_names(pole, first[pole], len(vectors), "w")
        lines += [chain(label, eigenvectors.shown_vector(pole, w)) for label, w in zip(names, vectors, strict=True)]
    equation = eigenvectors.eigenvector_equation(transposed("A"), "w")
    return step(say("The left eigenvectors come in the same way from {}.", equation), lines)


def _projectors_step(A: Square, spaces: Spaces, poles: Sequence[Pole]) -> Step:
    lines = []
    for pole in leading(poles) if A.order <= SMALL else ():
        label = name(f"P_{pole.number}") if pole.is_explicit else name("P", None, name("lambda"))
        lines.append(chain(label, shown_at(pole, spaces[pole.factor].components[0], "lambda")))
    if all(factor.multiplicity == 1 for factor in spaces):
        formula = name("v") * transposed("w") / (transposed("w") * name("v"))
        source = "its right and left eigenvector"
    else:
        formula = name("V") * Group(transposed("W") * name("V")) ** -1 * transposed("W")
        source = "bases of its right and left generalized eigenvectors"
    return step(say(f"Each eigenvalue's projector is {{}}, from {source}.", formula), lines)


def _radius_step(poles: Sequence[Pole]) -> Step | None:
    if not all(pole.value.is_number for pole in poles):
        return None
    point = Point({})
    largest = max(poles, key=lambda pole: float(abs(point(pole.value))))
    size = sp.Abs(largest.value, evaluate=largest.is_explicit)
    working = chain(name("rho", None, name("A")), call("abs", root_name(largest, "lambda")), size, Rounded(node(size)))
    return step("The spectral radius is the largest modulus of an eigenvalue.", working)


def _answer(results: Results) -> Iterator[Block]:
    yield stated(node("eigenvalues"), results["eigenvalues"])
    yield stated(name("V"), results["vectors"])
    verdict = results["diagonalizable"]
    if isinstance(verdict, bool):
        yield chain(joined(":", "diagonalizable", sp.S(verdict)))
    else:
        yield say("diagonalizable only for {}", verdict)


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
