"""Whether an expression with decimals agrees with another to the digits written.

Each decimal may be off by half its last digit. Both expressions are reduced to numbers that must
match, term by term for signals, and each of those may differ by what those half digits move it.
"""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.symbols import s, z
from symctrl.algebra.transforms.signals import NotASignal, normal_form
from symctrl.checking.comparing.outcome import MAGNIFICATION, Setting
from symctrl.checking.comparing.piecewise import without_cases

_DIGITS = 80
_PLACES = (sp.Rational(7, 23), sp.Rational(331, 97), sp.Rational(-1, 101) + 2 * sp.I, sp.Rational(10007, 13))
# First-order bounds fall a little short where two decimals are multiplied.
_SLACK = 1.02

Features = dict[tuple[Any, ...], list[Any]]


def agrees_rounded(pairs: Sequence[tuple[sp.Expr, sp.Expr]], setting: Setting) -> bool | None:
    """`pairs` are the two sides as written, and then with each decimal moved in turn."""
    pairs = [(without_cases(yours, setting), without_cases(right, setting)) for yours, right in pairs]
    symbols = set().union(*(side.free_symbols for side in pairs[0]))
    variables = symbols & {s, z}
    outcomes = []
    for values in setting.facts.points(symbols - variables - {setting.time.variable}, 3):
        for place in _PLACES if variables else [None]:
            point = Point(values | dict.fromkeys(variables, place), _DIGITS)
            try:
                outcomes.append(_within(*(_features(a, b, point, setting) for a, b in pairs)))
            except NoValue:
                continue
            except NotASignal:
                return None
    return all(outcomes) if outcomes else None


def _within(nominal: Features, *moved: Features) -> bool:
    noise = 10.0 ** (20 - _DIGITS)
    for key, gaps in nominal.items():
        for part in ("real", "imag"):
            shifts = [
                max((abs(getattr(new - _nearest(new, gaps), part)) for new in other.get(key, ())), default=0)
                for other in moved
            ]
            # A cosine and its sine repeat one frequency, which was rounded only once.
            allowed = sum(
                shifts if key[0] not in ("rate", "start") else {float(f"{float(shift):.6e}") for shift in shifts}
            )
            if any(
                abs(getattr(gap, part)) > (_SLACK if len(moved) > 1 else 1 + 1e-6) * MAGNIFICATION * allowed + noise
                for gap in gaps
            ):
                return False
    return True


def _nearest(value: Any, others: list[Any]) -> Any:
    """Of the gaps as written, the one that a moved gap came from."""
    return min(others, key=lambda other: abs(other - value))


def _features(yours: sp.Expr, right: sp.Expr, point: Point, setting: Setting) -> Features:
    """The gaps that must all be small."""
    if not sp.Tuple(yours, right).has(setting.time.variable):
        return {("value",): [point(yours) - point(right)]}
    wanted: list[list[Any]] = []
    for kind, start, rate, weight in _terms(right, point, setting):
        like = next((t for t in wanted if t[0] == kind and abs(t[1] - start) + abs(t[2] - rate) < 1e-50), None)
        if like:
            like[3] += weight
        else:
            wanted.append([kind, start, rate, weight])
    features: Features = {("weight", n): [-term[3]] for n, term in enumerate(wanted)}
    for kind, start, rate, weight in _terms(yours, point, setting):
        alike = [n for n, term in enumerate(wanted) if term[0] == kind]
        nearest = min(alike, key=lambda n: abs(wanted[n][1] - start) + abs(wanted[n][2] - rate), default=None)
        key = ("weight", nearest) if nearest is not None else ("extra", kind, round(complex(start).real))
        features[key] = [features.get(key, [0])[0] + weight]
        if nearest is not None:
            features.setdefault(("start", nearest), []).append(start - wanted[nearest][1])
            features.setdefault(("rate", nearest), []).append(rate - wanted[nearest][2])
    return features


def _terms(expr: sp.Expr, point: Point, setting: Setting) -> list[tuple[Any, Any, Any, Any]]:
    """Each term's kind, and the numbers of its start, its rate and its weight."""
    signal = normal_form(expr, setting.time, setting.facts)
    terms = [
        (("impulse", order, start if setting.time.discrete else 0), start, 0, weight)
        for (start, order), weight in signal.impulses.items()
    ]
    for start, piece in signal.pieces.items():
        terms += [(("mode", power, 0), start, rate, weight) for (power, rate), weight in piece.items()]
    return [(kind, point(start), point(rate), point(weight)) for kind, start, rate, weight in terms if weight != 0]
