"""The weights of a quadratic cost, or the covariances of two noises: fitted to the system, and tested for sign."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field
from symctrl.algebra.premises import relation
from symctrl.algebra.signs import NEGATIVE, NONNEGATIVE, POSITIVE
from symctrl.algebra.statespace.riccati import Riccati, without_cross_term
from symctrl.algebra.statespace.tidying import tidied
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Node, name
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.showing import MEDIUM, SMALL
from symctrl.tasks.structure.horizon import Horizon
from symctrl.tasks.structure.matrix_display import transpose
from symctrl.tasks.structure.side import Side
from symctrl.tasks.structure.state_models import has_feedthrough
from symctrl.tasks.work import Work

_STRETCHES = 20  # of a horizon, at whose ends a weight that varies is tried


@dataclass(frozen=True)
class Weight:
    """`matrix` weights `through` x: the outputs, or with None the states themselves."""

    matrix: sp.ImmutableMatrix
    through: sp.ImmutableMatrix | None

    @property
    def on_states(self) -> sp.ImmutableMatrix:
        return self.matrix if self.through is None else tidied(self.through.T * self.matrix * self.through)

    def pull(self, reference: sp.MatrixBase) -> sp.ImmutableMatrix:
        """The linear term that a reference adds to the cost."""
        weighted = self.matrix * reference
        return sp.ImmutableMatrix(weighted if self.through is None else self.through.T * weighted)


def state_weight(
    work: Work, label: str, given: Any, order: int, C: Any, side: Side, on_outputs: bool = False
) -> Weight:
    """The size tells whether it is meant for the states or for the outputs; for a filter, for the inputs."""
    signal = side.other.signal
    if on_outputs and C is None:
        raise SymctrlError(f"{side.other.letter} is missing, so {label} cannot belong to the {signal}s.")
    is_matrix = isinstance(given, sp.MatrixBase)
    if on_outputs or (C is not None and is_matrix and given.shape == (C.rows, C.rows) != (order, order)):
        if not on_outputs:
            work.notes.append(
                f"{label} is {C.rows} by {C.rows}, so it was taken to belong to the {signal}{'s' * (C.rows > 1)}."
            )
        weight = Weight(_symmetric(work, label, given, C.rows, f"the {signal}s"), C)
    else:
        weight = Weight(_symmetric(work, label, given, order, "A"), None)
    require_definite(work, label, weight.matrix, strictly=False)
    return weight


def _symmetric(work: Work, label: str, given: Any, size: int, fitting: str) -> sp.ImmutableMatrix:
    """A symmetric matrix. A number stands for a multiple of I, and a row for a diagonal."""
    if not isinstance(given, sp.MatrixBase):
        return given * sp.ImmutableMatrix.eye(size)
    if given.shape == (1, 1) and size > 1:
        work.notes.append(f"{label} is a single number, so it was taken as that multiple of I.")
        return given[0] * sp.ImmutableMatrix.eye(size)
    if size > 1 and given.shape in ((1, size), (size, 1)):
        work.notes.append(f"{label} is a list, so it was taken as the diagonal of a matrix.")
        return sp.ImmutableMatrix(sp.diag(*given))
    if given.shape != (size, size):
        raise SymctrlError(
            f"{label} must be {size} by {size} to fit {fitting}, but it is {given.rows} by {given.cols}."
        )
    if given != given.T and any(tidied(given - given.T)):
        work.notes.append(
            f"{label} is not symmetric. Its symmetric part, which has the same quadratic form, was taken."
        )
        return tidied((given + given.T) / 2)
    return given


def _deciding(matrix: sp.MatrixBase, strictly: bool) -> Iterator[sp.Expr]:
    """What must be positive, or not negative: principal minors, or for a large matrix their sums."""
    span = range(matrix.rows)
    if matrix.is_diagonal():
        yield from matrix.diagonal()
    elif matrix.rows <= SMALL:
        subsets = (list(rows) for size in span for rows in combinations(span, size + 1))
        yield from (exact.determinant(matrix[rows, rows]) for rows in subsets if not strictly or rows[-1] < len(rows))
    else:
        field = Field(matrix.values())
        yield from map(field.expr, (-field.matrix(matrix)).charpoly())


def is_semidefinite(work: Work, matrix: sp.MatrixBase) -> bool:
    return all(work.facts.signs(minor) <= NONNEGATIVE for minor in _deciding(matrix, False))


def require_definite(work: Work, label: str, matrix: sp.MatrixBase, strictly: bool) -> None:
    """A sign that the assumptions leave open is taken to be positive, and the rest of the work may rely on it."""
    for minor in _deciding(matrix, strictly):
        if minor.has(work.time.variable):  # left to `require_definite_throughout`
            continue
        signs = work.facts.signs(minor)
        if signs <= (POSITIVE if strictly else NONNEGATIVE):
            continue
        if 1 not in signs:
            raise SymctrlError(f"{label} must be {_kind(strictly)}, and it is not.")
        work.positive(minor)
        work.facts = work.facts.plus(relation(minor, ">"))


def _kind(strictly: bool) -> str:
    return "positive definite" if strictly else "positive semidefinite"


def require_definite_throughout(
    work: Work, label: str, matrix: sp.MatrixBase, horizon: Horizon, strictly: bool
) -> None:
    """The minors that depend on time. In continuous time, they may vanish at the ends of the horizon."""
    (start, end), time, wanted = horizon, work.time.variable, POSITIVE if strictly else NONNEGATIVE
    if not matrix.has(time):
        return
    count = int(end - start) if work.time.discrete else _STRETCHES
    instants = [start + (end - start) * sp.Rational(n, count) for n in range(count + (not work.time.discrete))]
    during = work.facts.plus(relation(end - start, ">"))
    for minor in (minor for minor in _deciding(matrix, strictly) if minor.has(time)):
        if not work.time.discrete and during.plus(sp.Gt(time, start), sp.Lt(time, end)).signs(minor) <= wanted:
            continue
        values = {when: minor.xreplace({time: when}) for when in instants}
        signs = {when: during.signs(value) for when, value in values.items() if not value.has(sp.zoo, sp.nan)}
        if negative := [when for when in signs if signs[when] == NEGATIVE]:
            raise SymctrlError(f"{label} must be {_kind(strictly)}, and at {time} = {negative[0]} it is not.")
        if not (work.time.discrete and all(own <= wanted for own in signs.values())):
            work.notes.append(f"{label} was taken to be positive on the whole horizon.")


def joint_weight(work: Work, equation: Riccati) -> tuple[str, sp.MatrixBase]:
    """A name, and the simplest matrix that is semidefinite exactly if Q, N and R are so together."""
    _, _, Q, R, N = equation.matrices
    if exact.determinant(R) == 0 or (equation.discrete and R.has(work.time.variable)):
        return "[Q N; N^T R]", Q.row_join(N).col_join(N.T.row_join(R))
    return "Q - N R^-1 N^T", equation.field.to_matrix(without_cross_term(*equation.over(equation.field))[2])


def riccati_equation(work: Work, model: StateSpace, side: Side, Q: Weight, R: Any, N: Any) -> Riccati:
    """On the input side. A weight on outputs that feed through reaches the input too."""
    A, B = side.pair(model)
    R = _symmetric(work, "R", R, B.cols, side.letter)
    cross = _cross_weight(work, N, B.shape, side)
    if Q.through is not None and not side.observing and has_feedthrough(model):
        require_definite(work, "R", R, strictly=False)
        D = model.matrices["D"]
        R, cross = tidied(R + D.T * Q.matrix * D), tidied(cross + Q.through.T * Q.matrix * D)
    require_definite(work, "R", R, strictly=not model.discrete)
    equation = Riccati(A, B, Q.on_states, R, cross, model.discrete)
    givens.require_free_of(equation.matrices, work.time.frequency)
    if side.observing and any(cross):
        _require_covariance(work, equation)
    if Q.through is not None:
        work.show(_through_step, Q, equation, side, model)
    return equation


def _require_covariance(work: Work, equation: Riccati) -> None:
    """A cost may be indefinite and still have a minimum, but a covariance never is."""
    try:
        require_definite(work, *joint_weight(work, equation), strictly=False)
    except SymctrlError as reason:
        raise SymctrlError(f"No two noises with these Q and R have the covariance N: {reason}") from None


def _cross_weight(work: Work, given: Any, shape: tuple[int, int], side: Side) -> sp.ImmutableMatrix:
    if given is None or given in (0, sp.ImmutableMatrix([0])):
        return sp.ImmutableMatrix.zeros(*shape)
    if getattr(given, "shape", None) not in (shape, shape[::-1]):
        raise SymctrlError(f"N must be {shape[0]} by {shape[1]}, to fit A and {side.letter}.")
    if given.shape == shape:
        return given
    work.notes.append(f"N was transposed to fit A and {side.letter}.")
    return given.T


def _through_step(Q: Weight, equation: Riccati, side: Side, model: StateSpace) -> Step:
    weight, letter = name("Q", Q.matrix), name(side.other.letter, side.turned(Q.through))
    on_states: Node = side.product(transpose(letter), weight, letter)
    heading = (
        "The noise enters with the input, so at the states"
        if side.observing
        else "The cost weights the output, so on the states"
    )
    lines = [chain(on_states, equation.Q if equation.order <= MEDIUM else None)]
    if not side.observing and has_feedthrough(model):
        D = name("D")
        lines.append(chain(name("R") + transpose(D) * weight * D, equation.R))
        lines.append(chain(name("N") + transpose(letter) * weight * D, equation.N))
    what = "these take the places of {}, {} and {}" if lines[1:] else "this takes the place of {}"
    return step(say(f"{heading} {what} from here on:", *map(name, "QRN"[: len(lines)])), lines)
