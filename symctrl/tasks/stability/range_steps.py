"""The working of a stable range of parameters, and of what happens at its ends."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.stability import RouthArray
from symctrl.algebra.facts import POSITIVE
from symctrl.algebra.field import tidy
from symctrl.algebra.line import cells, union
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.symbols import s, z
from symctrl.derivation.blocks import Chain, chain, say
from symctrl.derivation.display import (
    Rounded,
    equal,
    joined,
    name,
    node,
    power,
)
from symctrl.derivation.step import Step, step
from symctrl.tasks.stability.routh_steps import row_label


def conditions_step(array: RouthArray, quantities: Sequence[sp.Expr], what: str, stable: Any) -> Step:
    """`quantities` must be positive, or all have the sign of the first."""
    lead = array.facts.signs(array.coefficients[0])
    if not array.is_regular:
        return step(
            "A zero appears in the first column whatever the parameters are, so the polynomial is never stable."
        )
    lines = []
    for quantity in dict.fromkeys(quantities):
        inequality = joined(">" if lead != {-1} else "<", quantity, 0)
        signs = array.facts.signs(quantity if lead != {-1} else -quantity)
        if signs != POSITIVE:
            solved = where_positive(quantity if lead != {-1} else -quantity)
            plain = solved is None or (quantity.is_Symbol and lead != {-1})
            lines.append(chain(inequality if plain else joined("⇒", inequality, solved)))
    heading = (
        f"For stability, {what} must be {'positive' if lead != {-1} else 'negative'}, like the leading coefficient."
    )
    if len(lead) > 1:
        heading = (
            f"For stability, {what} must have the sign of the leading coefficient. If that is positive, they are as "
            "follows; if not, each is reversed."
        )
    if isinstance(stable, bool):
        return step(
            heading,
            lines,
            "That is so for all allowed values."
            if stable
            else "No allowed values of the parameters meet all of these.",
        )
    return step(heading, lines, "Together:", chain(stable))


def where_positive(quantity: sp.Expr) -> Any:
    """A condition on its only parameter, or a word; None where that is out of reach."""
    if len(quantity.free_symbols) != 1:
        return None
    (symbol,) = quantity.free_symbols
    found = cells([quantity], symbol)

    def positive(value: sp.Expr) -> bool:
        try:
            return bool(Point({symbol: value})(quantity) > 0)
        except NoValue:
            return False

    solved = found and union([(cell, not cell.is_point and positive(cell.sample)) for cell in found], symbol)
    if solved is None or solved in (sp.true, sp.false):
        return {sp.true: "always", sp.false: "never"}.get(solved)
    return Rounded(node(solved), if_typed=True)


def angle_on_circle(omega: sp.Expr) -> Chain:
    """The angle of the point z that the bilinear map takes to s = j omega."""
    cosine = tidy((1 - omega**2) / (1 + omega**2)) if not omega.has(sp.CRootOf) else None
    angle = 2 * sp.atan(omega) if cosine is None else sp.acos(cosine)
    return chain(name("theta"), angle, Rounded(node(angle)) if angle.has(sp.acos, sp.atan) else None)


def boundary_step(
    symbol: sp.Symbol, boundaries: Sequence[tuple[sp.Expr, sp.Expr, sp.Expr | None]], discrete: bool
) -> Step | None:
    lines: list[Any] = []
    for value, auxiliary, omega in boundaries:
        at = equal(symbol, value)
        if omega == 0:
            lines.append(say("At {}, a root is at {}.", at, equal(z, 1) if discrete else equal(s, 0)))
        elif omega is sp.oo:
            lines.append(
                say("At {}, a root is at {}.", at, equal(z, -1))
                if discrete
                else say("At {}, the degree falls, and a root passes through infinity.", at)
            )
        elif omega is None:
            lines.append(say("At {}, the roots on the axis are those of the auxiliary polynomial {}.", at, auxiliary))
        else:
            lines.append(
                say(
                    "At {}, a row vanishes. The auxiliary polynomial {} has the roots {}, so the frequency is:",
                    at,
                    auxiliary,
                    joined("±", "", sp.I * sp.Symbol("omega")),
                )
            )
            lines.append(chain(name("omega"), omega))
            if discrete:
                lines += ["On the unit circle that is this angle per sample:", angle_on_circle(omega)]
    return step("At the ends of the range, roots lie on the boundary.", lines) if lines else None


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
