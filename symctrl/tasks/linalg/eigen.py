"""Eigenvalues, eigenvectors and spectral projectors."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.exact import determinant
from symctrl.algebra.facts import Facts
from symctrl.algebra.matrices import Square
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole, separate
from symctrl.algebra.premises import Premises, substituted
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.checkpoint import Checkpoint, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Group, Rounded, call, equal, joined, name, node
from symctrl.derivation.step import Step, step
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic, vector_checks, vectors
from symctrl.tasks.linalg.charpoly import keep_minimal_degree
from symctrl.tasks.linalg.vectors import Spaces
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM, SMALL, leading, root_name, shown_at, stated, values_at
from symctrl.tasks.work import Work


def find(work: Work, A: sp.ImmutableMatrix) -> Results:
    givens.require_free_of(A, s)
    square = Square.of(A, s, work.facts).split_further()
    poles = characteristic.show_eigenvalues(work, square)
    spaces = vectors.eigenspaces(square, work)
    right = [vectors.column(pole, vector) for pole in poles for vector in spaces[pole.factor].vectors]
    left = [vectors.column(pole, vector) for pole in poles for vector in spaces[pole.factor].left_vectors]
    results = {
        "eigenvalues": tuple(pole.value for pole in poles for _ in range(pole.factor.multiplicity)),
        "vectors": sp.ImmutableMatrix.hstack(*right),
        "left_vectors": sp.ImmutableMatrix.hstack(*left),
        "diagonalizable": _diagonalizable(square),
        "projectors": tuple(values_at(pole, spaces[pole.factor].components[0]) for pole in poles),
    }
    work.show(vectors.eigenvector_step, spaces, poles, "v")
    work.show(_multiplicity_step, spaces, poles, results["diagonalizable"])
    work.show(_left_steps, spaces, poles)
    work.show(_radius_step, poles)
    work.answer(_answer, results)
    return results


def _diagonalizable(A: Square) -> Any:
    """The verdict for general parameters, corrected wherever eigenvalues meet or a rank drops."""
    general = max(A.indices.values()) == 1
    if not A.given.free_symbols or (A.given.is_symmetric(simplify=False) and A.field.is_real):
        return general
    premises = Premises(A.facts)
    if general:
        separate(A.factors, premises)
    else:
        keep_minimal_degree(A, premises)
    exceptions = []
    for factor in list(premises.taken):
        for branch in premises.zeros(factor)[0]:
            special, facts = A.given.xreplace(branch.substitution), substituted(A.facts, branch.substitution)
            if facts and not special.has(sp.zoo, sp.nan):
                verdict = _diagonalizable(Square.of(special, s, facts))
                exceptions.append(
                    sp.Or(branch.condition.negated, verdict) if general else sp.And(branch.condition, verdict)
                )
    condition = (sp.And if general else sp.Or)(*exceptions)
    return bool(condition) if condition in (sp.true, sp.false) else condition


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
    first = vectors.numbering(poles, {factor: len(space.vectors) for factor, space in spaces.items()})
    lefts, projectors = [], []
    for pole in leading(poles) if order <= MEDIUM else ():
        space = spaces[pole.factor]
        names = vectors.vector_names(pole, first[pole], len(space.vectors), "w")
        lefts += [
            chain(label, vectors.shown_vector(pole, w)) for label, w in zip(names, space.left_vectors, strict=True)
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


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    values, order = results["eigenvalues"], A.rows
    distinct = list(dict.fromkeys(values))
    complete = probe.same(
        sp.Mul(*(s - value for value in values)), lambda at: at.mp.det(at(s) * at.mp.eye(order) - at(A))
    )
    yield Claim(say("The eigenvalues multiply back to {}.", call("det", node(s) * name("I") - name("A"))), complete)

    def nullity(value: sp.Expr) -> int:
        return order - probe.rank(A - value * sp.eye(order)) if values.count(value) > 1 else 1

    diagonal = sp.diag(*(value for value in distinct for _ in range(nullity(value))))
    V, W = results["vectors"], results["left_vectors"]
    right = probe.equal(lambda at: at(A) * at(V), lambda at: at(V) * at(diagonal)) and probe.rank(V) == V.cols
    left = probe.equal(lambda at: at(A.T) * at(W), lambda at: at(W) * at(diagonal)) and probe.rank(W) == W.cols
    verdict = all(Point(point)(sp.S(results["diagonalizable"])) == (V.cols == order) for point in probe.parameters)
    equation = equal(name("A") * name("v"), name("lambda") * name("v"))
    yield Claim(
        say("{} for each vector, and likewise on the left; they are independent, and none is missing.", equation),
        right and left and verdict,
    )

    def leftover(value: sp.Expr, projector: sp.MatrixBase, at: Point) -> Any:
        return (at(A) - at(value) * at.mp.eye(order)) ** values.count(value) * at(projector)

    projectors = results["projectors"]
    inside = all(
        probe.equal(partial(leftover, v, P), sp.zeros(order)) for v, P in zip(distinct, projectors, strict=True)
    )
    whole = probe.equal(lambda at: sum(map(at, projectors), at.mp.zeros(order)), sp.eye(order))
    yield Claim(
        say("The projectors map into their eigenvalues' subspaces, and add up to {}.", name("I")), inside and whole
    )


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    count = results["vectors"].cols

    def needs(matrix: sp.ImmutableMatrix, V: Any, seen: Seen) -> Iterator[Need]:
        yield Need(V.shape, (A.rows, count), f"It must have {count} columns of {A.rows} entries.")
        for index in range(V.cols):
            yield from vector_checks.eigenvector_needs(matrix, V[:, index], seen, index)
        square = V if V.is_square else V.xreplace({sp.I: -sp.I}).T * V
        yield Need(determinant(square), 0, "Its columns are not independent.", differ=True)

    yield from characteristic.checkpoints(A, s, facts)
    yield from vector_checks.vector_checkpoints(A, results["vectors"], generalized=False)
    names = ("V", "vectors", "eigenvectors")
    yield Checkpoint(
        "vectors",
        names,
        results["vectors"],
        needs=partial(needs, A),
        borrowed=("T", "M", "P", "S"),
        rules=(lambda seen: vector_checks.written_columns(seen, count),),
    )
    yield Checkpoint("left_vectors", ("left_vectors", "W"), results["left_vectors"], needs=partial(needs, A.T))
    yield Checkpoint(
        "diagonalizable",
        ("diagonalizable", "diagonalisable"),
        results["diagonalizable"],
        advice="Count the independent eigenvectors.",
    )
    yield Checkpoint("projectors", ("projectors",), results["projectors"], compare="multiset", items=("P",))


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
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[0 1; -2 -3]"},
)
