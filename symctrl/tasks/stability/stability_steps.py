"""The working from a constant system's modes to its internal and its BIBO stability."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.bibo import is_improper
from symctrl.algebra.criteria.internal import FreeMotion, Internal
from symctrl.algebra.criteria.stability import root_counts
from symctrl.algebra.factors import Factor
from symctrl.algebra.field import Polynomial
from symctrl.algebra.models.transfer import RatioMatrix
from symctrl.algebra.poles import Pole, all_values
from symctrl.algebra.rational import Ratio, polynomial_gcd, polynomial_lcm
from symctrl.algebra.systems import Equations, StateSpace, System
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import Prose, chain, say
from symctrl.derivation.display import Node, call, identity, name, over, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.figures.pole_zero import pole_zero_map
from symctrl.tasks.figures.portrait import linear_portrait
from symctrl.tasks.models.transfer import resolvent_formula, scalar_or_grid
from symctrl.tasks.showing import MEDIUM, SMALL, in_factors, polynomial, regions

WORDS = {"asymptotic": "asymptotically stable", "marginal": "marginally stable", "unstable": "unstable"}
_LISTED_CASES = 9


def polynomial_step(system: System, motion: FreeMotion) -> Step:
    heading = "The modes are the roots of the denominator, with nothing cancelled."
    if isinstance(system, Equations):
        rule = "step forward" if system.discrete else "derivative"
        many = ", and take the determinant" * (system.P.rows > 1)
        heading = f"For the modes, set the input to zero, write {motion.time.frequency} for each {rule}{many}."
    elif not isinstance(system, StateSpace) and system.G.shape != (1, 1):
        heading = "The modes are the roots of the entries' least common denominator, with nothing cancelled."
    label = name("p", None, motion.time.frequency)
    return step(heading, chain(label, polynomial(motion.poly, motion.field), in_factors(motion.factors)))


def repeated_steps(found: Internal) -> Iterator[Step]:
    """Only where the repeated roots on the boundary decide."""
    motion = found.motion
    if found.kind == "unstable" and found.growing is None:
        return
    for factor, counts in found.counts.items():
        if counts.axis and factor.multiplicity > 1 and found.growing in (None, factor):
            roots = "The root of {} lies" if factor.degree == 1 else "The roots of {} lie"
            heading = f"{roots} on the boundary, with multiplicity {factor.multiplicity}."
            if motion.square:
                heading += " So the Jordan blocks decide: count the eigenvectors."
            yield step(say(heading, factor.expr), _blocks(motion, factor, factor is found.growing))


def _blocks(motion: FreeMotion, factor: Factor, grows: bool) -> Iterator[Any]:
    A, variable = motion.square, motion.time.variable
    if A is None:
        if grows:
            yield say("A repeated root gives a mode with a factor {}, which grows.", variable)
        else:
            yield say("It cancels in the inverse of the equations' matrix, so no mode has a factor {}.", variable)
        return
    terms = (
        times(c, power(name("A", A.given), n) if n else identity(A.order))
        for n, c in enumerate(factor.coefficients[::-1])
    )
    label, matrix = total(reversed(list(terms))), A.evaluate(factor.poly)
    rank = int(matrix.rank())
    count = (A.order - rank) // factor.degree
    yield chain(label, A.field.to_matrix(matrix)) if A.order <= MEDIUM else None
    yield chain(call("rank", label), rank)
    each = f" = {A.order - rank} directions, so for each root {count}" if factor.degree > 1 else f" = {count}"
    left = f"That leaves {A.order} − {rank}{each} independent eigenvector{'s' * (count > 1)}"
    if grows:
        yield say(
            f"{left}: too few. A Jordan block is larger than 1 by 1, and gives a mode with a factor {{}}.", variable
        )
    else:
        yield f"{left}: a full set. Each of its Jordan blocks is 1 by 1, and these modes stay bounded."


def _reason(found: Internal) -> str:
    right, on, left = regions(found.motion.time.discrete)
    if found.kind == "asymptotic":
        return f"all roots lie {left}"
    if found.growing is not None:
        return f"a repeated root {on} gives a growing mode"
    if found.kind == "unstable":
        return f"a root lies {right}"
    repeated = any(counts.axis and factor.multiplicity > 1 for factor, counts in found.counts.items())
    return f"no root lies {right}, and those {on} {'give no growing mode' if repeated else 'are simple'}"


def kind_step(found: Internal, poles: Sequence[Pole]) -> Step:
    roots = all_values(poles)
    time, what = found.motion.time, "eigenvalues" if found.motion.square else "poles"
    caption = say(f"The {what} in the {{}}-plane{', with the unit circle' * time.discrete}.", time.frequency)
    bounded = "Every free motion stays bounded, but not all die out." if found.kind == "marginal" else None
    A = found.motion.square
    plane = A is not None and A.order == 2 and not time.discrete and not A.given.free_symbols and any(A.given)
    return step(
        f"{_reason(found).capitalize()}, so the system is {WORDS[found.kind]}.",
        bounded,
        pole_zero_map(roots, [], time, caption) if roots else None,
        linear_portrait(A.given) if A and plane else None,
    )


def cases_step(cases: Sequence[tuple[sp.Basic, Internal]], substituted: Sequence[bool]) -> Step:
    lines: list[Prose] = []
    brief = len(cases) > _LISTED_CASES
    for (condition, found), put in zip(cases, substituted, strict=True):
        if found.kind != "asymptotic" and not (brief and found.kind == "unstable" and found.growing is None):
            factors = [in_factors(found.motion.factors)] * put
            text = f"For {{}}{', the polynomial is {}' * put}: {_reason(found)}. That is {WORDS[found.kind]}."
            lines.append(say(text, condition, *factors))
    return step(
        "For the other values, a root lies on the boundary or beyond it. On the boundary, a repeated root grows unless "
        "all its Jordan blocks are 1 by 1.",
        lines,
        "For all remaining values a root lies beyond the boundary. That is unstable." if brief else None,
    )


def _fraction(entry: Ratio) -> Node:
    return over(polynomial(entry.top, entry.field), in_factors(entry.factors))


def transfer_step(system: System, G: RatioMatrix) -> Step:
    x, cancelled = system.time.frequency, [entry.cancelled for entry in G.entries]
    formula = resolvent_formula(x) if isinstance(system, StateSpace) else None
    forms = [G.entries, cancelled] if G.is_scalar else [cancelled]
    shown = [scalar_or_grid(list(map(_fraction, entries)), G.shape) for entries in forms]
    large = G.common.bottom.degree() > (MEDIUM if G.is_scalar else SMALL) or len(G.entries) > 6
    return step(
        "Bounded inputs give bounded outputs exactly if the poles of the transfer function are stable, after all "
        "common factors have been cancelled.",
        chain(name("G", None, x), formula, *([] if large else shown)),
    )


def bibo_step(motion: FreeMotion, G: RatioMatrix, time: Time, bibo: Any) -> Step:
    entries = [entry.cancelled for entry in G.entries if entry.top]
    if is_improper(entries) and not time.discrete:
        return step(
            "The numerator has a higher degree than the denominator, so the output holds a derivative of the input. "
            "That can be unbounded for a bounded input: the system is not BIBO stable."
        )
    remaining = G.common.bottom.ring.one
    for entry in entries:
        remaining = polynomial_lcm(remaining, entry.bottom)
    notes = list(_hidden(motion, G, remaining, time))
    if not isinstance(bibo, bool):
        special = "At the single values, an unstable pole cancels against a zero." if bibo.has(sp.Eq) else None
        return step("So the system is BIBO stable exactly where:", chain(bibo), special, notes)
    right, on, left = regions(time.discrete)
    if bibo:
        return step(
            f"All its poles lie {left}, so the system is BIBO stable."
            if remaining.degree()
            else "It has no pole, so the system is BIBO stable.",
            notes,
        )
    counts = root_counts(G.field.coefficients(remaining), time.discrete, motion.facts)
    if counts and not counts.right:
        resonance = (
            "An input at that pole's own frequency, such as a constant or a sine, drives the output without bound."
        )
        return step(f"A pole lies {on}, so the system is not BIBO stable.", resonance, notes)
    return step(
        f"A pole lies {right}{'' if counts else ' or on its boundary'}, so the system is not BIBO stable.", notes
    )


def _hidden(motion: FreeMotion, G: RatioMatrix, remaining: Polynomial, time: Time) -> Iterator[Prose]:
    for factor in G.common.factors:
        if polynomial_gcd(factor.poly, remaining).degree() < 1:
            counts = root_counts(factor.coefficients, time.discrete, motion.facts)
            text = "The factor {} has cancelled: the input does not reach it, or the output does not show it."
            lasting = counts is not None and counts.left < factor.degree
            yield say(text + " That hides a mode that does not die out." * lasting, factor.expr)
