"""The working of the Routh array and of the Hurwitz determinants."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.routh import Counts
from symctrl.algebra.criteria.stability import RouthArray, hurwitz_matrix
from symctrl.algebra.rational import polynomial_from
from symctrl.algebra.symbols import epsilon, s, z
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import (
    Group,
    Name,
    Node,
    Product,
    bars,
    equal,
    joined,
    name,
    node,
    over,
    power,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.tasks.linalg.determinants import cross
from symctrl.tasks.showing import regions

LETTERS = "bcdefghmnqruvw"  # for the entries of the rows below the first two
_WORKED_ROWS = 6  # with more, only the first and the special ones are worked
_SHOWN_MINORS = 5  # the largest that is written out as a determinant


def row_label(power_of_s: int) -> Node:
    return node(s) ** power_of_s


def bilinear_step(coefficients: Sequence[sp.Expr], mapped: Sequence[sp.Expr], lost: int) -> Step:
    degree = len(coefficients) - 1
    terms = (times(c, power(node(1) + s, degree - n), power(node(1) - s, n)) for n, c in enumerate(coefficients))
    change = over(node(1) + s, node(1) - s)
    dropped = say(f"The degree falls by {lost}, so {_roots(lost)} at {{}}, on the unit circle.", equal(z, -1))
    return step(
        say(
            "The change {} maps the inside of the unit circle to the left half-plane. Put it in, and clear the "
            "denominators.",
            equal(z, change),
        ),
        chain(
            power(node(1) - s, degree) * name("p", None, change),
            total(terms) if degree <= _WORKED_ROWS else None,
            polynomial_from(list(mapped), s),
        ),
        dropped if lost else None,
    )


def necessary_step(array: RouthArray) -> Step | None:
    signs = [array.facts.signs(c) for c in array.coefficients]
    if len({min(one) for one in signs if len(one) == 1}) < 2:
        return None
    return step(
        "The coefficients are not all of one sign, so the polynomial cannot be stable. The array will tell where "
        "its roots are."
    )


def array_steps(array: RouthArray) -> Iterator[Step]:
    rows = array.rows
    first = [[row_label(row.power), *array.entries(row.plain or row.entries)] for row in rows[:2]]
    yield step("The coefficients go alternately into the first two rows.", table(first, stub=True))
    details = []
    for index, row in enumerate(rows):
        special = row.origin not in ("given", "regular")
        if index > 1 and (len(rows) <= _WORKED_ROWS + 2 or index == 2 or special):
            details.append(step(say("Row {}:", row_label(row.power)), _entries(array, index), _special(array, index)))
        elif special:
            details.append(step(say("Row {} needs a special rule.", row_label(row.power)), _special(array, index)))
    if details:
        rule = (
            "Each further entry comes from the two rows above: cross-multiply their first column with the next one "
            "to the right, and divide by the pivot."
        )
        yield step(rule if len(rows) > 2 else "A row cannot start with zero.", details)
    yield step(
        "The array is complete." if len(details) >= len(rows) - 2 else "The other rows go the same way.", _table(array)
    )


def _entries(array: RouthArray, index: int) -> Iterator[Any]:
    upper, lower = (array.entries(row.entries) for row in array.rows[index - 2 : index])
    row, letter = array.rows[index], LETTERS[(index - 2) % len(LETTERS)]
    letter = letter.upper() if any(x.name.rstrip("_0123456789") == letter for x in array.symbols) else letter
    values = array.entries(row.plain or row.entries)
    for column, value in enumerate(values[: len(values) if len(array.rows) <= _WORKED_ROWS + 2 else 2]):
        right = lower[column + 1] if column + 1 < len(lower) else sp.S.Zero
        products = [
            Product((Group(node(a)), Group(node(b)))) for a, b in ((lower[0], upper[column + 1]), (upper[0], right))
        ]
        yield chain(name(f"{letter}_{column + 1}"), (products[0] - products[1]) / lower[0], value)


def _special(array: RouthArray, index: int) -> Iterator[Any]:
    row = array.rows[index]
    if row.origin == "auxiliary":
        yield (
            "The whole row is zero, so some roots lie symmetric about the origin. They are those of the auxiliary "
            "polynomial, read from the row above. Its derivative takes the zero row's place."
        )
        yield chain(name("a", None, s), array.polynomial(array.rows[index - 1]))
        yield chain(Name("a", None, (node(s),), 1), array.polynomial(row))
    elif row.origin == "epsilon":
        yield say("The pivot is zero, but the row is not. Put a small {} in its place.", joined(">", epsilon, 0))
    elif row.origin == "shifted":
        zeros = next(n for n, entry in enumerate(array.entries(row.plain)) if entry != 0)
        reason = "A second small number" if array.uses_epsilon else "A zero row is still to come, and a small number"
        yield say(
            f"The pivot is zero, but the row is not. {reason} in its place could give a wrong count. Multiply the "
            "row's polynomial by {} instead: that is positive on the imaginary axis, so no root crosses it.",
            node(1) + (-1) ** zeros * s ** (2 * zeros),
        )
        plain = array.polynomial(replace(row, entries=row.plain))
        yield chain(times(node(1) + (-1) ** zeros * s ** (2 * zeros), plain), array.polynomial(row))


def _table(array: RouthArray) -> Any:
    width, known = len(array.rows[0].entries), None not in array.signs
    lines = []
    for row, before, sign in zip(array.rows, [array.signs[0], *array.signs], array.signs, strict=False):
        entries: list[Any] = array.entries(row.entries)
        marks = ["+" if sign == 1 else "−", "← change" if sign != before else None] if known else []
        lines.append([row_label(row.power), *entries, *[None] * (width - len(entries)), *marks])
    header = [*[None] * (width + 1), "sign"] if known else []
    return table(lines, header, stub=True, marked=[(n, 1) for n in range(len(lines))])


def _roots(count: int) -> str:
    return {0: "no root lies", 1: "1 root lies"}.get(count, f"{count} roots lie")


def _changes(count: int) -> str:
    return {0: "never changes sign", 1: "changes sign once", 2: "changes sign twice"}.get(
        count, f"changes sign {count} times"
    )


def count_step(array: RouthArray, counts: Counts, discrete: bool, sequence: str = "The first column") -> Step:
    """`counts` includes any roots at z = -1."""
    right, on, left = regions(discrete)
    on, left = ("on it", "inside it") if discrete else (on, left)
    content: list[Any] = []
    if array.uses_epsilon:
        content.append(
            say("The signs are those for a small {}, where the lowest power of it decides.", joined(">", epsilon, 0))
        )
    if array.auxiliary and array.counts:
        degree, axis = array.auxiliary.power, array.counts.axis
        rest = f", and {(degree - axis) // 2} on each side of it" * (degree > axis)
        where = f"of the auxiliary polynomial's {degree} roots, {axis or 'none'} {'lie' if axis > 1 else 'lies'}"
        where = where if degree > axis else "all roots of the auxiliary polynomial lie"
        content.append(
            say(
                f"From the row {{}} down it {_changes((degree - axis) // 2)}. So {where} on the imaginary axis{rest}.",
                row_label(degree),
            )
        )
        if axis and sum(row.origin == "auxiliary" for row in array.rows) > 1:
            content.append("A second zero row means that the auxiliary polynomial has repeated roots.")
    content.append(
        f"In all, {_roots(counts.right)} {right}, {counts.axis or 'none'} {on} and {counts.left or 'none'} {left}: "
        f"the polynomial is {'stable' if counts.is_stable else 'not stable'}."
    )
    return step(f"{sequence} {_changes(counts.right)}, and each change is one root {right}.", content)


def hurwitz_steps(array: RouthArray, minors: Sequence[sp.Expr]) -> Iterator[Step]:
    H = hurwitz_matrix(array.coefficients)
    heading = (
        "The Hurwitz matrix has the odd and the even coefficients in alternate rows, moving right by one place every "
        "two rows."
    )
    yield step(heading, chain(name("H"), H) if H.rows <= 10 else None)
    lines = []
    for size, value in enumerate(minors, 1):
        block = H[:size, :size]
        working = [bars(block) if 1 < size <= _SHOWN_MINORS else None, cross(block) if size == 2 else None]
        if size == H.rows and size > 2:
            working = [node(H[-1, -1]) * name(f"Delta_{size - 1}", minors[-2])]
        lines.append(chain(name(f"Delta_{size}"), *working, value))
    yield step("Work out its leading principal minors.", lines)


def quotient_step(array: RouthArray, minors: Sequence[sp.Expr]) -> Step:
    names = [name(f"Delta_{n}", value) for n, value in enumerate(minors, 1)]
    quotients = [names[0], *(over(b, a) for a, b in pairwise(names))]
    return step(
        "The leading coefficient and the quotients of successive minors make up a sequence, which is Routh's "
        "first column.",
        [chain(quotient, value) for quotient, value in zip(quotients, array.first_column[1:], strict=True)],
    )
