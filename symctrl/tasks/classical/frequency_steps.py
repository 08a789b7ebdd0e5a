"""The steps that put a loop on the axis or the circle, which all tasks in the frequency domain share."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.approximate import whole_or_float
from symctrl.algebra.field import Polynomial
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.loops.gains import Value
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.sections import NAMED_ROOTS, Section, Shape, shape_of
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole
from symctrl.algebra.rational import polynomial_gcd
from symctrl.algebra.rootof import RealRoot
from symctrl.algebra.systems import System, symbols_in
from symctrl.derivation.blocks import Block, Chain, chain, say
from symctrl.derivation.checkpoint import Unit
from symctrl.derivation.display import (
    Alias,
    Neg,
    Node,
    Put,
    Rounded,
    call,
    equal,
    listed,
    name,
    node,
    over,
    power,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.classical.open_loop import show_loop
from symctrl.tasks.classical.specifications import take_as_positive
from symctrl.tasks.classical.unit_display import angle_terms, in_degrees, members, quantity, rounded
from symctrl.tasks.work import Work

_MOST_TERMS = 9


def require_free_omega(system: System) -> None:
    if omega in symbols_in(system):
        raise SymctrlError("omega is the frequency here, so it cannot be a parameter. Call it omega_0 or wn.")


def show_shape(work: Work, system: System, real_roots: bool = False) -> Shape:
    require_free_omega(system)
    take_as_positive(work, system)
    return shape_of(show_loop(work, system), work, real_roots)


def frequency_unit(loop: Loop) -> Unit:
    return "rad/sample" if loop.discrete else "rad/s"


def place(loop: Loop, frequency: Any = omega) -> Node:
    """jω, or e^(jω)."""
    product = times(sp.I, frequency)
    return call("exp", product) if loop.discrete else product


def response_name(loop: Loop, frequency: Any = omega, meaning: Any = None, letter: str = "G") -> Node:
    return name(letter, meaning, place(loop, frequency))


def gain_name(loop: Loop, frequency: Any = omega, meaning: Any = None) -> Node:
    bars = call("abs", response_name(loop, frequency))
    return Alias(bars, meaning) if meaning else bars


def phase_name(frequency: Any = omega, radians: Any = None) -> Node:
    return name("phi", radians, frequency)


def fraction_of(scale: Any, sections: Sequence[Section], shown: Callable[[Section], Node], ahead: Any = 1) -> Node:
    """`shown(section)` for each section, to its power and on its side of the line."""
    above, below = ([power(shown(x), abs(x.power)) for x in sections if x.power * side > 0] for side in (1, -1))
    return _scaled_fraction(scale, [*above, ahead], below)


def _scaled_fraction(scale: sp.Expr, above: Sequence[Any], below: Sequence[Any]) -> Node:
    """A small denominator of the scale joins the factors below the line."""
    top, bottom = sp.fraction(scale) if below and scale.is_Rational and scale.q < 10 else (scale, 1)
    return over(times(top, *above), times(bottom, *below))


def _put(expr: sp.Expr, symbol: sp.Symbol, value: Any) -> Node:
    if expr == symbol:
        return node(value)
    return node(expr) if value is symbol or not expr.has(symbol) else Put(expr, symbol, node(value))


def _gain_formula(shape: Shape, frequency: Any = omega) -> Node:
    moving = [factor for factor in shape.factors if factor.gain != 1]
    above, below = (
        [_put(factor.gain ** abs(factor.power), omega, frequency) for factor in moving if factor.power * side > 0]
        for side in (1, -1)
    )
    return _scaled_fraction(shape.scale_sign * shape.scale, above, below)


def phase_formula(shape: Shape, frequency: Any = omega) -> Node:
    """Its value is in radians."""
    shown: list[Node] = []
    for term in (part for whole in shape.phase_terms for part in sp.Add.make_args(whole)):
        if term.is_number:
            shown.append(Alias(angle_terms(in_degrees(term)), term))
        elif term.could_extract_minus_sign():
            shown.append(Neg(_put(-term, omega, frequency)))
        else:
            shown.append(_put(term, omega, frequency))
    return total(shown)


def substitution_step(shape: Shape) -> Step:
    loop, x = shape.loop, shape.loop.variable
    lag = _put(sp.exp(-loop.delay * x), x, place(loop))
    written = fraction_of(shape.scale, shape.factors, lambda factor: _put(factor.expr, x, place(loop)), lag)
    heading = say("Put {}. The gains of the factors multiply, and their phases add.", equal(x, place(loop)))
    return step(
        heading,
        chain(response_name(loop, meaning=loop.expr.xreplace({x: loop.boundary.place})), written),
        chain(
            gain_name(loop, meaning=sp.Abs(loop.expr.xreplace({x: loop.boundary.place}), evaluate=False)),
            _gain_formula(shape),
        ),
        _named_roots(shape),
        chain(phase_name(radians=shape.phase), phase_formula(shape)),
        _phase_remarks(shape),
    )


def _named_roots(shape: Shape) -> Iterator[Block]:
    parts = [Rounded(node(section.expr)) for section in shape.sections if section.expr.has(*NAMED_ROOTS)]
    if parts:
        yield say("For the phase, split each long factor at its roots, which gives {}.", listed(parts))


def _phase_remarks(shape: Shape) -> Iterator[Block]:
    if shape.phase.has(sp.atan2):
        x, y = sp.symbols("x y")
        yield say(
            "Here {} is the angle of the point {}, in its own quadrant.",
            call("atan2", y, x),
            total([x, times(sp.I, y)]),
        )
    if shape.sign < 0:
        yield say(
            "The gain at low frequencies is negative, which counts as a phase of {}.", angle_terms(sp.Integer(-180))
        )
    if shape.loop.delay != 0:
        yield say("The delay has the gain 1, and lags by {} radians.", shape.loop.delay * omega)


def angle(radians: sp.Expr) -> list[Node]:
    """The members of a chain that give an angle in degrees, and mean its radians."""
    return [Alias(member, radians) for member in members(in_degrees(radians), "deg")]


def phase_working(shape: Shape, label: Node, frequency: sp.Expr, radians: sp.Expr) -> Chain:
    """The phase at one frequency, factor by factor."""
    head = phase_name(label, radians)
    if len(shape.phase_terms) > _MOST_TERMS or (shape.loop.discrete and frequency == sp.pi):
        return chain(head, *angle(radians))
    shares = None
    if radians.is_number and frequency.is_number and len(shape.phase_terms) > 1:
        point = Point({omega: frequency}, 40)
        shares = total(rounded(whole_or_float(point(in_degrees(term)).real), "deg") for term in shape.phase_terms)
    return chain(head, phase_formula(shape, label), shares, *angle(radians)[-1 if shares else 0 :])


def gain_working(shape: Shape, label: Node, gain: sp.Expr) -> Chain:
    return quantity(gain_name(shape.loop, label), gain, "ratio", _gain_formula(shape, label))


def falling(loop: Loop, poly: Polynomial, frequency: Any = omega) -> Node:
    """A polynomial in ω² or cos ω, by falling powers."""
    terms = (loop.field.expr(c) * loop.boundary.even**n for (n,), c in sorted(poly.items(), reverse=True))
    return total(_put(term, omega, frequency) for term in terms)


def reduced_parts(loop: Loop) -> tuple[Polynomial, Polynomial, Polynomial]:
    """`Boundary.real`, `imaginary` and `bottom` without what all three share."""
    real, imaginary, bottom = loop.boundary.real, loop.boundary.imaginary, loop.boundary.bottom
    common = polynomial_gcd(polynomial_gcd(bottom, real), imaginary)
    return real.quo(common), imaginary.quo(common), bottom.quo(common)


def parts_chain(loop: Loop, letter: str = "G") -> Chain:
    """G with a real denominator."""
    parts = reduced_parts(loop)
    real, imaginary, bottom = (falling(loop, poly) for poly in parts)
    if len(parts[1]) == 1:
        top = total([real, sp.I * loop.boundary.odd * imaginary.value()])
    else:
        top = total([real, times(sp.I, loop.boundary.odd, imaginary)])
    meaning = loop.rational.xreplace({loop.variable: loop.boundary.place})
    return chain(response_name(loop, omega, meaning, letter), over(top, bottom))


def real_value(loop: Loop, label: Node, value: Any, letter: str = "G") -> Chain:
    """G at a frequency at which its imaginary part vanishes."""
    real, _, bottom = (falling(loop, poly, label) for poly in reduced_parts(loop))
    return quantity(response_name(loop, label, None, letter), value, "", over(real, bottom))


def solved(
    loop: Loop, poly: Polynomial, found: Sequence[tuple[Node, sp.Expr, Pole | None]], further: str = ""
) -> Iterator[Block]:
    """A polynomial in ω² or cos ω set to zero, and the roots that are of use, each as a frequency with its label."""
    even, span = loop.boundary.even, "between -1 and 1" if loop.discrete else "above 0"
    roots = [root for _, _, root in found if root is not None]
    if poly.degree() < 1:
        yield say("No frequency solves this.")
        return
    monic = poly.monic()
    whole = monic.clear_denoms()[1] if loop.field.domain.is_QQ else monic
    is_handy = not loop.field.domain.is_QQ or whole.LC < 1000
    yield chain(equal(falling(loop, whole) if is_handy else Rounded(falling(loop, monic)), 0))
    if not roots:
        yield say(f"As an equation for {{}}, it has no solution {span} that is of use.", even)
    elif any(root.value.has(RealRoot) and root.value.free_symbols for root in roots):
        text = "Only one positive value of {} solves it, and that has no short formula. Call it {}."
        yield say(text, even, roots[0].value)
    else:
        yield say(f"Solve it for {{}}, which must lie {span}{' ' * bool(further)}{further}:", even)
    for label, frequency, root in found:
        if root is not None:
            if not (root.value.has(RealRoot) and root.value.free_symbols):
                yield quantity(call("cos", label) if loop.discrete else power(label, 2), root.value)
            yield quantity(label, frequency, frequency_unit(loop))


def numbered(stem: str, frequencies: Sequence[sp.Expr]) -> list[Node]:
    """ω_c for one frequency, and ω_c1, ω_c2 for several."""
    joint = "," if stem.isdigit() else ""
    is_alone = len(frequencies) == 1 and stem
    return [
        name(f"omega_{stem}" if is_alone else f"omega_{stem}{joint}{n}", None if value.has(sp.Float) else value)
        for n, value in enumerate(frequencies, 1)
    ]


def root_definitions(value: sp.Expr | None) -> Iterator[Block]:
    """What the named root in an answer with parameters stands for."""
    for root in value.atoms(RealRoot) if value is not None and value.free_symbols else ():
        terms = [c * sp.Symbol("x") ** n for n, c in enumerate(root.args[:0:-1])]
        equation = equal(total(reversed(terms)), 0)
        yield say("Here {} is the positive root of {}.", root, equation)


def value_step(shape: Shape, frequency: sp.Expr, value: Value, label: Node | None = None) -> Step:
    """The gain and the phase at a given frequency."""
    loop, heading = shape.loop, say("Put in {}.", equal(label or omega, frequency))
    if value.phase is None:
        what = "pole" if value.gain is sp.oo else "zero"
        return step(heading, f"G has a {what} there, and so no phase.", chain(gain_name(loop, frequency), value.gain))
    shown = label or node(frequency)
    return step(heading, gain_working(shape, shown, value.gain), phase_working(shape, shown, frequency, value.phase))
