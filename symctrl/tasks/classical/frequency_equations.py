"""The working with a loop's polynomials in ω² or cos ω: its real and imaginary parts, and equations for a frequency."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.field import Polynomial
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.poles import Pole
from symctrl.algebra.rational import polynomial_gcd
from symctrl.algebra.rootof import RealRoot
from symctrl.derivation.blocks import Block, Chain, chain, say
from symctrl.derivation.display import (
    Node,
    Rounded,
    call,
    equal,
    over,
    power,
    times,
    total,
)
from symctrl.tasks.classical.frequency_steps import put, response_name
from symctrl.tasks.classical.unit_display import frequency_unit, quantity


def falling(loop: Loop, poly: Polynomial, frequency: Any = omega) -> Node:
    """A polynomial in ω² or cos ω, by falling powers."""
    terms = (loop.field.expr(c) * loop.boundary.even**n for (n,), c in sorted(poly.items(), reverse=True))
    return total(put(term, omega, frequency) for term in terms)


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
    elif any(map(_has_only_a_name, roots)):
        text = "Only one positive value of {} solves it, and that has no short formula. Call it {}."
        yield say(text, even, roots[0].value)
    else:
        yield say(f"Solve it for {{}}, which must lie {span}{' ' * bool(further)}{further}:", even)
    for label, frequency, root in found:
        if root is not None:
            if not _has_only_a_name(root):
                yield quantity(call("cos", label) if loop.discrete else power(label, 2), root.value)
            yield quantity(label, frequency, frequency_unit(loop))


def _has_only_a_name(root: Pole) -> bool:
    return bool(root.value.has(RealRoot) and root.value.free_symbols)


def root_definitions(value: sp.Expr | None) -> Iterator[Block]:
    """What the named root in an answer with parameters stands for."""
    for root in value.atoms(RealRoot) if value is not None and value.free_symbols else ():
        terms = [c * sp.Symbol("x") ** n for n, c in enumerate(root.args[:0:-1])]
        equation = equal(total(reversed(terms)), 0)
        yield say("Here {} is the positive root of {}.", root, equation)
