"""What a signal in normal form does, in numbers: its values, its growth and its limit. Checks are built on these."""

from typing import Any

import sympy as sp

from symctrl.algebra.numeric import Point
from symctrl.algebra.transforms.signals import Signal

_LATE = (sp.Rational(137, 103), sp.Rational(293, 107))


def derivative_at(signal: Signal, order: int, instant: sp.Expr, point: Point) -> Any:
    """A derivative of a continuous-time signal just after an instant, impulses aside."""
    mp, terms = point.mp, []
    for start, piece in signal.pieces.items():
        since = point(instant - start)
        for (power, rate), c in piece.items() if since >= 0 else ():
            n, p = point(power), point(rate)
            for taken in range(order + 1):
                if share := mp.binomial(order, taken) * mp.ff(n, taken):
                    terms.append(point(c) * share * since ** (n - taken) * p ** (order - taken) * mp.exp(p * since))
    return mp.fsum(terms)


def _lasting(signal: Signal, point: Point, fading: bool) -> list[tuple[Any, list[Any]]]:
    """The rates that are left when all pieces are on, each with its factor at two late times.

    Without `fading`, negative powers of t are left out.
    """
    mp, groups = point.mp, list[tuple[Any, list[list[Any]]]]()
    noise = mp.mpf(10) ** (-point.digits // 2)
    last = max((point(start) for start in signal.pieces), default=0)
    for start, piece in signal.pieces.items():
        for (power, rate), c in piece.items():
            p, n, a = point(rate), point(power), point(start)
            if n < 0 and not fading:
                continue
            scale = point(c) * (p**-a if signal.time.discrete else mp.exp(-p * a))
            own = next((terms for other, terms in groups if abs(other - p) < noise), None)
            if own is None:
                groups.append((p, own := []))
            own.append([scale * (last + point(late) - a) ** n for late in _LATE])
    sums = ((p, [mp.fsum(column) for column in zip(*terms, strict=True)], terms) for p, terms in groups)
    return [(p, both) for p, both, terms in sums if max(map(abs, both)) > noise * max(abs(row[0]) for row in terms)]


def _factor(signal: Signal, rate: Any, point: Point) -> Any:
    return abs(rate) if signal.time.discrete else point.mp.exp(rate.real)


def growth_factor(signal: Signal, point: Point) -> Any:
    """By how much a signal grows in one unit of time, in the long run; 0 if it ends."""
    return max((_factor(signal, p, point) for p, _ in _lasting(signal, point, fading=True)), default=0)


def limit(signal: Signal, point: Point) -> Any:
    """The limit for large times, or None."""
    noise, result = point.mp.mpf(10) ** (-point.digits // 2), point.mp.zero
    if growth_factor(signal, point) > 1 + noise:
        return None
    for p, (first, second) in _lasting(signal, point, fading=False):
        if _factor(signal, p, point) > 1 - noise:
            if abs(p - int(signal.time.discrete)) > noise or abs(first - second) > noise * abs(first):
                return None
            result += first
    return result


def escape(signal: Signal, point: Point) -> int:
    """1 or -1 for a signal that tends to plus or minus infinity through one real mode, and otherwise 0."""
    mp, fastest = point.mp, growth_factor(signal, point)
    noise = mp.mpf(10) ** (-point.digits // 2)
    leading = [p for p, _ in _lasting(signal, point, fading=False) if _factor(signal, p, point) > fastest - noise]
    if len(leading) != 1 or abs(leading[0].imag) > noise or (signal.time.discrete and leading[0].real < 0):
        return 0
    (rate,), far = leading, mp.mpf(10) ** 12
    terms = (
        point(c)
        * (far - point(a)) ** point(n)
        * (rate ** -point(a) if signal.time.discrete else mp.exp(-rate * point(a)))
        for a, piece in signal.pieces.items()
        for (n, p), c in piece.items()
        if abs(point(p) - rate) < noise
    )
    return int(mp.sign(mp.re(mp.fsum(terms))))
