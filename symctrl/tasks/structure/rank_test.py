"""The rank test in one step, for the tasks that need a controllable or an observable system."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.linear.minors import Minor
from symctrl.algebra.statespace.reachable import Reachable
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import bars, call, equal, joined
from symctrl.derivation.step import Step, step
from symctrl.tasks.showing import MEDIUM, SMALL, in_factors
from symctrl.tasks.structure.matrix_display import fits, in_its_factors, numbered
from symctrl.tasks.structure.side import Side
from symctrl.tasks.work import Work


def reachable(work: Work, model: StateSpace, side: Side, others: Sequence[sp.MatrixBase] = ()) -> Reachable:
    """For the output side, of the dual pair: `side.turned` gives its matrices back."""
    return Reachable.of(*side.pair(model), model.time.frequency, work.facts, [*model.matrices.values(), *others])


def assured_reach(work: Work, model: StateSpace, side: Side, others: Sequence[sp.MatrixBase] = ()) -> Reachable:
    """`reachable`, with it taken for granted that no parameter lowers the rank."""
    found = reachable(work, model, side, others)
    for factor in found.minor.doubtful:
        work.nonzero(factor)
    return found


def show_rank_test(
    work: Work, model: StateSpace, side: Side, others: Sequence[sp.MatrixBase] = (), first: bool = True
) -> Reachable:
    """The caller judges the outcome.

    `others` are matrices that must fit into the same field as the model. `first` words it as a first step.
    """
    found = assured_reach(work, model, side, others)
    work.show(_test_step, found, side, first)
    return found


def shortfall(found: Reachable, side: Side) -> str:
    """The start of a refusal."""
    return f"The system is not {side.adjective}: its {side.noun} matrix has rank {found.rank}, not {found.order}."


def minor_place(minor: Minor, side: Side, order: int) -> str:
    columns = numbered(side.line, minor.columns)
    return columns if len(minor.rows) == order else f"{numbered(side.other.line, minor.rows)}, {columns}"


def _test_step(found: Reachable, side: Side, first: bool) -> Step:
    heading = f"Test {side.noun}{' first,' * first} by the rank of the {side.noun} matrix."
    return step(heading, _test_lines(found, side))


def _test_lines(found: Reachable, side: Side) -> Iterator[Any]:
    matrix, minor, order = found.field.to_matrix(found.matrix), found.minor, found.order
    label = side.matrix_name(side.turned(matrix))
    yield chain(label, side.pattern(order), side.turned(matrix) if fits(matrix.shape) else None)
    is_invertible = found.is_controllable and matrix.is_square
    shows_minor = (minor.doubtful and len(matrix) > 1) or (found.rank > 1 and order <= SMALL)
    if is_invertible and 1 < order <= MEDIUM:
        yield chain(call("det", label), in_its_factors(minor.value))
    elif shows_minor:
        part = side.turned(matrix.extract(list(minor.rows), list(minor.columns)))
        yield f"Its largest nonzero minors have size {found.rank}, such as that of {minor_place(minor, side, order)}:"
        yield chain(bars(part) if found.rank <= SMALL else "minor", in_its_factors(minor.value))
    if minor.doubtful:
        start, provided = "Provided that {}, ", [joined("≠", sp.Mul(*minor.doubtful), 0)]
    else:
        start, provided = "So " if is_invertible or shows_minor else "Here ", []
    rank = equal(call("rank", side.matrix_name()), found.rank)
    if found.is_controllable:
        yield say(f"{start}{{}}, and the system is {side.adjective}.", *provided, rank)
        return
    yield say(
        f"{start}{{}}, which is less than {order}, so the system is not {side.adjective}. The modes that the "
        f"{side.signal} cannot {side.verb} are the roots of {{}}.",
        *provided,
        rank,
        in_factors(found.hidden_factors),
    )
