"""Numbers for the checks of this family: rounded comparisons, and parameter values beside a condition's bounds."""

from collections.abc import Callable, Iterator
from copy import copy
from itertools import islice
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Values
from symctrl.algebra.line import cells
from symctrl.algebra.numeric import NoValue, Point, Quantity
from symctrl.algebra.symbols import t
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import say
from symctrl.derivation.derivation import Claim
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure.side import Side

_MOST_BESIDE = 12
_DIGITS = 50


def at_values(probe: Probe, values: Values) -> Probe:
    """The probe with one set of parameter values, or with further values for time."""
    own = copy(probe)
    own.parameters = [values]
    return own


def blocks_at(at: Point, A: sp.MatrixBase, B: sp.MatrixBase) -> Any:
    """[B, AB, ...] in numbers."""
    matrix, blocks = at(A), [at(B)]
    while len(blocks) < A.rows:
        blocks.append(matrix * blocks[-1])
    return beside(at, blocks)


def beside(at: Point, blocks: list[Any]) -> Any:
    rows = zip(*(block.tolist() for block in blocks if block.cols), strict=True)
    return at.mp.matrix([[entry for part in row for entry in part] for row in rows])


def close(probe: Probe, left: Quantity, right: Quantity, digits: int = 20) -> bool:
    """Whether two quantities agree to some digits of their largest entry, for results that are themselves rounded."""
    outcomes = []
    for values in probe.parameters[:2]:
        at = Point({t: sp.Rational(37, 101)} | values, _DIGITS)
        try:
            a, b = (_matrix_at(side, at) for side in (left, right))
        except (NoValue, ZeroDivisionError):
            continue
        size = max([at.mp.mpf(10) ** -digits, *map(abs, a), *map(abs, b)])
        outcomes.append((a.rows, a.cols) == (b.rows, b.cols) and all(abs(gap) <= size / 10**digits for gap in a - b))
    return bool(outcomes) and all(outcomes)


def _matrix_at(quantity: Quantity, at: Point) -> Any:
    value = at(quantity) if isinstance(quantity, (sp.Basic, sp.MatrixBase, int)) else quantity(at)
    return at.mp.matrix(value.tolist() if hasattr(value, "rows") else [value])


def decides(probe: Probe, claimed: bool | sp.Basic, truth: Callable[[Probe], bool]) -> bool:
    """Whether a yes, a no or a condition is right: in general, and on and beside the bounds that it names."""
    if isinstance(claimed, bool) or not claimed.free_symbols:
        return bool(claimed) == truth(probe)
    for values in [*probe.parameters, *islice(_beside_bounds(probe, claimed), _MOST_BESIDE)]:
        try:
            if Point(values, 150)(claimed) != truth(at_values(probe, values)):
                return False
        except (NoValue, ZeroDivisionError):
            continue
    return True


def _beside_bounds(probe: Probe, condition: sp.Basic) -> Iterator[Values]:
    base = probe.parameters[0]
    for relation in sorted(condition.atoms(sp.Rel), key=sp.default_sort_key):
        symbol = min(relation.free_symbols, key=str)
        rest = (relation.lhs - relation.rhs).xreplace({x: value for x, value in base.items() if x != symbol})
        for cell in cells([rest], symbol) or ():
            values = base | {symbol: cell.sample}
            try:
                if all(map(Point(values, 150), probe.facts.relations)):
                    yield values
            except NoValue:
                continue


def part_sizes(probe: Probe, model: StateSpace) -> tuple[int, int, int, int]:
    """Those of Kalman's decomposition, from ranks alone. The first is the order of a minimal realization."""

    def inputs(at: Point) -> Any:
        return blocks_at(at, model.A, model.matrices["B"])

    def outputs(at: Point) -> Any:
        return blocks_at(at, model.A.T, model.matrices["C"].T).T

    reached, seen = probe.rank(inputs), probe.rank(outputs)
    both = probe.rank(lambda at: outputs(at) * inputs(at)) if max(reached, seen) < model.A.rows else min(reached, seen)
    return both, reached - both, seen - both, model.A.rows - reached - seen + both


def spans_claim(probe: Probe, basis: sp.MatrixBase, blocks: Any, rank: int, side: Side) -> Claim:
    """`blocks` gives the matrix of the input side in numbers."""
    holds = basis.cols == (basis.rows - rank if side.observing else rank)
    if basis.is_square:
        holds = holds and basis == sp.eye(basis.rows)
    elif holds and basis.cols:
        holds = probe.rank(basis) == basis.cols
        if side.observing:
            holds = holds and probe.same(lambda at: at.mp.mnorm(blocks(at).T * at(basis), 1), 0)
        else:
            holds = holds and probe.rank(lambda at: beside(at, [blocks(at), at(basis)])) == rank
    return Claim(
        say(f"The basis spans the {'null space' if side.observing else 'range'} of {{}}.", side.matrix_name()), holds
    )
