"""The measures of a stable step response: exact where there is a closed form, else in digits."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import sympy as sp

from symctrl.algebra.approximate import PRECISION
from symctrl.algebra.digits import numeric_roots
from symctrl.algebra.field import Polynomial, tidy
from symctrl.algebra.loops import transient
from symctrl.algebra.loops.real_roots import real_roots
from symctrl.algebra.loops.signs import positive_square_root
from symctrl.algebra.loops.transient import BAND, DIGITS, HIGH, LOW, Instants, Mode, mp
from symctrl.algebra.modes import Modes
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole, locate
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import Ratio
from symctrl.algebra.time import Time
from symctrl.algebra.transforms.inversion import weights_by_residues

_HIGHEST_POWER = 12  # of a polynomial in e^(-g t) that is still solved exactly
_EXACT_SAMPLES = 100  # a later sample's exact value is too long to be of use


@dataclass(frozen=True)
class Measures:
    """`height` is the overshoot as a fraction, and `side` the edge of the band that is crossed last."""

    height: sp.Expr
    peak: sp.Expr | None
    low: sp.Expr | None = None
    high: sp.Expr | None = None
    rise: sp.Expr | None = None
    settled: sp.Expr | None = None
    side: int = 0


class Transient:
    """The deviation y/y(oo) - 1 of the step response of G, which has the static gain 1 and no parameters."""

    def __init__(self, G: Ratio, time: Time) -> None:
        x = G.bottom.ring.gens[0]
        self.field, self.time, self.point = G.field, time, Point({}, DIGITS)
        # Its transform; in discrete time, that divided by z.
        self.ratio = G.with_top((G.top - G.bottom).quo(x - 1 if time.discrete else x))
        self.poles = locate(self.ratio.factors, Premises())
        powers = Modes([], time, Premises()).in_powers
        self.weights = {f: powers(f, own) for f, own in weights_by_residues(self.ratio).items() if f.root}

    def _digits(self, elements: Any) -> list[Any]:
        return [self.point(self.field.expr(element)) for element in elements]

    def _modes(self) -> Iterator[Mode]:
        for factor, weights in self.weights.items():
            for root in numeric_roots(self._digits(factor.poly.to_dense()), DIGITS):
                root = mp.mpf(root.real) if abs(root.imag) < 1e-30 * abs(root) else root
                for power, weight in enumerate(weights if root.imag >= 0 else ()):
                    value = mp.polyval(self._digits(factor.coordinates(weight))[::-1], root) * (2 if root.imag else 1)
                    yield from [Mode(value, power, mp.log(root) if self.time.discrete else root)] * bool(value)

    def measures(self) -> Measures:
        if not self.ratio.top:
            return Measures(sp.S.Zero, None, *[sp.S.Zero] * 4)
        return self._sampled() if self.time.discrete else self._continuous()

    def _sampled(self) -> Measures:
        bottom, top = self.ratio.bottom, self.ratio.top * self.ratio.bottom.ring.gens[0]
        above = [0] * (bottom.degree() - top.degree()) + self._digits(top.to_dense())
        deviations = transient.samples(above, self._digits(bottom.to_dense()))
        found = transient.sampled_instants(deviations, list(self._modes()), bottom.degree())
        height = sp.S.Zero if found.peak is None else _decimal(found.height)
        if found.peak is not None and found.peak <= (_EXACT_SAMPLES // 10 if self.field.generators else _EXACT_SAMPLES):
            height = self.field.expr(self.ratio.with_top(top).markov_parameters(found.peak + 1)[-1])
        peak = None if found.peak is None else sp.Integer(found.peak)
        return Measures(height, peak, *map(sp.Integer, (found.low, found.high, found.high - found.low, found.settled)))

    def _continuous(self) -> Measures:
        deviation = transient.Deviation(list(self._modes()))
        found = deviation.instants(self.point(self.initial))
        side = int(mp.sign(deviation.fine(found.settled))) if found.settled else 0
        low, high = self._crossing(LOW - 1, found.low), self._crossing(HIGH - 1, found.high)
        rise = high - low
        if rise.has(sp.Float):
            rise = _decimal(found.high - found.low)
        elif self.as_polynomial and all(part.is_Rational for log in rise.atoms(sp.log) for part in log.args):
            rise = sp.log(sp.exp(sp.expand_mul(rise * self.as_polynomial[0]))) / self.as_polynomial[0]
        height, peak = self._peak(found)
        return Measures(height, peak, low, high, rise, self._crossing(side * BAND, found.settled), side)

    def settled_within(self, band: sp.Rational) -> sp.Expr:
        """The settling time for another band than the usual one, in continuous time and in digits."""
        return _decimal(transient.Deviation(list(self._modes())).settled(band))

    @cached_property
    def initial(self) -> sp.Expr:
        return self.field.expr(self.ratio.markov_parameters(2)[1])

    @cached_property
    def as_polynomial(self) -> tuple[sp.Expr, Polynomial] | None:
        """`(g, P)` with the deviation P(e^(-g t)), where the poles are simple and small multiples of one."""
        if not self.poles or any(pole.factor.degree > 1 or pole.factor.multiplicity > 1 for pole in self.poles):
            return None
        multiples = [self.field.expr(pole.factor.root / self.poles[0].factor.root) for pole in self.poles]
        if not all(multiple.is_Rational for multiple in multiples):
            return None
        unit = reduce(sp.gcd, multiples)
        terms = {(int(m / unit),): self.weights[p.factor][0] for m, p in zip(multiples, self.poles, strict=True)}
        if max(terms)[0] > (_HIGHEST_POWER if self.field.domain.is_QQ else 2):
            return None
        return -self.poles[0].value * unit, self.ratio.bottom.ring.from_dict(terms)

    def _nearest(self, poly: Polynomial, value: Any) -> Pole:
        return min(real_roots(poly, self.field, Premises()), key=lambda root: abs(self.point(root.value) - value))

    def _at_power(self, poly: Polynomial, instant: Any) -> tuple[Pole, sp.Expr]:
        """The root of a polynomial in e^(-g t) that belongs to an instant, and that instant in closed form."""
        assert self.as_polynomial is not None
        rate = self.as_polynomial[0]
        root = self._nearest(poly, mp.exp(-self.point(rate) * instant))
        if root.value.is_Rational:
            return root, sp.log(1 / root.value) / rate
        return root, -sp.log(root.value, evaluate=False) / rate

    def _crossing(self, level: sp.Expr, instant: Any) -> sp.Expr:
        if not instant or not self.as_polynomial:
            return _decimal(instant)
        poly = self.as_polynomial[1]
        return self._at_power(poly - poly.ring.ground_new(self.field.element(level)), instant)[1]

    def inflection(self, instant: sp.Float) -> sp.Expr:
        """The closed form of an instant at which the slope is stationary, if it has a short one."""
        if not self.as_polynomial:
            return instant
        x = self.ratio.bottom.ring.gens[0]
        root, exact = self._at_power((x * self.as_polynomial[1].diff(x)).diff(x), self.point(instant))
        return exact if root.factor.degree <= 2 else instant

    def _peak(self, found: Instants) -> tuple[sp.Expr, sp.Expr | None]:
        first, *others = self.poles
        is_pair = len(others) == 1 and first.factor.multiplicity == others[0].factor.multiplicity == 1
        if is_pair and first.is_complex and found.peak != 0:
            return self._first_crest(first)
        if not found.peak:
            return (sp.S.Zero, None) if found.peak is None else (self.initial, sp.S.Zero)
        x = self.ratio.bottom.ring.gens[0]
        if self.as_polynomial:
            root, instant = self._at_power(self.as_polynomial[1].diff(x), found.peak)
            return root.of(root.factor.at_root(self.as_polynomial[1])), instant
        if not others and self.field.domain.is_QQ:
            poly = x.ring.from_list(self.weights[first.factor][::-1])
            root = self._nearest(poly.diff(x) + poly.mul_ground(first.factor.root), found.peak)
            return root.of(root.factor.at_root(poly)) * sp.exp(first.value * root.value), root.value
        if is_pair:
            (p, a), (q, b) = ((pole.value, pole.of(self.weights[pole.factor][0])) for pole in self.poles)
            instant = sp.log(_neat(-b * q / (a * p))) / (p - q)
            return _neat(a * (1 - p / q)) * sp.exp(p * instant, evaluate=False), instant
        return _decimal(found.height), _decimal(found.peak)

    def _first_crest(self, pole: Pole) -> tuple[sp.Expr, sp.Expr]:
        """For 2 Re(c e^(pt)), whose slope 2 |c p| e^(Re p t) cos(Im p t + arg(c p)) falls through zero there."""
        factor, (decay, speed), sign = pole.factor, pole.position, Premises().sign
        (weight,) = self.weights[factor]
        real, imaginary = pole.parts(weight * factor.root)
        if not sign(imaginary):
            angle = sp.pi / 2 if sign(real) > 0 else 3 * sp.pi / 2
        elif sign(imaginary) < 0:
            angle = sp.pi + sp.atan(_neat(real / imaginary))
        else:
            angle = (0 if sign(real) > 0 else 2 * sp.pi) + sp.atan(_neat(real / imaginary))
        square = sum(part**2 for part in pole.parts(weight))
        size = sp.expand(4 * square * speed**2) / self.field.expr(factor.poly.coeff(1))
        return sp.sqrt(_neat(size)) * sp.exp(_neat(decay / speed) * angle), angle / speed


def second_order_peak(G: Ratio, rings: bool, premises: Premises) -> Measures:
    """For a stable G = (b s + w)/(s^2 + 2 decay s + w) with parameters, whose poles are complex if it `rings`."""
    _, middle, w = G.field.coefficients(G.bottom)
    b, decay = G.field.expr(G.top.LC) if G.top.degree() else sp.S.Zero, middle / 2
    # The numerator has these mean and product at the two poles.
    mean, product, spread = tidy(w - b * decay), tidy(w * (w - b * middle + b**2)), tidy(decay**2 - w)
    if rings:
        damped = positive_square_root(-spread, premises)
        peak = (sp.pi - (sp.atan2(b * damped, mean) if b != 0 else 0)) / damped
    elif b == 0 or premises.sign(mean) >= 0 or premises.sign(product) <= 0:  # no zero that is slower than both poles
        return Measures(sp.S.Zero, None)
    elif spread == 0:
        peak = tidy(-b / mean)
    else:
        gap = positive_square_root(spread, premises)
        peak = sp.log(tidy(mean - b * gap) / tidy(mean + b * gap)) / (2 * gap)
    return Measures(positive_square_root(tidy(product / w**2), premises) * sp.exp(-decay * peak), peak)


def _neat(number: sp.Expr) -> sp.Expr:
    return sp.expand(sp.radsimp(number))


def _decimal(value: Any) -> sp.Expr:
    return sp.Float(value, PRECISION) if value else sp.S.Zero
