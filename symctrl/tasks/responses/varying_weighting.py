"""The impulse response h(t, tau) of a time-varying system."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.symbols import free_symbol
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying import pieces
from symctrl.algebra.timevarying.elementary import NoClosedForm
from symctrl.algebra.timevarying.singular import singular_times
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import Chain, chain, say
from symctrl.derivation.display import Node, joined, times
from symctrl.derivation.step import step
from symctrl.tasks.declaration import Results
from symctrl.tasks.responses.intervals import interval
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.responses.varying_response import show_transition
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work


@dataclass(frozen=True)
class _Region:
    """Where the times t and tau lie between given switching times, if no earlier region holds them."""

    shown: Node | None
    condition: sp.Basic
    Phi: sp.ImmutableMatrix


def impulse_time(model: StateSpace) -> sp.Symbol:
    return free_symbol(("m", "l") if model.discrete else ("tau", "sigma", "xi"), symbols_in(model))


def weigh(work: Work, model: StateSpace) -> Results:
    """h(t, tau) for t >= tau; `model` has all four matrices."""
    _, B, C, D = model.matrices.values()
    x, tau = model.time.variable, impulse_time(model)
    if tau.name not in ("tau", "m"):
        work.notes.append(f"The time of the impulse is called {tau}, since its usual name is a parameter here.")
    motion, regions = _show_regions(work, model, tau)
    if model.discrete:
        _forget_early_samples(work, tau)
    lates = [motion.neat(C * region.Phi * motion.at(B, tau)) for region in regions]
    direct = motion.at(D, tau)
    if not model.discrete:
        values = [late + direct * sp.DiracDelta(x - tau) for late in lates]
    elif len(regions) > 1 or _may_lack_a_value(motion.at(lates[0], tau), tau, work.facts):
        regions = [_Region(joined("≤", x, tau), x <= tau, 0 * model.A), *regions]
        lates = values = [direct, *lates]
    else:
        values = [lates[0] + motion.neat(direct - motion.at(lates[0], tau)) * sp.KroneckerDelta(x, tau)]
    lines = partial(_lines, motion, tau, regions)
    work.show(lambda: step(*_rule(model, motion, regions), lines(chain, lates)))
    if values != lates:
        heading = say("At {} itself, the output is still 0. In one formula:", tau)
        if any(D):
            heading = say("At {} itself, it passes through {}. In one formula:", tau, motion.named("D", None, tau))
        work.show(lambda: step(heading, lines(chain, values)))
    work.answer(lines, stated, values)
    conditions = [region.condition for region in regions[:-1]]
    Phi = pieces.joined([region.Phi for region in regions], conditions)
    return {"h": scalar_if_single(pieces.joined(values, conditions)), "Phi": Phi}


def _forget_early_samples(work: Work, tau: sp.Symbol) -> None:
    """The impulse comes at sample 0 or later, so m > -1 and the like are no assumptions."""
    work.facts = work.facts.plus(tau >= 0)
    for key in [key for key, one in work.taken.items() if work.facts.holds(one)]:
        del work.taken[key]


def _may_lack_a_value(matrix: sp.MatrixBase, tau: sp.Symbol, facts: Facts) -> bool:
    """For some sample `tau` from 0 on."""
    poles = (when for entry in matrix for when in singular_times(entry, tau, sp.S.Zero, facts))
    return (
        matrix.has(sp.zoo, sp.nan)
        or any(when.is_Integer and when >= 0 for when in poles)
        or any(one.args[0].xreplace({tau: sp.S.Zero}).is_negative for one in matrix.atoms(sp.factorial))
    )


def _lines(
    motion: Motion, tau: sp.Symbol, regions: Sequence[_Region], line: Callable[..., Chain], values: Sequence[Any]
) -> Iterator[Any]:
    """h in each region."""
    for region, matrix in zip(regions, values, strict=True):
        if len(regions) > 1:
            yield say("For {}:", region.shown or joined(">", motion.x, tau))
        yield line(motion.named("h", None, motion.x, tau), scalar_if_single(matrix))


def _rule(model: StateSpace, motion: Motion, regions: Sequence[_Region]) -> tuple[Any, Any]:
    _, B, C, _ = model.matrices.values()
    tau, Phi = impulse_time(model), regions[0].Phi
    kick = motion.named("B", None, tau)
    written = motion.if_short(times(C, Phi, motion.at(B, tau)), Phi) if len(regions) == 1 and motion.order > 1 else None
    when = "one sample later" if model.discrete else "at once"
    heading = say(f"An impulse at {{}} puts the state at {{}} {when}, and then it moves freely.", tau, kick)
    return heading, chain(motion.named("h", None, motion.x, tau), motion.named("C") * motion.label() * kick, written)


def _show_regions(work: Work, model: StateSpace, tau: sp.Symbol) -> tuple[Motion, list[_Region]]:
    """Phi from the time at which an impulse at `tau` reaches the state."""
    x, start, shown = model.time.variable, tau + int(model.discrete), len(work.shown)
    if not pieces.switches(model.A, x):
        try:
            found = show_transition(work, model, start, [model, tau])
            return found.motion, [_Region(None, sp.true, found.Phi)]
        except NoClosedForm:
            if not model.discrete:
                raise
            del work.shown[shown:]
    if not model.discrete and any(when.is_nonpositive for when in pieces.switching_times(model.A, model.time)):
        work.positive(tau)  # what A is before 0 is left out
    found = show_transition(work, model, sp.S.Zero, [model, tau])
    motion = found.motion
    if found.inverse is None:
        raise NoClosedForm("I found no closed form for the transition matrix between two samples after 0.")
    if found.Phi.has(sp.CRootOf, sp.RootSum):
        raise NoClosedForm(
            "I found no closed form of use between two later times: the transition matrix holds the roots of a "
            "polynomial of degree 3 or more."
        )
    parts, n, regions = motion.pieces(found.Phi.row_join(found.inverse)), motion.order, []
    spans = [(begin, end, both) for (begin, both), end in zip(parts, pieces.ends(parts), strict=True)]
    for index, (begin, end, later) in enumerate(spans):
        for first, last, earlier in spans[: index + 1]:
            condition = sp.And(*(time < bound for time, bound in ((x, end), (start, last)) if bound is not None))
            where = joined("and", interval(start, first, last), interval(x, begin, end)) if len(spans) > 1 else None
            regions.append(_Region(where, condition, motion.neat(later[:, :n] * motion.at(earlier[:, n:], start))))
    own = replace(motion, start=start)
    rule = chain(own.label(), motion.label() * motion.label(end=start) ** -1)
    lines = [[r.shown and say("For {}:", r.shown), chain(own.label(), scalar_if_single(r.Phi))] for r in regions]
    work.show(step, "Between two later times, go back to 0 and forwards again.", rule, lines)
    return own, regions
