"""The check of a step response's measures against the response in numbers."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.loops.transient import BAND, HIGH, LOW
from symctrl.algebra.numeric import Point
from symctrl.algebra.samples import Values
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import say
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.classical.open_loop import gain_at
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses.step_response import Response
from symctrl.tasks.stability.root_checks import located_roots

_CLOSE = 1e-12  # relative; the measures have 15 digits
_GRID = 48  # places at which a stretch of the response is looked at
_MEASURES = ("overshoot", "peak_time", "rise_time", "settling_time")


class _Numbers:
    """y/y(oo) - 1 from the residues at the poles. Repeated poles are moved a hair apart, so one formula serves."""

    def __init__(self, response: Response, values: Values) -> None:
        loop, self.response = response.loop, response
        self.at = at = Point(values, 50 + 20 * max((pole.factor.multiplicity for pole in response.poles), default=0))
        mp, self.discrete, hair = at.mp, loop.discrete, at.mp.mpf(10) ** -20
        self.poles = [
            at(pole.value) + (abs(at(pole.value)) or 1) * hair * (n + (pole.value == 0))
            for pole in response.poles
            for n in range(pole.factor.multiplicity)
        ]
        top, rest = [at(c) for c in loop.field.coefficients(loop.ratio.top)], int(loop.discrete)
        self.final = (mp.polyval(top, rest) / mp.fprod(rest - p for p in self.poles)).real
        self.weights = [
            mp.polyval(top, p) / ((p - rest) * mp.fprod(p - q for q in self.poles if q is not p)) for p in self.poles
        ]

    def deviation(self, instant: Any, order: int = 0) -> Any:
        mp = self.at.mp
        modes = (p ** int(instant) if self.discrete else p**order * mp.exp(p * instant) for p in self.poles)
        return mp.fdot(self.weights, modes).real / self.final

    def own(self, instant: sp.Expr) -> Any:
        """Without the delay."""
        return self.at(instant).real - self.at(self.response.loop.delay)

    def between(self, first: Any, last: Any) -> list[Any]:
        """The deviation at places strictly between two instants."""
        places = {first + (last - first) * (n + 0.5) / _GRID for n in range(_GRID)}
        places = {*map(int, places), first + 1, last - 1} if self.discrete else places
        return [self.deviation(place) for place in places if first < place < last]

    def scale(self) -> Any:
        """A time in which the slowest mode dies away."""
        rates = [-self.at.mp.log(abs(p)) if self.discrete else -p.real for p in self.poles]
        return 8 / min(rates, default=1) + len(rates) * self.discrete


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    response: Response = results["response"]
    loop, G = response.loop, gain_at(system)
    coefficients = loop.coefficients(loop.bottom)
    counts = [located_roots(coefficients, values, loop.discrete) for values in probe.parameters]
    holds = all(found is None or (found[:2] == (0, 0)) == (results["final_value"] is not None) for found in counts)
    holds &= probe.same(loop.expr, lambda at: G(at, at(loop.variable)))
    holds &= response.measures is not None or all(results[key] is None for key in _MEASURES)
    yield Claim(say("The poles of {}, worked out in numbers, lie where the test says.", name("G")), holds)
    if results["zeta"] is not None:
        holds = all(_has_damping(response, results, Point(values)) for values in probe.parameters)
        yield Claim(say("{} and {} give the poles back.", name("zeta"), name("omega_n")), holds)
    if response.final is None:
        return
    samples = [_Numbers(response, values) for values in probe.parameters[:2]]
    holds = all(abs(n.at(results["final_value"]) - n.final) <= _CLOSE * abs(n.final) for n in samples)
    if response.measures is not None:
        holds &= all(_peaks(n, results) and _rises(n, results) and _settles(n, results) for n in samples)
    yield Claim(
        say("The response, worked out in numbers, has these values at these times, and keeps to them between."), holds
    )


def _has_damping(response: Response, results: Results, at: Point) -> bool:
    zeta, natural, loop = at(results["zeta"]), at(results["omega_n"]), response.loop
    poles = [natural * (-zeta + side * at.mp.sqrt(zeta**2 - 1)) for side in (1, -1)]
    p, q = map(at.mp.exp, poles) if loop.discrete else poles
    _, middle, last = (at(c) for c in loop.field.coefficients(loop.ratio.bottom))
    return bool(natural > 0 and abs(p + q + middle) <= _CLOSE * abs(p) and abs(p * q - last) <= _CLOSE * abs(last))


def _peaks(numbers: _Numbers, results: Results) -> bool:
    height = numbers.at(results["overshoot"]).real / 100
    if results["peak_time"] is None:
        return not height and all(
            value < 1e-15 for value in (numbers.deviation(0), *numbers.between(0, numbers.scale()))
        )
    peak = numbers.own(results["peak_time"])
    if peak < -_CLOSE or height <= 0 or abs(numbers.deviation(peak) - height) > _CLOSE * height:
        return False
    if (
        not numbers.discrete
        and peak > _CLOSE
        and abs(numbers.deviation(peak, 1)) > _CLOSE * peak * abs(numbers.deviation(peak, 2))
    ):
        return False
    others = [numbers.deviation(0), *numbers.between(0, 2 * peak), *numbers.between(peak, peak + numbers.scale())]
    return all(value <= height * (1 + _CLOSE) for value in others)


def _rises(numbers: _Numbers, results: Results) -> bool:
    response = numbers.response
    if response.measures is None or response.measures.low is None:
        return results["rise_time"] is None
    low = numbers.at(response.measures.low / response.speed).real
    for instant, level in ((low, float(LOW - 1)), (low + numbers.at(results["rise_time"]).real, float(HIGH - 1))):
        gap = numbers.deviation(instant) - level if instant >= 0 else -1
        if gap < -_CLOSE or (gap > _CLOSE and instant and not numbers.discrete):
            return False
        if instant and any(value > level + _CLOSE for value in (numbers.deviation(0), *numbers.between(0, instant))):
            return False
    return True


def _settles(numbers: _Numbers, results: Results) -> bool:
    if results["settling_time"] is None:
        return numbers.response.transient is None
    settled = numbers.own(results["settling_time"])
    if settled < -_CLOSE or (numbers.discrete and settled != int(settled)):
        return False
    if settled > _CLOSE and abs(numbers.deviation(settled - numbers.discrete)) < float(BAND) - _CLOSE:
        return False
    later = [*numbers.between(settled, 1.5 * settled), *numbers.between(settled, settled + numbers.scale())]
    return all(abs(value) < float(BAND) + _CLOSE for value in (numbers.deviation(max(settled, 0)), *later))
