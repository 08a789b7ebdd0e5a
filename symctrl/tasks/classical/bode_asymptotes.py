"""The straight-line Bode diagram: the standard form, what each factor adds, and their sum."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import sympy as sp

from symctrl.algebra.factors import in_falling_order
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.loops.sections import Section, Shape, corner
from symctrl.algebra.loops.signs import sign_of
from symctrl.algebra.premises import Premises
from symctrl.algebra.rootof import NAMED_ROOTS
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import Block, chain, say, table
from symctrl.derivation.display import Node, Rounded, equal, name, node, over, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.classical import frequency_steps
from symctrl.tasks.classical.open_loop import loop_name
from symctrl.tasks.classical.unit_display import brief, decibels, quantity, rounded, whole_degrees
from symctrl.tasks.work import Work


@dataclass(frozen=True)
class _Bend:
    """A section with its corner. `side` is 1 for roots on the left, -1 on the right, and 0 on the axis."""

    corner: sp.Expr
    section: Section
    side: int

    @property
    def slope(self) -> int:
        """Its change, in dB per decade."""
        return 20 * self.section.degree * self.section.power

    @property
    def phase(self) -> int:
        """Its change, in degrees."""
        return 90 * self.section.degree * self.section.power * (self.side or 1)


def with_corners(shape: Shape, premises: Premises) -> list[tuple[sp.Expr, Section]]:
    """The sections away from the origin, by rising corner as far as that is known."""
    bends = [(corner(section, premises), section) for section in shape.sections if section.sign]
    return in_falling_order(bends, lambda bend: -bend[0], premises.facts)


def show_asymptotes(work: Work, shape: Shape) -> tuple[sp.Expr, ...]:
    """Returns the distinct corners."""
    bends: list[_Bend] = []
    for frequency, section in with_corners(shape, work):
        earlier = (bend.corner for bend in bends)
        same = next((c for c in earlier if (c - frequency).is_number and not sign_of(c - frequency, work)), frequency)
        bends.append(_Bend(same, section, section.sign * sign_of(section.coefficients[-2], work)))
    corners = tuple(dict.fromkeys(bend.corner for bend in bends))
    is_ordered = all(work.facts.signs(high - low) == {1} for low, high in pairwise(corners))
    work.show(_form_step, shape, bends)
    work.show(_start_step, shape)
    if bends:
        work.show(_factors_step, bends)
        work.show(_sum_step, shape, bends, corners if is_ordered else ())
    return corners


def _standard(section: Section) -> Node:
    """With the constant term 1, which comes first."""
    if not section.sign:
        return node(s)
    terms: list[Node] = [node(1)]
    for n, c in enumerate(section.coefficients[-2::-1], 1):
        weight = c / section.coefficients[-1]
        top, bottom = sp.fraction(weight)
        terms.append(Rounded(node(weight * s**n)) if weight.has(*NAMED_ROOTS) else over(top * s**n, bottom))
    return total(terms)


def _form_step(shape: Shape, bends: Sequence[_Bend]) -> Step:
    loop = shape.loop
    sections = [*(x for x in shape.sections if not x.sign), *(bend.section for bend in bends)]
    written = frequency_steps.fraction_of(loop.start[1], sections, _standard, sp.exp(-loop.delay * s))
    return step(
        "Write each factor with the constant term 1, so that it does nothing at low frequencies.",
        chain(loop_name(loop), written),
    )


def _start_step(shape: Shape) -> Step:
    (order, gain), loop = shape.loop.start, shape.loop
    size = shape.sign * gain
    level = rounded(decibels(size), "dB")
    line = over(size, omega**order) if order >= 0 else times(size, omega**-order)
    course = (
        say(
            f"So the gain starts with a slope of {-20 * order} dB per decade, on the line that has {{}} at {{}}.",
            level,
            equal(omega, 1),
        )
        if order
        else say("So the gain starts level, at {}.", level)
    )
    return step(
        "At low frequencies only the constant and the factors at the origin are left.",
        say(
            f"The gain tends to {{}}. {course.text} The phase starts at {{}}.",
            line,
            *course.slots,
            whole_degrees(_first_phase(shape)),
        ),
        "Of that, -180° stand for the negative sign." if shape.sign < 0 else None,
        say("The delay leaves the gain alone, and adds a lag of {} radians that grows without end.", loop.delay * omega)
        if loop.delay != 0
        else None,
    )


def _first_phase(shape: Shape) -> int:
    return -90 * shape.loop.start[0] - 180 * (shape.sign < 0)


def _factors_step(bends: Sequence[_Bend]) -> Step:
    rows = [
        [power(_standard(bend.section), bend.section.power), brief(bend.corner), bend.slope, whole_degrees(bend.phase)]
        for bend in bends
    ]
    return step(
        "Each factor bends the gain at its corner, and turns the phase from a decade below it to a decade above.",
        table(rows, ["factor", "corner", "dB per decade", "phase"]),
        map(_remarks, bends),
    )


def _remarks(bend: _Bend) -> Iterator[Block]:
    frequency, section, side = bend.corner, bend.section, bend.side
    what = ("zero" if section.power > 0 else "pole") + "s" * (section.degree - 1)
    size = "zero" if section.power > 0 else "infinite"
    if side < 0:
        verb = "lie" if section.degree > 1 else "lies"
        yield say(
            f"The {what} with the corner {{}} {verb} in the right half-plane: the gain bends as usual, but the phase "
            "turns the other way.",
            brief(frequency),
        )
    if section.degree == 2 and side == 0:
        yield say(
            f"The {what} at {{}} are undamped: the gain is {size} there, and the phase jumps.",
            brief(frequency),
        )
    elif section.degree == 2:
        damping = side * section.coefficients[1] / (2 * frequency * section.coefficients[0])
        zeta = name("zeta", damping)
        yield say(
            f"The {what} with the corner {{}} are a complex pair. "
            "At the corner, the true gain is off the straight lines by a factor that their damping sets:",
            brief(frequency),
        )
        yield quantity(zeta, damping)
        yield quantity(power(times(2, zeta), section.power), (2 * damping) ** section.power, "ratio")


def _sum_step(shape: Shape, bends: Sequence[_Bend], corners: Sequence[sp.Expr]) -> Step:
    """There are no `corners` where their order is not known."""
    order, gain = shape.loop.start

    def after(passed: Sequence[_Bend]) -> tuple[int, Node]:
        phase = _first_phase(shape) + sum(bend.phase for bend in passed)
        return -20 * order + sum(bend.slope for bend in passed), whole_degrees(phase)

    rows, slope, height, last = [], -20 * order, shape.sign * gain, sp.S.One
    for count, frequency in enumerate(corners, 1):
        height, last = height * (frequency / last) ** (slope // 20), frequency
        slope, phase = after([bend for bend in bends if bend.corner in corners[:count]])
        rows.append([brief(frequency), rounded(decibels(height), "dB") if height.is_number else height, slope, phase])
    slope, phase = after(bends)
    lag = ", less the lag of the delay" * (shape.loop.delay != 0)
    return step(
        "Add the straight lines, from corner to corner.",
        table(rows, ["corner", "gain there", "slope after it", "phase heads for"])
        if rows
        else "The order of the corners depends on the parameters.",
        say(f"At high frequencies the slope is {slope} dB per decade, and the phase tends to {{}}{lag}.", phase),
    )
