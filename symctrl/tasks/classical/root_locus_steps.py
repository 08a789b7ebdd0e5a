"""The rules of the root locus, one step each."""

from cmath import phase
from collections.abc import Iterator, Sequence
from math import degrees
from typing import Any

import sympy as sp

from symctrl.algebra.approximate import whole_or_float
from symctrl.algebra.digits import numeric_roots
from symctrl.algebra.factors import factorize
from symctrl.algebra.floats import number
from symctrl.algebra.loops.locus import Candidate, Locus
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole, all_values
from symctrl.derivation.blocks import Chain, Table, chain, say, table
from symctrl.derivation.display import (
    Derivative,
    Group,
    Name,
    Node,
    Rounded,
    equal,
    joined,
    listed,
    name,
    node,
    over,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.tasks.classical.root_locus_boundary_steps import crossing_step
from symctrl.tasks.classical.root_locus_figure import locus_figure
from symctrl.tasks.classical.unit_display import brief, is_short, members, quantity, rounded, with_unit
from symctrl.tasks.showing import polynomial


def rules(locus: Locus) -> Iterator[Step | None]:
    yield _equation_step(locus)
    yield _ends_step(locus)
    yield _axis_step(locus)
    yield _asymptote_step(locus)
    yield _breakaway_step(locus)
    for root, angles in locus.departures:
        yield _angle_step(locus, root, angles, is_pole=True)
    for root, angles in locus.arrivals:
        yield _angle_step(locus, root, angles, is_pole=False)
    yield crossing_step(locus)


def _sides(locus: Locus) -> tuple[Name, Name]:
    top, bottom = map(locus.field.to_polynomial, (locus.top, locus.bottom))
    return name("N", top, locus.variable), name("D", bottom, locus.variable)


def _equation_step(locus: Locus) -> Step:
    (N, D), K, x = _sides(locus), locus.gain, locus.variable
    closed = name("p", D.meaning + K * N.meaning, x)
    hidden = polynomial(locus.loop.hidden, locus.field)
    return step(
        say(
            "With {}, the closed-loop poles solve {}.",
            equal(name("G"), over(name("N"), name("D"))),
            equal(node(1) + node(K) * name("G"), 0),
        ),
        chain(N, N.meaning),
        chain(D, D.meaning),
        chain(closed, D + node(K) * N, sp.collect(sp.expand(closed.meaning), x)),
        say("The roots of the factor {} that cancelled are closed-loop poles too, for every gain.", hidden)
        if locus.loop.hidden.degree() > 0
        else None,
    )


def _ends_step(locus: Locus) -> Step:
    K, count, excess = locus.gain, max(locus.top.degree(), locus.bottom.degree()), locus.excess
    lines = []
    for what, roots in (("poles", locus.poles), ("zeros", locus.zeros)):
        lines.append(chain(what, listed(map(brief, all_values(roots)))))
    branches = "is one branch" if count == 1 else f"are {count} branches"
    far = f" Of these, {abs(excess)} {'end' if excess > 0 else 'start'}{'s' * (abs(excess) == 1)} at infinity."
    counts = equal(name("n"), locus.bottom.degree()), equal(name("m"), locus.top.degree())
    return step(
        say("The branches start at the poles, for {}, and end at the zeros.", equal(K, 0)),
        lines,
        say(f"With the degrees {{}} and {{}}, there {branches}.{far * bool(excess)}", *counts),
    )


def _axis_step(locus: Locus) -> Step:
    parity = "odd" if locus.direction > 0 else "even"
    heading = f"A real point is on the locus if the number of real poles and zeros to its right is {parity}."
    if locus.direction < 0:
        heading = f"The leading coefficient of G is negative, so the rules are those of the 0° locus. {heading}"
    if locus.segments is None:
        return step(heading, "Their order along the axis depends on the parameters.")
    if not locus.segments:
        return step(heading, "No part of the real axis is on the locus.")
    return step(heading, [_segment(locus.variable, low, high) for low, high in locus.segments])


def _segment(x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Chain | str:
    if high is sp.oo:
        return "That is the whole real axis." if low is -sp.oo else chain(joined("≥", x, brief(low)))
    return chain(joined("≤", *(brief(end) for end in (low, x, high) if not end.is_infinite)))


def _asymptote_step(locus: Locus) -> Step:
    count = abs(locus.excess)
    if locus.centroid is None:
        through = say(
            "At {} the degree falls, and a branch passes through infinity.", equal(locus.gain, locus.escape or 0)
        )
        return step(
            "There are as many zeros as poles, so there are no asymptotes.",
            "Every branch ends at a zero.",
            through if locus.escape else None,
        )
    difference = name("n") - name("m")
    turn = (
        times(Group(node(2) * name("l") + 1), with_unit(180, "deg"))
        if locus.direction > 0
        else name("l") * with_unit(360, "deg")
    )
    sums = [locus.root_sum(poly) for poly in (locus.bottom, locus.top)]
    centroid = quantity(
        name("sigma_a", locus.centroid),
        locus.centroid,
        "",
        over(node("sum of poles") - "sum of zeros", difference),
        over(node(sums[0]) - sums[1], locus.excess),
    )
    return step(
        f"Far out, the locus follows {'one asymptote' if count == 1 else f'{count} asymptotes from one real point'}.",
        chain(
            name("theta_a"),
            over(turn, difference if locus.excess > 0 else name("m") - name("n")),
            listed(rounded(a, "deg") for a in locus.asymptotes),
        ),
        centroid,
        "A single asymptote is the real axis itself, so its centroid does not matter." if count == 1 else None,
    )


def _breakaway_step(locus: Locus) -> Step:
    (N, D), K, x = _sides(locus), locus.gain, locus.variable
    primed = [Name(side.text, side.meaning.diff(x), primes=1) for side in (N, D)]
    bare = [name(side.text, side.meaning) for side in (N, D)]
    q = locus.field.to_polynomial(locus.stationary)
    content: list[Any] = [
        chain(
            bare[0] * primed[1] - primed[0] * bare[1],
            total([times(N.meaning, primed[1].meaning), -times(primed[0].meaning, D.meaning)])
            if N.meaning.has(x)
            else None,
            q,
        )
    ]
    if locus.meeting != locus.stationary:
        rest = polynomial(locus.meeting, locus.field)
        content.append(
            say(
                "Leave out the repeated poles and zeros, where branches only start or end. That leaves {}.",
                rest,
            )
        )
    if not locus.candidates:
        content.append("It has no real root, so no branch leaves or joins the real axis.")
    else:
        content += [say("Its real roots count where {} is positive.", K), _candidates_table(locus)]
    for place, value in _complex_meetings(locus) if locus.is_numeric else ():
        pair = joined("±", whole_or_float(place.real), sp.I * whole_or_float(place.imag))
        content.append(say("Branches also meet off the axis, at {}, where {}.", pair, equal(K, whole_or_float(value))))
    gain = equal(K, -over(bare[1], bare[0]))
    return step(
        say("Branches meet where {} is stationary. The numerator of {} must vanish:", gain, Derivative(node(K), x)),
        content,
    )


def _candidates_table(locus: Locus) -> Table:
    """The places get a second column if any of them has both a short exact form and digits."""
    places = [_both(found.root.value) for found in locus.candidates]
    header = [locus.variable, "in decimals"][: max(map(len, places))]
    rows = [
        [*(place[0], place[-1])[: len(header)], _both(found.gain)[-1], _kind(locus, found)]
        for place, found in zip(places, locus.candidates, strict=True)
    ]
    return table(rows, [*header, locus.gain, "kind"])


def _kind(locus: Locus, found: Candidate) -> str:
    if not found.is_on_locus:
        return "not on the locus"
    if found.root.factor.multiplicity > 1:
        return f"{found.root.factor.multiplicity + 1} branches meet"
    return {"away": "breakaway", "in": "break-in", None: "two branches meet"}[locus.direction_at(found)]


def _complex_meetings(locus: Locus) -> Iterator[tuple[complex, float]]:
    """The stationary points in the upper half-plane at which the gain is positive, with that gain."""
    point = Point({}, 40)
    for factor in factorize(locus.meeting, locus.field, locus.facts):
        for root in numeric_roots([point(c) for c in locus.field.coefficients(factor.poly)], 40):
            gain = -1 / point.moved(locus.variable, root)(locus.loop.rational)
            if root.imag > 1e-20 * abs(root) and abs(gain.imag) < 1e-25 * gain.real:
                yield complex(root), float(gain.real)


def _both(value: sp.Expr) -> list[Node]:
    """Exact where that is short, and in digits where it is not a plain number."""
    if value.free_symbols or value.is_Integer:
        return [node(value)]
    return [*[node(value)] * is_short(value), Rounded(node(value))]


def _angle_step(locus: Locus, root: Pole, angles: Sequence[sp.Expr], is_pole: bool) -> Step:
    label, count = name("theta_d" if is_pole else "theta_z"), root.factor.multiplicity
    verb = "leaves the pole" if is_pole else "reaches the zero"
    heading = say(f"The angle condition gives the direction in which the locus {verb} {{}}.", brief(root.value))
    result = (
        chain(label, *members(angles[0], "deg"))
        if count == 1
        else chain(label, listed(rounded(a, "deg") for a in angles))
    )
    if not locus.is_numeric:
        return step(heading, result)
    here, rows, terms = number(root.value), [], [with_unit(180, "deg")] * (locus.direction > 0)
    for others, kind in ((locus.zeros, "zero"), (locus.poles, "pole"))[:: 1 if is_pole else -1]:
        for other in (other for other in others if other is not root):
            term = rounded(_direction(here - number(other.value)), "deg")
            rows += [[kind, brief(other.value), term]] * other.factor.multiplicity
            terms += [term if (kind == "zero") == is_pole else -term] * other.factor.multiplicity
    added, taken = ("zeros", "other poles") if is_pole else ("poles", "other zeros")
    return step(
        heading,
        table(rows, ["from the", "at", "angle"]),
        f"Add the angles from the {added}, and subtract those from the {taken}. Up to whole turns,",
        chain(times(count, label), total(terms)),
        result,
        "The lower half is the mirror image.",
    )


def _direction(vector: complex) -> sp.Expr:
    angle = degrees(phase(vector))
    return whole_or_float(180.0 if angle < -180 + 1e-9 else angle)


def sketch_step(locus: Locus) -> Step:
    return step("Draw the locus. It is symmetric about the real axis.", locus_figure(locus))
