"""Whether an expression with decimals agrees with another to the digits written.

Each decimal may be off by half its last digit. Both expressions are reduced to numbers that must
match, term by term for signals, and each of those may differ by what those half digits move it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple

import sympy as sp

from symctrl.algebra.field import is_rational_in
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.symbols import contains, s, z
from symctrl.algebra.timevarying.pieces import switching_times
from symctrl.algebra.transforms.signals import NotASignal, normal_form
from symctrl.checking.comparing.outcome import MAGNIFICATION, Setting
from symctrl.checking.comparing.piecewise import without_cases

_DIGITS = 80
_NOISE = 10.0 ** (20 - _DIGITS)
_PLACES = (sp.Rational(7, 23), sp.Rational(331, 97), sp.Rational(-1, 101) + 2 * sp.I, sp.Rational(10007, 13))
# First-order bounds fall a little short where two decimals are multiplied, or one stands in a denominator.
_SLACK = 1.02
_DELAYS = tuple(sp.Rational(hundredths, 100) for hundredths in (1, 11, 31, 53, 71, 97, 131, 173, 229))
_SAMPLES = tuple(map(sp.Integer, range(9)))
# A decimal that may be off by more than this share of itself, as the 0.5 of e^(-0.5t²), would excuse any slip nearby.
_COARSE = 0.01
_FAR = 0.2
_FEW, _SHORT = 12, 150  # decimals and operations in a ratio that is worth multiplying out
_NO_MOVE = 100  # two numbers that differ by such a share are not one decimal, as written and moved

Pair = tuple[sp.Expr, sp.Expr]  # yours, and the right one
_Gaps = dict[tuple[Any, ...], list[Any]]


class _Term(NamedTuple):
    """An impulse or a mode; all but its `kind` are numbers."""

    kind: tuple[Any, ...]
    start: Any
    rate: Any
    weight: Any

    def distance(self, other: "_Term") -> Any:
        return abs(self.start - other.start) + abs(self.rate - other.rate)


@lru_cache(maxsize=64)
def without_floats(expr: sp.Expr) -> sp.Expr:
    if not contains(expr, sp.Float):
        return expr
    return expr.xreplace({number: sp.Rational(number) for number in expr.atoms(sp.Float)})


def agrees_rounded(pairs: Sequence[Pair], setting: Setting) -> bool | None:
    """`pairs` are the two sides as written, and then with each decimal moved in turn."""
    plain = cache(partial(without_cases, setting=setting))
    pairs = [(plain(yours), plain(right)) for yours, right in pairs]
    symbols = sp.Tuple(*pairs[0]).free_symbols
    variables = symbols & {s, z}
    outcomes: list[bool | None] = []
    far = 0
    for values in setting.facts.points(symbols - variables - {setting.time.variable}, 3):
        if symbols and not outcomes and len(variables) < 2 and setting.time.variable not in symbols:
            outcomes += _agrees_in_coefficients(pairs, min(variables or symbols, key=str), Point(values, _DIGITS))
        for place in _PLACES if variables else [None]:
            point = Point(values | dict.fromkeys(variables, place), _DIGITS)
            try:
                outcomes.append(_agrees_at(pairs, point, setting))
                far += setting.time.variable not in symbols and _is_beyond_first_order(pairs[0], point)
            except NoValue:
                continue
    if False in outcomes:
        return False
    if not symbols and _is_off_by_its_size(*pairs[0]):
        return None
    return True if all(outcomes) and 2 * far < len(outcomes) else None


def _agrees_at(pairs: Sequence[Pair], point: Point, setting: Setting) -> bool | None:
    if not sp.Tuple(*pairs[0]).has(setting.time.variable):
        return _within([_gap(pair, point) for pair in pairs], _SLACK if pairs[0][0].free_symbols else 1)
    signals = _Signals(point, setting)
    try:
        return _within([signals.gaps(*pair) for pair in pairs])
    except NotASignal:
        return _agrees_in_samples(pairs, point, setting)


def _agrees_in_coefficients(pairs: Sequence[Pair], x: sp.Symbol, point: Point) -> list[bool | None]:
    """At single places, the coarse 0.1 of 0.1/(1 + s/12) would excuse a wrong pole. Empty where this tells nothing."""
    if len(pairs) > _FEW or not all(is_rational_in(side, x) and side.count_ops() < _SHORT for side in pairs[0]):
        return []
    try:
        sides = [[_monic_coefficients(side, x, point) for side in pair] for pair in pairs]
    except (NoValue, ZeroDivisionError):
        return []
    if any(side.keys() != sides[0][0].keys() for pair in sides for side in pair):
        return []
    return [] if _within([_coefficient_gaps(*pair) for pair in sides], margin=1.5) else [False]


def _coefficient_gaps(yours: dict[tuple[Any, ...], Any], right: dict[tuple[Any, ...], Any]) -> _Gaps:
    """The numerators are compared up to their gains too, so that a coarse gain excuses no wrong zero."""
    lead = ("top", 0)
    shapes = {
        ("zeros", *key): [yours[key] * right[lead] - right[key] * yours[lead]] for key in right if key[0] == "top"
    }
    return {key: [yours[key] - right[key]] for key in right} | shapes


def _monic_coefficients(ratio: sp.Expr, x: sp.Symbol, point: Point) -> dict[tuple[Any, ...], Any]:
    top, bottom = (list(map(point, sp.Poly(part, x).all_coeffs())) for part in sp.fraction(sp.together(ratio)))
    parts = {"top": top, "bottom": bottom}
    return {(part, n): value / bottom[0] for part, values in parts.items() for n, value in enumerate(values)}


def _is_off_by_its_size(yours: sp.Expr, right: sp.Expr) -> bool:
    """0.01 is 0.005 rounded up, but more likely twice too large."""
    return bool(yours.is_Rational and right.is_Rational and yours and yours == 2 * right)


def _is_beyond_first_order(pair: Pair, point: Point) -> bool:
    """Where a function is steep, its slope would excuse any value, even one that the function never takes."""
    yours, right = pair
    return contains(yours, sp.Function) and abs(point(yours) - point(right)) > _FAR * abs(point(right)) > _NOISE


def _gap(pair: Pair, point: Point) -> _Gaps:
    return {("value",): [point(pair[0]) - point(pair[1])]}


def _within(found: Sequence[_Gaps], margin: float = 1) -> bool:
    """Whether the gaps as written, which come first, are no more than the moved decimals account for."""
    nominal, *moved = found
    scale = MAGNIFICATION * max(margin, _SLACK if len(moved) > 1 else 1 + 1e-6)
    for key, gaps in nominal.items():
        for part in ("real", "imag"):
            shifts = [
                max((abs(getattr(new - _nearest(new, gaps), part)) for new in other.get(key, ())), default=0)
                for other in moved
            ]
            if key[0] in ("rate", "start"):  # a cosine and its sine repeat one frequency, which was rounded only once
                shifts = list({float(f"{float(shift):.6e}") for shift in shifts})
            if any(abs(getattr(gap, part)) > scale * sum(shifts) + _NOISE for gap in gaps):
                return False
    return True


def _nearest(value: Any, others: list[Any]) -> Any:
    """Of the gaps as written, the one that a moved gap came from."""
    return min(others, key=lambda other: abs(other - value))


class _Signals:
    """Signals as terms with numbers in them. Moving a decimal changes one summand, so each is taken apart once."""

    def __init__(self, point: Point, setting: Setting) -> None:
        self.point, self.setting = point, setting
        self._wanted: dict[sp.Expr, list[_Term]] = {}
        self._of_summand: dict[tuple[sp.Expr, ...], list[tuple[Any, Any]]] = {}

    def gaps(self, yours: sp.Expr, right: sp.Expr) -> _Gaps:
        """Each of your terms belongs to the nearest right one of its kind."""
        if right not in self._wanted:
            self._wanted[right] = _merged(self._terms(right))
        wanted = self._wanted[right]
        gaps: _Gaps = {("weight", n): [-term.weight] for n, term in enumerate(wanted)}
        for term in self._terms(yours):
            alike = [n for n, other in enumerate(wanted) if other.kind == term.kind]
            nearest = min(alike, key=lambda n: term.distance(wanted[n]), default=None)
            key = ("extra", term.kind, round(complex(term.start).real)) if nearest is None else ("weight", nearest)
            gaps[key] = [gaps.get(key, [0])[0] + term.weight]
            if nearest is not None:
                gaps.setdefault(("start", nearest), []).append(term.start - wanted[nearest].start)
                gaps.setdefault(("rate", nearest), []).append(term.rate - wanted[nearest].rate)
        return gaps

    def _terms(self, expr: sp.Expr) -> list[_Term]:
        weights = defaultdict(list)
        for summand in _summands(expr):
            if summand not in self._of_summand:
                self._of_summand[summand] = list(self._parts(sp.Mul(*summand)))
            for key, weight in self._of_summand[summand]:
                weights[key].append(weight)
        point = self.point
        return [
            _Term(kind, point(start), point(rate), total)
            for (kind, start, rate), own in weights.items()
            if abs(total := point.mp.fsum(own)) > _NOISE * max(map(abs, own))
        ]

    def _parts(self, summand: sp.Expr) -> Iterator[tuple[Any, Any]]:
        time = self.setting.time
        signal = normal_form(summand, time, self.setting.facts)
        for (start, order), weight in signal.impulses.items():
            yield (("impulse", order, start if time.discrete else 0), start, 0), self.point(weight)
        for start, piece in signal.pieces.items():
            for (power, rate), weight in piece.items():
                yield (("mode", power, 0), start, rate), self.point(weight)


def _summands(expr: sp.Expr) -> Iterator[tuple[sp.Expr, ...]]:
    """The factors of each. A long sum that is switched on, or scaled, is taken apart too."""
    for term in sp.Add.make_args(expr):
        factors = sp.Mul.make_args(term)
        longest = max(factors, key=lambda factor: len(factor.args) * factor.is_Add)
        if longest.is_Add and len(longest.args) > 2:
            others = tuple(factor for factor in factors if factor is not longest)
            yield from ((*others, *inner) for inner in _summands(longest))
        else:
            yield factors


def _merged(terms: Sequence[_Term]) -> list[_Term]:
    """One rate may be spelled in two ways."""
    merged: list[_Term] = []
    for term in terms:
        like = (n for n, other in enumerate(merged) if other.kind == term.kind and term.distance(other) < _NOISE)
        if (index := next(like, None)) is None:
            merged.append(term)
        else:
            merged[index] = term._replace(weight=term.weight + merged[index].weight)
    return merged


def _agrees_in_samples(pairs: Sequence[Pair], point: Point, setting: Setting) -> bool | None:
    """For functions that are no sums of modes: their values soon after time 0, and after each switch."""
    both, time = sp.Tuple(*pairs[0]), setting.time
    if both.has(sp.DiracDelta):
        return None
    starts = {sp.S.Zero, *(start for start in switching_times(both, time) if point(start).real > 0)}
    samples = []
    for instant in (start + delay for start in starts for delay in (_SAMPLES if time.discrete else _DELAYS)):
        try:
            here = point.moved(time.variable, instant)
            samples.append([_gap(pair, here) for pair in pairs])
        except NoValue:
            continue
    doubts = {n: _doubt(pairs[0], pair) for n, pair in enumerate(pairs) if n}
    fine = [0, *(n for n, doubt in doubts.items() if 0 < doubt <= _COARSE)]
    if len(samples) > len(_DELAYS) // 2 and all(_within([gaps[n] for n in fine]) for gaps in samples):
        return True
    possible = [0, *(n for n, doubt in doubts.items() if doubt)]
    return None if all(_within([gaps[n] for n in possible], margin=3) for gaps in samples) else False


def _doubt(nominal: Pair, moved: Pair) -> float:
    """The share of itself by which the moved decimal may be off; 0 for a short one that the right side has too."""
    parts = [part for sides in zip(nominal, moved, strict=True) for part in _changed_parts(*sides)]
    before, after = ({n for pair in parts for n in pair[side].atoms(sp.Rational)} for side in (0, 1))
    nearest = [min((abs(old / new - 1), old) for old in before) for new in after - before if before and new]
    nearest = [pair for pair in nearest if pair[0] * MAGNIFICATION < _NO_MOVE]
    if not nearest:  # what has moved is no number by itself, as where a power was moved along its tangent
        return _COARSE
    share, number = max(nearest)
    is_exact = share * MAGNIFICATION > _COARSE and {number, -number} & _fractions_in(nominal[1])
    return 0 if is_exact else float(share * MAGNIFICATION)


@lru_cache(maxsize=64)
def _fractions_in(expr: sp.Expr) -> frozenset[sp.Rational]:
    return frozenset(expr.atoms(sp.Rational))


def _changed_parts(before: sp.Expr, after: sp.Expr) -> list[Pair]:
    """The smallest parts that hold the difference, so that a long formula is not searched once for each decimal."""
    if before == after:
        return []
    gone, new = {*before.args} - {*after.args}, {*after.args} - {*before.args}
    if len(gone) == len(new) == 1:
        return _changed_parts(*gone, *new)
    return [(sp.Tuple(*gone), sp.Tuple(*new)) if gone and new else (before, after)]
