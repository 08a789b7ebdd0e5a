"""The working of a stable range of parameters, and of what happens at its ends."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symctrl.algebra.criteria.conditions import holds_at
from symctrl.algebra.criteria.ranges import RangeEnd
from symctrl.algebra.criteria.stability import RouthArray
from symctrl.algebra.field import tidy
from symctrl.algebra.line import cells, union
from symctrl.algebra.signs import NEGATIVE, POSITIVE
from symctrl.algebra.symbols import s, z
from symctrl.derivation.blocks import Block, Chain, chain, say
from symctrl.derivation.display import Node, Rounded, equal, joined, name, node, power
from symctrl.derivation.step import Step, step
from symctrl.tasks.stability.routh_steps import row_label


def conditions_step(array: RouthArray, stable: bool | sp.Basic, minors: Sequence[sp.Expr] | None = None) -> Step:
    """The first column must have one sign or, where `minors` are given, those must be positive."""
    if not array.is_regular:
        return step(
            "A zero appears in the first column whatever the parameters are, so the polynomial is never stable."
        )
    lead = array.facts.signs(array.coefficients[0])
    sign, relation, word = (-1, "<", "negative") if lead == NEGATIVE else (1, ">", "positive")
    lines = []
    for quantity in dict.fromkeys(array.first_column if minors is None else minors):
        if array.facts.signs(sign * quantity) != POSITIVE:
            inequality, solved = joined(relation, quantity, 0), where_positive(sign * quantity)
            is_plain = solved is None or (sign * quantity).is_Symbol
            lines.append(chain(inequality if is_plain else joined("⇒", inequality, solved)))
    what = "the entries of the first column" if minors is None else "the minors"
    heading = f"For stability, {what} must be {word}, like the leading coefficient."
    if len(lead) > 1:
        heading = (
            f"For stability, {what} must have the sign of the leading coefficient. If that is positive, they are as "
            "follows; if not, each is reversed."
        )
    if not isinstance(stable, bool):
        return step(heading, lines, "Together:", chain(stable))
    verdict = (
        "That is so for all allowed values." if stable else "No allowed values of the parameters meet all of these."
    )
    return step(heading, lines, verdict)


def where_positive(quantity: sp.Expr) -> Node | str | None:
    """A condition on its only parameter, or a word; None where that is out of reach."""
    if len(quantity.free_symbols) != 1:
        return None
    (symbol,) = quantity.free_symbols
    found = cells([quantity], symbol)
    if found is None:
        return None
    positive = sp.Gt(quantity, 0, evaluate=False)
    solved = union([(cell, not cell.is_point and holds_at(positive, {symbol: cell.sample})) for cell in found], symbol)
    if solved in (sp.true, sp.false):
        return "always" if solved else "never"
    return Rounded(node(solved), if_typed=True)


def angle_on_circle(omega: sp.Expr) -> Chain:
    """The angle of the point z that the bilinear map takes to s = j omega."""
    cosine = tidy((1 - omega**2) / (1 + omega**2)) if not omega.has(sp.CRootOf) else None
    angle = 2 * sp.atan(omega) if cosine is None else sp.acos(cosine)
    return chain(name("theta"), angle, Rounded(node(angle)) if angle.has(sp.acos, sp.atan) else None)


def boundary_step(symbol: sp.Symbol, ends: Sequence[RangeEnd], discrete: bool) -> Step | None:
    lines = [_at_end(symbol, end, discrete) for end in ends]
    return step("At the ends of the range, roots lie on the boundary.", lines) if lines else None


def _at_end(symbol: sp.Symbol, end: RangeEnd, discrete: bool) -> Iterator[Block]:
    at, omega = equal(symbol, end.value), end.frequency
    if omega == 0:
        yield say("At {}, a root is at {}.", at, equal(z, 1) if discrete else equal(s, 0))
    elif omega is sp.oo and discrete:
        yield say("At {}, a root is at {}.", at, equal(z, -1))
    elif omega is sp.oo:
        yield say("At {}, the degree falls, and a root passes through infinity.", at)
    elif omega is None:
        yield say("At {}, the roots on the axis are those of the auxiliary polynomial {}.", at, end.auxiliary)
    else:
        text = "At {}, a row vanishes. The auxiliary polynomial {} has the roots {}, so the frequency is:"
        yield say(text, at, end.auxiliary, joined("±", "", sp.I * sp.Symbol("omega")))
        yield chain(name("omega"), omega)
        if discrete:
            yield say("On the unit circle that is this angle per sample:")
            yield angle_on_circle(omega)


def general_boundary_step(array: RouthArray) -> Step | None:
    if not array.is_regular or len(array.rows) < 4:
        return None
    return step(
        say(
            "Stability is lost where the entry of {} vanishes, with a root at 0, or where that of {} does. Then "
            "the row above gives the frequency of oscillation.",
            row_label(0),
            row_label(1),
        ),
        chain(power(name("omega"), 2), array.field.expr(array.rows[-3].entries[1] / array.rows[-3].entries[0])),
    )
