"""The check of a time-varying system's stability, from its transition matrix at late times, and its checkpoints."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.models.transfer import with_outputs
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.samples import Values
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses.motion import Transition
from symctrl.tasks.responses.varying_checks import Times, with_fundamental
from symctrl.tasks.stability.varying_stability import weighting_parts
from symctrl.tasks.stability.verdict_checkpoints import conclusions

# Pairs of an early and a late time. The nearer ones serve where the numbers at the others are too large.
_HORIZONS = ((10**3, 10**9), (10**2, 10**4), (4, 16))


def _size(matrix: sp.MatrixBase, x: sp.Symbol, values: Values, time: int) -> Any:
    """The largest entry over a stretch of time."""
    times = (
        {time + n for n in range(7)} | {time * 3**n // 2**n for n in range(5)} if time > 50 else range(time, time + 4)
    )
    return max(abs(entry) for when in times for entry in Point(values | {x: when}, 60)(matrix))


def _fits(kind: str, transition: Transition, values: Values) -> bool:
    for horizon in _HORIZONS:
        try:
            early, late = (_size(transition.Phi, transition.motion.x, values, time) for time in horizon)
        except NoValue:
            continue
        return {
            "asymptotic": late < early or not late,
            "marginal": 1e-3 * early < late < 1e3 * early,
            "unstable": late > early,
        }.get(kind, False)
    return False


def _accumulated(parts: Any, D: sp.MatrixBase, transition: Transition, values: Values, end: int) -> Any:
    """The integral of |h| up to a time, roughly, on a grid that is fine near both ends."""
    motion, (g, q) = transition.motion, parts
    start, discrete = int(motion.start), motion.time.discrete
    gaps = [gap for n in range(0 if discrete else -40, 44) if (gap := sp.Rational(8, 5) ** n) < (end - start) / 2]
    gaps = [0, *map(sp.floor, gaps)] if discrete else [0, *gaps[-60:]]
    grid = sorted({*(start + gap for gap in gaps), *(end - discrete - gap for gap in gaps)})
    now = Point(values | {motion.x: end}, 40)
    sizes = [max(map(abs, now(g) * Point(values | {motion.x: when}, 40)(q))) for when in grid]
    strips = (now(sp.S(b - a)) * (low + high) / 2 for (a, low), (b, high) in pairwise(zip(grid, sizes, strict=True)))
    return sum(strips) + max(map(abs, now(D)))


def _bibo_fits(bibo: bool, model: Any, transition: Transition, values: Values) -> bool:
    parts = weighting_parts(model, transition)
    for horizon in ((300, 10**6), *_HORIZONS[1:]):
        try:
            early, late = (
                [_accumulated(parts, model.D, transition, values, end + n) for n in (0, 1, 3)] for end in horizon
            )
        except NoValue:
            continue
        return bool(min(late) <= 4 * max(early) if bibo else max(late) > 1.3 * min(early))
    return False


def verify(probe: Probe, results: Results, system: Any) -> Iterator[Claim]:
    transition = results["transition"]()
    motion, Phi, values = transition.motion, transition.Phi, probe.parameters[0]
    yield from Times(probe, replace(motion, A=system.A), Phi).is_transition(Phi)
    kind, at = results["kind"], Point(values)
    fits = _fits(kind, transition, values) and at(sp.S(results["asymptotic"])) == (kind == "asymptotic")
    yield Claim(say("Its size at two late times fits the verdict."), fits)
    if results["bibo"] is not None:
        fits = _bibo_fits(at(sp.S(results["bibo"])), with_outputs(system), transition, values)
        yield Claim(say("So does the accumulated size of the impulse response."), fits)


def checkpoints(results: Results, facts: Facts, system: Any) -> Iterator[Checkpoint]:
    transition = results["transition"]()
    motion = transition.motion
    yield Checkpoint("A", (f"A({motion.x})", "A"), system.A)
    yield from with_fundamental(motion, transition.Phi, facts)
    yield from conclusions(results, varying=system.A.has(motion.x))
