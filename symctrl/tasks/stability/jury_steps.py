"""The working of Jury's table."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import mul
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.jury import JuryTable
from symctrl.algebra.field import tidy
from symctrl.algebra.rational import polynomial_from
from symctrl.algebra.signs import POSITIVE
from symctrl.algebra.symbols import z
from symctrl.derivation.blocks import Chain, Table, chain, say, table
from symctrl.derivation.display import Group, Name, Node, bars, call, equal, joined, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.linalg.determinants import cross
from symctrl.tasks.stability.range_steps import angle_on_circle, where_positive

LETTERS = "abcdefghmnqruvw"
_WORKED_DEGREE = 4
_TABULATED_DEGREE = 8


def _entry(jury: JuryTable, row: int, column: int) -> Name:
    letter = LETTERS[row % len(LETTERS)]
    taken = {x.name.rstrip("_0123456789") for c in jury.coefficients for x in c.free_symbols}
    return name(f"{letter.upper() if letter in taken else letter}_{column}", jury.rows[row][column])


def lead_step(given: Sequence[sp.Expr], coefficients: Sequence[sp.Expr]) -> Step | None:
    if given[0] == coefficients[0]:
        return None
    how = say("change all signs") if given[0] == -coefficients[0] else say("divide by {}", given[0])
    return step(
        say(f"The test needs a positive leading coefficient, so {how.text}. That moves no root.", *how.slots),
        chain(name("p", None, z), polynomial_from(list(coefficients), z)),
    )


def _judged(jury: JuryTable, inequality: Node, margin: sp.Expr) -> Chain:
    """A condition, which holds where `margin` is positive, with what becomes of it."""
    signs = jury.facts.signs(margin)
    if signs == POSITIVE or 1 not in signs:
        return chain(joined(":", inequality, "holds" if signs == POSITIVE else "fails"))
    solved = where_positive(margin)
    return chain(inequality if solved is None or margin.is_Symbol else joined("⇒", inequality, solved))


def _at_ends(jury: JuryTable) -> Iterator[Any]:
    for point in (1, -1):
        terms = [point**n * c for n, c in enumerate(jury.coefficients)]
        value = tidy(sp.Add(*terms))
        label = times(point**jury.degree, name("p", point**jury.degree * value, point))
        yield chain(label, total(terms) if jury.degree <= _TABULATED_DEGREE else None, value)
        yield _judged(jury, joined(">", value, 0), value)


def determinant_steps(jury: JuryTable) -> Iterator[Step]:
    first, last = jury.rows[0][0], jury.rows[0][-1]
    ends = joined("<", call("abs", _entry(jury, 0, 0)), _entry(jury, 0, jury.degree))
    sign = node(-1) ** jury.degree
    yield step(
        say(
            "Three conditions need no table: {}, {}, and {} for the constant and the leading coefficient.",
            joined(">", name("p", None, 1), 0),
            joined(">", sign * name("p", None, -1), 0),
            ends,
        ),
        _at_ends(jury),
        _judged(jury, joined("<", call("abs", first), last), tidy(last**2 - first**2)),
    )
    if len(jury.tested) < 2:
        return
    below = range(1, len(jury.tested))
    yield step(
        "Write the coefficients in rising powers, and below them in reverse. Each entry of the next row is the "
        "determinant of the first column of these two rows with another, counted from the right. Go on until a row "
        "has three entries.",
        [_determinants(jury, row) for row in (below if jury.degree <= _WORKED_DEGREE else below[:1])],
        _table(jury),
    )
    yield step(
        "In each new row, the first entry must be larger in size than the last.",
        [
            _judged(jury, joined(">", call("abs", row[0]), call("abs", row[-1])), tidy(row[0] ** 2 - row[-1] ** 2))
            for row in jury.tested[1:]
        ],
    )


def _determinants(jury: JuryTable, row: int) -> Iterator[Chain]:
    above = jury.rows[row - 1]
    for column, value in enumerate(jury.rows[row][: None if jury.degree <= _WORKED_DEGREE else 2]):
        block = sp.Matrix([[above[0], above[-1 - column]], [above[-1], above[column]]])
        yield chain(_entry(jury, row, column), bars(block), cross(block) if (row, column) == (1, 0) else None, value)


def _table(jury: JuryTable) -> Table:
    lines = jury.lines
    rows = [[number, *line, *[None] * (jury.degree + 1 - len(line))] for number, line in enumerate(lines, 1)]
    powers = range(jury.degree + 1)
    header = ["row", *(node(z) ** n for n in (powers[::-1] if jury.ratios else powers))]
    marked = [(n, column) for n in range(2, len(lines), 2) for column in (1, 1 if jury.ratios else len(lines[n]))]
    return table(rows, header, stub=True, marked=marked)


def ratio_steps(jury: JuryTable) -> Iterator[Step]:
    worked: list[Chain] = []
    for index, row in enumerate(jury.rows[:-1][: None if jury.degree <= _WORKED_DEGREE else 2]):
        ratio = tidy(row[-1] / row[0])
        worked.append(chain(name(f"alpha_{len(row) - 1}", ratio), over(row[-1], row[0]), ratio))
        for column, value in enumerate(jury.rows[index + 1][: 1 if index else _WORKED_DEGREE]):
            formula = node(row[column]) - Group(node(ratio)) * Group(node(row[-1 - column]))
            worked.append(chain(_entry(jury, index + 1, column), formula, value))
    yield step(
        say(
            "Write the coefficients in falling powers, and below them in reverse. From the upper row take {} times "
            "the lower, so that the last entry becomes zero. Go on in the same way with the shorter row.",
            name("alpha"),
        ),
        worked,
        _table(jury) if jury.degree <= _TABULATED_DEGREE else None,
    )
    yield step(
        "The first entry of each new row must be positive.",
        [_judged(jury, joined(">", sp.factor(row[0]), 0), row[0]) for row in jury.rows[1:]],
    )


def verdict_step(jury: JuryTable, stable: Any) -> Step:
    if not isinstance(stable, bool):
        return step("The roots lie inside the unit circle exactly where all these conditions hold:", chain(stable))
    if stable:
        always = " for all allowed values" * jury.has_parameters
        return step(f"Every condition holds{always}, so all roots lie inside the unit circle.")
    reason = "No allowed values meet all the conditions" if jury.has_parameters else "A condition fails"
    return step(f"{reason}, so the polynomial is not stable.")


def count_step(jury: JuryTable) -> Step:
    assert jury.counts is not None
    outside, inside = jury.counts.right, jury.counts.left
    ending = f"No first entry is zero, so no root is on the circle: {inside} inside, and {outside} outside."
    if jury.ratios:
        return step("Each negative first entry is one root outside the unit circle.", ending)
    further = [_determinants(jury, row) for row in range(len(jury.tested), len(jury.rows))]
    rows = [
        [_entry(jury, n, 0), *("+" if sign > 0 else "−" for sign in signs)]
        for n, signs in enumerate(zip(jury.signs, accumulate(jury.signs, mul), strict=True), 1)
    ]
    return step(
        "To count the roots, carry the table on to a single entry, and multiply up the first entries of its new rows. "
        "Each negative product is one root inside the unit circle.",
        further,
        table(rows, ["entry", "sign", "product so far"], stub=True),
        ending,
    )


def singular_step(jury: JuryTable) -> Step:
    further = [_determinants(jury, row) for row in range(len(jury.tested), len(jury.rows))]
    heading = f"The table is singular{' when it is carried on' * bool(further)}, so it cannot count the roots."
    if any(jury.rows[-1]):
        return step(heading, further, "A row starts with zero.")
    above = jury.rows[-2]
    factor = polynomial_from([tidy(entry / above[0]) for entry in above], z)
    return step(
        heading,
        further,
        say(
            "A whole row is zero. The row above it gives the factor {} of the polynomial, whose roots lie on the unit "
            "circle or in pairs {} and {}.",
            factor,
            z,
            over(1, z),
        ),
    )


def boundary_step(jury: JuryTable, boundaries: Sequence[tuple[sp.Expr, sp.Expr | None]]) -> Step | None:
    """`boundaries` have the frequency in the half-plane, which is tan(angle/2)."""
    lines: list[Any] = []
    for value, omega in boundaries:
        at = equal(next(x for c in jury.coefficients for x in c.free_symbols), value)
        if omega is None:
            lines.append(say("At {}, several roots are on it.", at))
        elif omega in (0, sp.oo):
            lines.append(say("At {}, a root is at {}.", at, equal(z, 1 if omega == 0 else -1)))
        else:
            angles = joined("±", "", name("theta"))
            lines += [say("At {}, a pair is on it, at the angles {}.", at, angles), angle_on_circle(omega)]
    return step("At the ends of the range, roots lie on the unit circle.", lines) if lines else None
