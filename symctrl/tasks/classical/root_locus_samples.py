"""A root locus in numbers, against which `verify` tests its landmarks."""

from itertools import pairwise
from typing import Any

import sympy as sp

from symctrl.algebra.approximate import nearby_fraction
from symctrl.algebra.digits import numeric_roots
from symctrl.algebra.field import Polynomial
from symctrl.algebra.loops.locus import Locus
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.poles import all_values
from symctrl.algebra.rational import polynomial_gcd
from symctrl.algebra.samples import Values
from symctrl.tasks.declaration import Results
from symctrl.tasks.stability.root_checks import located_roots

_DIGITS = 50


class LocusSample:
    """A locus in many digits, at one set of values for any parameters."""

    def __init__(self, locus: Locus, values: Values) -> None:
        self.locus, self.values, self.at = locus, values, Point(values, _DIGITS)
        # A step away from a repeated root, the value of a polynomial is all in its late digits.
        most = max(root.factor.multiplicity for root in (*locus.poles, *locus.zeros))
        self.fine = Point(values, _DIGITS + 15 * most)
        self.top, self.bottom = (self.digits(poly, self.fine) for poly in (locus.top, locus.bottom))

    def digits(self, poly: Polynomial, at: Point) -> list[Any]:
        return [at(c) for c in self.locus.field.coefficients(poly)]

    def gain(self, place: Any) -> Any:
        """The gain that puts a root at a place, or would if it were real and positive."""
        return -self.fine.mp.polyval(self.bottom, place) / self.fine.mp.polyval(self.top, place)

    def is_on(self, place: Any, tolerance: float = 1e-25) -> bool:
        gain = self.gain(place)
        return bool(gain.real > 0 and abs(gain.imag) <= tolerance * abs(gain))

    def ray(self, start: sp.Expr, degrees: sp.Expr, length: float) -> Any:
        return self.fine(start) + length * self.fine.mp.expjpi(self.fine(degrees) / 180)

    def roots(self, poly: Polynomial) -> list[Any]:
        """The distinct ones."""
        simple = poly.quo(polynomial_gcd(poly, poly.diff(poly.ring.gens[0])))
        return numeric_roots(self.digits(simple, self.at), _DIGITS) if simple.degree() > 0 else []

    def located(self, gain: sp.Expr) -> tuple[int, int] | None:
        """How many roots lie beyond the boundary of stability, and how many on it."""
        values = {x: value for x, value in self.values.items() if x != self.locus.gain}
        found = located_roots(self.locus.loop.closed_with(gain), values, self.locus.loop.discrete)
        return found and (found[0], found[1])


def has_breakaway_points(sample: LocusSample, results: Results) -> bool:
    ends = [sample.at(root.value) for root in (*sample.locus.poles, *sample.locus.zeros)]
    top, bottom = sample.locus.top, sample.locus.bottom
    x = top.ring.gens[0]
    real = [r.real for r in sample.roots(bottom * top.diff(x) - top * bottom.diff(x)) if abs(r.imag) <= 1e-25 * abs(r)]
    found = [r for r in real if all(abs(r - end) > 1e-25 * abs(r) for end in ends) and sample.is_on(r)]
    listed = sorted(sample.at(place).real for place in results["breakaway"])
    return len(found) == len(listed) and all(
        abs(a - b) <= 1e-25 * abs(a) for a, b in zip(sorted(found), listed, strict=True)
    )


def has_angles(sample: LocusSample, results: Results) -> bool:
    locus, at, angles = sample.locus, sample.fine, results["asymptotes"]
    size = max(abs(at(root.value)) for root in (*locus.poles, *locus.zeros)) or 1
    holds = len(set(angles)) == len(angles) == abs(locus.excess) and all(0 <= angle < 360 for angle in angles)
    if locus.excess:
        # A wrong centroid would spoil the angle by its error over the distance, and the right one by the square.
        centroid, far = results["centroid"], size * 10**20
        holds &= all(sample.is_on(sample.ray(centroid, angle, far), 1e-15) for angle in angles)
        ratio = sample.gain(at(centroid) + far) / sample.gain(at(centroid) - far)
        holds &= abs(abs(ratio) - 1) < 1e-35
    for key, roots in (("departure", locus.poles), ("arrival", locus.zeros)):
        starts = [value for value in all_values(roots) if at(value).imag > 1e-25 * size]
        pairs = set(zip(starts, results[key], strict=True))
        holds &= len(pairs) == len(starts) and all(-180 < at(angle).real <= 180 for _, angle in pairs)
        holds &= all(sample.is_on(sample.ray(start, angle, abs(at(start)) * 1e-15), 1e-9) for start, angle in pairs)
    return holds


def has_crossings(sample: LocusSample, results: Results) -> bool:
    locus, at = sample.locus, sample.fine
    K, stable, holds = locus.gain, sp.S(results["stable"]), True
    for gain, frequency in results["crossings"]:
        place = at.mp.expj(at(frequency)) if locus.loop.discrete else at.mp.j * at(frequency)
        holds &= at(frequency).real >= 0 and sample.is_on(place) and abs(sample.gain(place) / at(gain) - 1) < 1e-25
    critical = [*(gain for gain, _ in results["crossings"]), locus.escape]
    cuts = sorted({nearby_fraction(gain, 12, sample.at) for gain in critical if gain})
    hair, far = sp.Rational(1, 10**7), sp.Integer(10**6)
    ends = [min(cuts, default=1) / far, *cuts, max(cuts, default=1) * far]

    def says_stable(gain: sp.Expr) -> bool:
        try:
            return bool(Point(sample.values | {K: gain})(stable))
        except NoValue:
            return False

    for low, high in pairwise(ends):
        gains = [low * (1 + hair), high * (1 - hair)]
        located = [sample.located(gain) for gain in gains]
        counts = [own and sum(own) for own in located]
        allowed = [all(map(Point(sample.values | {K: gain}), locus.facts.relations)) for gain in gains]
        runs_along = any(own and own[1] for own in located)  # such branches leave the boundary without a crossing
        holds &= counts[0] == counts[1] or runs_along
        holds &= all(
            says_stable(g) == (n == 0) for g, n, counted in zip(gains, counts, allowed, strict=True) if counted
        )
    return holds and not says_stable(-hair)
