"""Nyquist's criterion: the contour piece by piece, and Z = N + P."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.criteria.routh import Counts
from symctrl.algebra.loops.encirclements import crossing_frequencies, passages
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.nyquist_counts import counted, counts_of
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import Block, chain
from symctrl.derivation.display import joined, name
from symctrl.errors import SymctrlError
from symctrl.tasks.classical import nyquist_checks
from symctrl.tasks.classical import nyquist_steps as steps
from symctrl.tasks.classical.assumptions import take_as_positive
from symctrl.tasks.classical.closed_loop import stable_range
from symctrl.tasks.classical.nyquist_delay import show_delayed
from symctrl.tasks.classical.nyquist_gains import open_gain, over_gains, over_gains_with_delay
from symctrl.tasks.classical.open_loop import require_free_omega, show_loop
from symctrl.tasks.classical.rounded_loops import loop_given, rounding_if_unwieldy
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.work import Work


@rounding_if_unwieldy
def find(work: Work, system: System) -> Results:
    require_free_omega(system)
    loop = show_loop(work, system)
    if loop.discrete and loop.top.degree() > loop.bottom.degree():
        raise SymctrlError("G has more zeros than poles, so in z it is not causal, and closes no loop.")
    gain = open_gain(work, loop)
    take_as_positive(work, system, but=[gain] if gain and loop.delay == 0 else [])
    poles = counts_of(work, loop, loop.given.bottom)
    work.show(steps.poles_step, loop, poles)
    if gain is not None and loop.delay == 0:
        results = over_gains(work, loop, gain, poles)
    elif gain is not None and work.facts.signs(gain) == {1}:
        results = over_gains_with_delay(work, loop, gain, poles)
    else:
        results = _at_one_gain(work, loop, poles)
    results |= {"open_loop_rhp": poles.right}
    work.answer(_answer, results)
    return results | {"loop": loop}


def _answer(results: Results) -> Iterator[Block]:
    for key, letter in (("open_loop_rhp", "P"), ("encirclements", "N"), ("closed_loop_rhp", "Z")):
        if not isinstance(results[key], sp.Piecewise):
            yield chain(name(letter), "none" if results[key] is None else results[key])
    stable = results["stable"]
    yield chain(joined(":", "stable", sp.S(stable))) if isinstance(stable, bool) else stable_range(stable)


def _at_one_gain(work: Work, loop: Loop, poles: Counts) -> Results:
    if loop.delay == 0:
        found = passages(loop, work)
        count = counted(work, loop, found, sp.S.One, poles)
        shares = [one.turns(sp.S.NegativeOne, work) for one in found]
        work.show(steps.contour_step, loop, found)
        work.show(steps.counting_step, found, shares, count)
    else:
        found, count = [], show_delayed(work, loop, poles)
    work.show(steps.figure_step, loop)
    work.show(steps.verdict_step, loop, count, poles.right)
    results = {"stable": count.stable, "encirclements": count.turns, "closed_loop_rhp": count.unstable}
    return results | {"crossings": crossing_frequencies(found)}


TASK = Task(
    name="nyquist",
    title="Nyquist's criterion",
    summary="The stability of a closed loop, from how often the Nyquist curve of G encircles -1.",
    givens=(loop_given(),),
    results=(
        Result("stable", "whether the closed loop is asymptotically stable; with an open gain, the condition on it"),
        Result("encirclements", "N, clockwise; None if the curve passes through -1"),
        Result("open_loop_rhp", "P, the poles of G in the open right half-plane, or outside the unit circle"),
        Result("closed_loop_rhp", "Z = N + P, those of the closed loop"),
    ),
    methods={"contour": find},
    verify=nyquist_checks.verify,
    checkpoints=nyquist_checks.checkpoints,
    endings=(("stable",), ("closed_loop_rhp",)),
    example={"G": "12/(s(s+1)(s+2))"},
)
