"""The working that closes a feedback loop, and the loop's time and name."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import is_rational_in
from symctrl.algebra.loops.blocks import BlockField, one_fraction
from symctrl.algebra.matrices import identity as unit_matrix
from symctrl.algebra.matrices import inverse, multiply
from symctrl.algebra.models.transfer import ratios_of, without_fractions
from symctrl.algebra.rational import polynomial_gcd
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.symbols import s, z
from symctrl.algebra.systems import System, Transfer
from symctrl.algebra.time import DISCRETE, Time
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Node, call, equal, identity, name, node, over, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.models import loop_figures
from symctrl.tasks.showing import SMALL
from symctrl.tasks.spellings import free_names
from symctrl.tasks.work import Work

CLOSED_NAMES = ("T", "G_cl", "G_CL", "T_cl", "H_cl", "CLTF", "M", "W", "G_yr", "G_ry", "G_e")


def time_of(system: System, H: sp.ImmutableMatrix | None) -> Time:
    """A constant G takes its time from H."""
    is_constant = isinstance(system, Transfer) and not system.G.has(s, z) and not system.discrete
    if H is None or not H.has(s, z):
        return system.time
    if (H.has(s) and (H.has(z) or system.discrete)) or (H.has(z) and not system.discrete and not is_constant):
        raise SymctrlError("The loop mixes continuous and discrete time. Use discretize on the continuous part first.")
    return DISCRETE if H.has(z) else system.time


def closed_name(system: System, H: sp.ImmutableMatrix | None) -> str:
    return free_names(CLOSED_NAMES, (system, H))[0]


@dataclass(frozen=True)
class Loop:
    """Y = G (R + sign H Y), in the variable `x`. The steps call the closed loop `letter`."""

    G: sp.ImmutableMatrix
    H: sp.ImmutableMatrix
    sign: int
    x: sp.Symbol
    letter: str

    @property
    def has_unit_feedback(self) -> bool:
        return bool(self.H.is_square and sp.eye(self.H.rows) == self.H)

    @property
    def operator(self) -> str:
        """The one in 1 + GH."""
        return "+" if self.sign < 0 else "-"


class _Block(NamedTuple):
    top: sp.Expr
    bottom: sp.Expr


def loop_step(loop: Loop) -> Step:
    Y, R, forward, back = name("Y"), name("R"), name("G"), node(1) if loop.has_unit_feedback else name("H")
    is_single = loop.G.shape == (1, 1)
    factor = Group(_signed(1 if is_single else name("I"), times(forward, back), loop.sign))
    kind = "negative" if loop.sign < 0 else "positive"
    equation = equal(Y, forward * _signed(R, times(back, Y), -loop.sign))
    return step(
        say(f"The feedback is {kind}, so {{}}. Collect the terms in {{}}.", equation, Y),
        chain(factor * Y, forward * R),
        chain(name(loop.letter, None, loop.x), over(forward, factor.inner) if is_single else factor**-1 * forward),
        loop_figures.feedback_loop(loop.sign, loop.has_unit_feedback),
    )


def show_single(work: Work, loop: Loop) -> Results:
    """For one input and one output."""
    G, H, x = loop.G[0], loop.H[0], loop.x
    field = BlockField([G, H], x)
    difference = field.domain.one - loop.sign * field.element(G) * field.element(H)
    if not difference:
        raise SymctrlError(f"The loop has no solution: 1 {loop.operator} GH is zero for every {x}.")
    T, S = field.fraction(field.element(G) / difference), field.fraction(field.domain.one / difference)
    is_rational = is_rational_in(G, x) and is_rational_in(H, x)
    forward, back = (_Block(*(_as_written(work, F) if is_rational else field.sides(field.element(F)))) for F in (G, H))
    p, cancelled = one_fraction(_below(loop, forward, back).value(), x), None
    if is_rational and (G.has(x) or H.has(x)):
        polys = ratios_of([p, forward.top * back.bottom, forward.bottom * back.bottom], (3, 1), x, work.facts)
        closed, above, opened = (entry.top for entry in polys.entries)
        common = polynomial_gcd(closed, above)
        cancelled = polys.field.to_polynomial(common) if common.degree() > 0 and above else None
        if closed.degree() < opened.degree():
            work.notes.append(f"The loop is not well posed: its sensitivity grows without bound with {x}.")
    work.show(_closing_steps, loop, (forward, back), p, cancelled, T)
    work.show(_sensitivity_step, loop, over(times(forward.bottom, back.bottom), p), S)
    return {"G": T, "sensitivity": S, "charpoly": p if p.has(x) and is_rational_in(p, x) else None}


def _below(loop: Loop, forward: _Block, back: _Block) -> Node:
    """The closed loop's denominator, not multiplied out."""
    return _signed(times(forward.bottom, back.bottom), times(forward.top, back.top), loop.sign)


def _closing_steps(
    loop: Loop, blocks: tuple[_Block, _Block], p: sp.Expr, cancelled: sp.Expr | None, T: sp.Expr
) -> Iterator[Step]:
    """`p` is the denominator of T before the factor `cancelled` is taken out."""
    (forward, back), own = blocks, name(loop.letter, T, loop.x)
    cleared = ", and multiply above and below by their denominators" * (forward.bottom * back.bottom != 1)
    written = over(over(*forward), _signed(1, times(over(*forward), over(*back)), loop.sign))
    multiplied = over(times(forward.top, back.bottom), _below(loop, forward, back))
    whole = over(one_fraction(forward.top * back.bottom, loop.x), p)
    yield step(f"Put in the blocks{cleared}.", chain(own, written, multiplied, whole if whole.value() != T else T))
    if cancelled is not None:
        yield step(
            say("The numerator and the denominator share the factor {}. Cancel it.", cancelled),
            chain(own, T),
            "Its roots remain modes of the loop, which is internally stable only if they too are stable.",
        )
    elif whole.value() != T and sp.denom(T) != p:
        yield step("Scale the numerator and the denominator alike.", chain(own, T))


def _sensitivity_step(loop: Loop, written: Node, S: sp.Expr) -> Step:
    around = times(name("G", loop.G[0]), 1 if loop.has_unit_feedback else name("H", loop.H[0]))
    return step(
        "The sensitivity has the same denominator. It leads from a disturbance at the output to the output.",
        chain(name("S", S, loop.x), over(1, _signed(1, around, loop.sign)), written, S),
    )


def show_multiple(work: Work, loop: Loop) -> Results:
    field = BlockField([*loop.G, *loop.H], loop.x)
    around, unit = multiply(field.matrix(loop.G), field.matrix(loop.H)), unit_matrix(loop.G.rows, field.domain)
    difference = unit + around if loop.sign < 0 else unit - around
    try:
        inverted = inverse(difference)
    except ZeroDivisionError:
        raise SymctrlError(f"The loop has no solution: I {loop.operator} GH is singular for every {loop.x}.") from None
    S, T = field.fractions(inverted), field.fractions(multiply(inverted, field.matrix(loop.G)))
    work.show(lambda: _matrix_steps(loop, field.fractions(around), field.fractions(difference), S, T))
    return {"G": T, "sensitivity": scalar_if_single(S), "charpoly": None}


def _matrix_steps(
    loop: Loop, around: sp.MatrixBase, difference: sp.MatrixBase, S: sp.MatrixBase, T: sp.MatrixBase
) -> Iterator[Step]:
    """`around` is GH, and `difference` I + GH."""
    G, H, x = loop.G, loop.H, loop.x
    product = times(name("G", G), 1 if loop.has_unit_feedback else name("H", H))
    whole = _signed(identity(G.rows), product, loop.sign)
    if loop.has_unit_feedback:
        yield step("Form the return difference.", chain(whole, difference))
    else:
        heading = "Form the return difference. The order of the product matters."
        yield step(heading, chain(product, node(G) * H, around), chain(whole, difference))
    first, written = None, None
    if G.rows <= SMALL:
        determinant = one_fraction(exact.determinant(difference), x)
        first, written = chain(call("det", whole), determinant), node(1 / determinant) * exact.adjugate(difference)
    yield step("Its inverse is the sensitivity.", first, chain(name("S", S, x), Group(whole) ** -1, written, S))
    yield step(
        say("Multiply by {} from the right.", name("G")),
        chain(name(loop.letter, T, x), name("S", S) * name("G", G), node(S) * G, T),
    )


def _signed(left: Any, right: Any, sign: int) -> Node:
    """What is left of the equals sign once the feedback has been taken across it."""
    return node(left) + right if sign < 0 else node(left) - right


def _as_written(work: Work, block: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """A numerator and a denominator with nothing cancelled, in the factors that they were written in."""
    x = work.time.frequency
    gain, rest = block.as_coeff_Mul()
    top, bottom = sp.fraction(rest)
    if top.is_polynomial(x) and bottom.is_polynomial(x) and sp.denom(top) == sp.denom(bottom) == 1:
        return gain * top.doit(), bottom.doit()
    (ratio,) = ratios_of([block], (1, 1), x, work.facts).entries
    top, bottom = map(ratio.field.to_polynomial, without_fractions([ratio.top, ratio.bottom], ratio.field))
    return top, bottom
