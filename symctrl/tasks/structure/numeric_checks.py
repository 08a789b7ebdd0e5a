"""What `verify` of the tasks of structure and design works out in numbers."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from itertools import islice
from typing import Any

import sympy as sp

from symctrl.algebra.line import cells
from symctrl.algebra.linear.numerical import numeric_determinant
from symctrl.algebra.numeric import NoValue, Point, Quantity
from symctrl.algebra.samples import Values
from symctrl.algebra.symbols import t
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import Time
from symctrl.tasks.probe import Probe

_MOST_BESIDE = 12  # values on and beside the bounds of a condition
_WORKING_DIGITS = 90
_NOISE = 1e-40


class _RoundedProbe(Probe):
    """Two quantities are the same if they agree to some digits of their largest entry."""

    def __init__(self, probe: Probe, digits: int) -> None:
        self.facts, self.parameters, self.digits = probe.facts, probe.parameters[:2], digits

    def same(self, left: Quantity, right: Quantity, at: Iterable[Mapping[sp.Symbol, Any]] = ({},)) -> bool:
        return all(self._are_close(left, right, place) for place in at)

    def _are_close(self, left: Quantity, right: Quantity, place: Mapping[sp.Symbol, Any]) -> bool:
        outcomes = []
        for values in self.parameters:
            at = Point({t: sp.Rational(37, 101), **values, **place}, _WORKING_DIGITS)
            try:
                a, b = _matrix_at(left, at), _matrix_at(right, at)
            except (NoValue, ZeroDivisionError):
                continue
            allowed = max(map(abs, [*a, *b])) / 10**self.digits + _NOISE
            outcomes.append((a.rows, a.cols) == (b.rows, b.cols) and all(abs(gap) <= allowed for gap in a - b))
        return bool(outcomes) and all(outcomes)


def _matrix_at(quantity: Quantity, at: Point) -> Any:
    value = at(quantity) if isinstance(quantity, (sp.Basic, sp.MatrixBase, int)) else quantity(at)
    return at.mp.matrix(value.tolist() if hasattr(value, "rows") else [value])


def to_digits(probe: Probe, digits: int, is_rounded: bool = True) -> Probe:
    """The probe for a result that is itself rounded; for an exact one, the probe as it is."""
    return _RoundedProbe(probe, digits) if is_rounded else probe


def at_values(probe: Probe, values: Values) -> Probe:
    """The probe with one set of parameter values, or with further values for time."""
    own = copy(probe)
    own.parameters = [values]
    return own


def at_times(probe: Probe, time: Time) -> list[Probe]:
    """Probes at times that are nothing special."""
    instants = map(sp.Integer, range(11, 17)) if time.discrete else (sp.Rational(37, 101), sp.Rational(173, 103))
    return [at_values(probe, probe.parameters[0] | {time.variable: instant}) for instant in instants]


def blocks_at(at: Point, A: sp.MatrixBase, B: sp.MatrixBase) -> Any:
    """[B, AB, ...] in numbers."""
    matrix, blocks = at(A), [at(B)]
    while len(blocks) < A.rows:
        blocks.append(matrix * blocks[-1])
    return beside(at, blocks)


def beside(at: Point, blocks: list[Any]) -> Any:
    rows = zip(*(block.tolist() for block in blocks if block.cols), strict=True)
    return at.mp.matrix([[entry for part in row for entry in part] for row in rows])


def charpoly_at(matrix: Callable[[Point], Any], x: sp.Symbol) -> Callable[[Point], Any]:
    def value(at: Point) -> Any:
        numbers = matrix(at)
        return numeric_determinant(at(x) * at.mp.eye(numbers.rows) - numbers, at)

    return value


def all_decay(values: Values, roots: Iterable[sp.Expr], discrete: bool) -> bool:
    at = Point(values, _WORKING_DIGITS)
    return all((1 - abs(at(root)) if discrete else -at(root).real) > _NOISE for root in roots)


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
