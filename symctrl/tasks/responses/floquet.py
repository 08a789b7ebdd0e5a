"""Floquet's theory of a periodic system: its monodromy matrix, its multipliers, and Phi(t, 0) = P(t) e^(Rt)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import sympy as sp

from symctrl.algebra import monodromy, pieces
from symctrl.algebra.antiderivatives import slope_of
from symctrl.algebra.calculus import NoClosedForm, simplified
from symctrl.algebra.facts import NONNEGATIVE, NONPOSITIVE, Facts
from symctrl.algebra.identity import is_zero
from symctrl.algebra.monodromy import Group, Logarithm, Spectrum
from symctrl.algebra.symbols import s, t
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import CONTINUOUS
from symctrl.algebra.varying import sample_period
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import (
    Node,
    Rounded,
    call,
    equal,
    identity,
    joined,
    name,
    node,
    over,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.functions import as_matrix
from symctrl.reading.inputs import read_scalar
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.responses import floquet_checks, floquet_numeric, varying, varying_pieces
from symctrl.tasks.responses.floquet_numeric import verdict_step
from symctrl.tasks.responses.intervals import by_intervals
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.responses.nesting import scalar_if_single
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work

_LONGEST_EXACT = 70  # operations in a formula that is still printed exactly


def find(work: Work, system: StateSpace, period: sp.Expr | None) -> Results:
    motion = varying.prepared(work, system.A, system.time, 0)
    T = _period(work, motion, period)
    Phi = None if system.discrete else _show_transition(work, motion, T)
    if system.discrete:
        M = varying_pieces.show_samples(work, motion, int(T))[-1]
    elif Phi is None:
        M = floquet_numeric.show_monodromy(work, motion, T)
    else:
        M = simplified(pieces.pieces(Phi, CONTINUOUS, sp.S.Zero, work, T)[-1][1].xreplace({t: T}))
    if not M.has(sp.Float):
        heading = "One period multiplies the state by the monodromy matrix."
        work.show(step, heading, chain(name("M"), motion.label(end=T), M, _in_decimals(M)))
    spectrum = Spectrum(M, work.facts)
    if M.has(sp.Float, sp.CRootOf, sp.I) or any(factor.degree > 2 for factor in spectrum.factors):
        results = floquet_numeric.show_spectrum(work, motion, M, T, Phi)
    else:
        results = _show_spectrum(work, motion, spectrum, T, Phi)
    results |= {"monodromy": M, "Phi": Phi, "period": T}
    work.answer(_answer, motion, results)
    return results


def _period(work: Work, motion: Motion, given: sp.Expr | None) -> sp.Expr:
    A, x = motion.A, motion.x
    T = _least_period(motion) if given is None else given
    if T.has(x, sp.I) or work.facts.signs(T) <= NONPOSITIVE or (motion.time.discrete and not T.is_Integer):
        kind = "a whole number of samples" if motion.time.discrete else "a positive constant"
        raise SymctrlError(f"period must be {kind}, but it is {T}.")
    work.positive(T)
    for when in varying.singularities(A, motion.time, sp.S.Zero, work.facts):
        if all(work.facts.signs(gap) <= NONNEGATIVE for gap in (when, T - when)):
            raise SymctrlError(f"A is singular at {x} = {when}, so no solution lasts a whole period.")
    if pieces.switching_times(A, motion.time):
        work.show(step, say("The cases of {} describe one period, of length {}.", motion.matrix_name(), T))
        return T
    for change in motion.neat(motion.at(A, x + T) - A).values():
        if not is_zero(change, work.facts):
            raise SymctrlError(
                f"A({x} + {T}) is not A({x}), so {T} is no period of A. To repeat one stretch of a formula, write it "
                f"with cases, as in Piecewise(({x}, {x} < {T}))."
            )
    rule = equal(motion.matrix_name(x + T), motion.matrix_name())
    work.show(step, say("The system has the period {}.", T), chain(rule))
    return T


def _least_period(motion: Motion) -> sp.Expr:
    """The shortest time that holds whole periods of all the waves."""
    if motion.time.discrete and (count := sample_period(motion.A, motion.x)):
        return sp.Integer(count)
    speeds = [slope_of(wave.args[0], t) or sp.nan for wave in motion.A.atoms(sp.sin, sp.cos) if wave.has(t)]
    if motion.time.discrete or not speeds or not all((w / speeds[0]).is_Rational for w in speeds):
        raise SymctrlError("period is missing, and A does not show one. Give it, as in period=2*pi.")
    return 2 * sp.pi / (speeds[0] * reduce(sp.gcd, [speed / speeds[0] for speed in speeds]))


def _show_transition(work: Work, motion: Motion, T: sp.Expr) -> sp.ImmutableMatrix | None:
    """None where it has no closed form, but the problem has only numbers."""
    shown, own = len(work.shown), replace(motion, A=pieces.unrolled(motion.A, t, T))
    try:
        with work.under(say("Find the transition matrix {}.", motion.label())):
            if pieces.switches(own.A, t):
                return varying_pieces.by_pieces(work, own, varying.solve, T).Phi
            return varying.solve(work, own).Phi
    except NoClosedForm as reason:
        if unknown := sorted(map(str, (motion.A.free_symbols | T.free_symbols) - {t})):
            raise NoClosedForm(
                f'{reason} With a value for {", ".join(unknown)}, as in assume="{unknown[0]} = 1", I can integrate '
                f"one period in numbers. {varying.OFFER}"
            ) from None
        del work.shown[shown:]
        work.show(step, "The transition matrix must be found in numbers.", str(reason))
        return None


def _in_decimals(value: Any) -> Node | None:
    plain = value.free_symbols or not value.has(sp.Function, sp.Pow, sp.pi, sp.E)
    return None if plain else Rounded(node(value))


def _is_long(value: Any) -> bool:
    return bool(sp.count_ops(value) > _LONGEST_EXACT)


def _members(value: Any) -> list[Any]:
    """A number in its exact form unless that is long, and in decimals."""
    decimals = _in_decimals(value)
    return [decimals] if decimals is not None and _is_long(value) else [value, decimals]


def _show_spectrum(
    work: Work, motion: Motion, spectrum: Spectrum, T: sp.Expr, Phi: sp.ImmutableMatrix | None
) -> Results:
    groups = [monodromy.group_of(factor, work) for factor in spectrum.factors]
    facts = work.facts.plus(*work.taken.values())
    roots = monodromy.multipliers(groups, facts)
    work.show(_multiplier_step, spectrum, roots)
    stable = _stable(groups, facts)
    work.show(verdict_step, motion, spectrum.M, roots, stable)
    results: Results = {"multipliers": roots, "R": None, "P": None, "stable": stable}
    found = None if Phi is None else monodromy.principal_logarithm(spectrum, groups, -t / T, work)
    if Phi is None or found is None:
        if Phi is not None:
            work.notes.append("A repeated pair of multipliers has a Jordan block, for which I do not form R and P.")
        return results
    if any(group.angle is not None and group.angle.free_symbols and not group.angle.has(sp.acos) for group in groups):
        work.notes.append("R is the principal logarithm where its angles lie within ±π, and another one elsewhere.")
    neat = simplified if found.plain else sp.ImmutableMatrix
    R, back, parts = neat(found.value / T), neat(found.power), pieces.pieces(Phi, CONTINUOUS, sp.S.Zero, work, T)
    P = pieces.joined([neat(own * back) for _, own in parts], [t < begin for begin, _ in parts[1:]])
    work.show(_factor_steps, motion, found, roots, T, R, back, P)
    return results | {"R": R, "P": P}


def _stable(groups: Sequence[Group], facts: Facts) -> Any:
    conditions = [one for group in groups for one in monodromy.inside_conditions(group, facts)]
    if any(facts.holds(one) is False for one in conditions):
        return False
    undecided = [one for one in conditions if facts.holds(one) is None]
    if any(not one.free_symbols for one in undecided):
        raise SymctrlError("I cannot tell whether a multiplier lies on the unit circle or just beside it.")
    return sp.And(*undecided) if undecided else True


def _multiplier_step(spectrum: Spectrum, roots: Sequence[sp.Expr]) -> Step:
    M, n = name("M", spectrum.M), spectrum.M.rows
    lines = [chain(name(f"mu_{number}"), *_members(root)) for number, root in enumerate(roots, 1)]
    if spectrum.M.is_upper or spectrum.M.is_lower:
        return step(say("The multipliers are the eigenvalues of {}, which stand on its diagonal.", M), lines)
    polynomial = total(times(c, s ** (n - power)) for power, c in enumerate(spectrum.coefficients))
    rule = node(s**2) - call("tr", M) * s + call("det", M) if n == 2 else None
    return step(
        say("The multipliers are the eigenvalues of {}.", M),
        chain(call("det", node(s) * identity(n) - M), rule, polynomial),
        lines,
    )


def _root_name(root: sp.Expr, roots: Sequence[sp.Expr]) -> Node:
    return name(f"mu_{roots.index(root) + 1}", root)


def _factor_steps(
    motion: Motion,
    found: Logarithm,
    roots: Sequence[sp.Expr],
    T: sp.Expr,
    R: sp.ImmutableMatrix,
    back: sp.ImmutableMatrix,
    P: sp.ImmutableMatrix,
) -> Iterator[Step]:
    own, decay = name("R"), call("exp", -(name("R") * t))
    negative = say(
        "A negative multiplier has no real logarithm, so {} and {} are complex. With the period {} they are real.",
        own,
        name("P"),
        2 * T,
    )
    logs = [chain(call("ln", _root_name(root, roots)), *_members(log)) for root, log in found.logs]
    yield step(
        say(
            "Choose {} so that {}. The principal logarithm of {} has its eigenvectors, and the logarithms of its "
            "eigenvalues.",
            own,
            equal(call("exp", times(T, own)), name("M")),
            name("M"),
        ),
        logs,
        chain(own, times(over(1, T), call("ln", name("M"))), *_members(R)),
        negative if R.has(sp.I) else None,
    )
    short = found.plain and not _is_long(back)
    yield step(
        say(
            "What is left of the transition matrix repeats with the period: {}.",
            equal(name("P", None, t + T), name("P", None, t)),
        ),
        chain(decay, back) if short else None,
        by_intervals(motion, name("P", None, t), P, motion.label() * decay)
        if short
        else chain(name("P", None, t), motion.label() * decay),
    )


def _answer(motion: Motion, results: Results) -> Iterator[Any]:
    def line(label: Node, value: Any) -> Any:
        value = scalar_if_single(as_matrix(value))
        return stated(label, value) if _in_decimals(value) is None else chain(label, *_members(value))

    for number, root in enumerate(results["multipliers"], 1):
        yield line(name(f"mu_{number}"), root)
    yield line(name("M"), results["monodromy"])
    if results["R"] is not None and not (results["R"].free_symbols and _is_long(results["R"])):
        yield line(name("R"), results["R"])
    if results["P"] is not None and sp.count_ops(results["P"]) < 3 * _LONGEST_EXACT:
        yield by_intervals(motion, name("P", None, t), results["P"], answer=True)
    yield chain(joined(":", "asymptotically stable", sp.S(results["stable"])))


TASK = Task(
    name="floquet",
    title="Floquet theory",
    summary="The multipliers, the monodromy matrix and the factors Phi(t, 0) = P(t) e^(Rt) of a periodic system.",
    givens=(
        givens.free_system(),
        givens.single("period", "a period of A; by default the one that its waves share", read_scalar, required=False),
    ),
    results=(
        Result("multipliers", "the eigenvalues of the monodromy matrix"),
        Result("monodromy", "Phi(period, 0); in decimals where Phi has no closed form"),
        Result("R", "the principal logarithm of the monodromy matrix, over the period; None in discrete time"),
        Result("P", "the periodic factor, in t; None in discrete time, and where Phi has no closed form"),
        Result("stable", "whether the system is asymptotically stable"),
    ),
    methods={"monodromy": find},
    verify=floquet_checks.verify,
    checkpoints=floquet_checks.checkpoints,
    endings=(("multipliers",), ("monodromy",), ("stable",), ("R",)),
    example={"A": "[-1 0; cos(t) -2]", "period": "2 pi"},
)
