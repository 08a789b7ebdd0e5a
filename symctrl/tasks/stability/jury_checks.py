"""The check of Jury's test against the roots themselves, and its checkpoints."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.jury import row_by_determinants, row_by_ratio, with_positive_lead
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.rational import polynomial_from
from symctrl.algebra.symbols import z
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.probe import Probe
from symctrl.tasks.stability import verdict_phrases
from symctrl.tasks.stability.jury_steps import LETTERS
from symctrl.tasks.stability.polynomial import coefficients_of
from symctrl.tasks.stability.root_checks import roots_claim
from symctrl.tasks.stability.verdict_checkpoints import marginal_verdict
from symctrl.tasks.stability.verdict_phrases import opened

COUNTS = ("outside", "on", "inside")
_POLYNOMIALS = ("p", "P", "Q", "F", "D", "Delta", "chi")
_CHECKED_ROWS = 4
_NUMBER = r"\b(\d+|no|one|two|three|four|five|six|seven|eight|nine)"
_HOW_MANY = rf"{_NUMBER}\s+(?:(?:roots?|poles?|zeros?)\s+)?(?:lies?\s+|are\s+|is\s+)?"

_DEGREE = (r"[,(]?\s*(?:since |as |for )?\bn\s*=\s*\d+\s*(?:is |,\s*)?\(?(?:even|odd)\b\)?", "")
# |a4| = 0.08 < 1 names an entry in one of several numberings, so only the numbers are compared.
_SIZE_WITH_BOUND = (r"\|\s*[a-d]_?\{?\d\}?\s*\|\s*=\s*(?=[\d./]+\s*[<>]\s*[\d./]+\s*(?:$|[,;]))", "")


def verify(probe: Probe, results: Results, p: sp.Expr | System) -> Iterator[Claim]:
    coefficients = coefficients_of(p, probe.facts)
    yield roots_claim(probe, coefficients, True, results["stable"], [results[key] for key in COUNTS])
    table, ratios = results["table"], results["ratios"]

    def in_numbers(at: Any) -> Any:
        row, lines = [at(entry) for entry in table[0, :]], list[list[Any]]()
        while True:
            lines += [[*line, *[0] * (table.cols - len(row))] for line in (row, row[::-1])]
            if len(lines) > table.rows:
                return at.mp.matrix(lines[:-1])
            row = row_by_ratio(row) if ratios else row_by_determinants(row)

    first = sp.Matrix([coefficients if ratios else coefficients[::-1]])
    starts = probe.equal(table[0, :] * coefficients[0], first * table[0, 0 if ratios else -1])
    yield Claim(say("Each row of the table follows from those above it."), starts and probe.equal(table, in_numbers))


def _from_the_right(row: Sequence[sp.Expr]) -> list[sp.Expr]:
    return row_by_determinants(row[::-1])[::-1]


# Books number the entries in three ways: the rule for the next row, and whether a_0 is the constant coefficient.
_NUMBERINGS = ((row_by_determinants, True), (_from_the_right, False), (row_by_ratio, False))


def _rows(rule: Callable[[Any], Any], first: Sequence[sp.Expr], seen: Seen | None = None) -> list[list[sp.Expr]]:
    """In one numbering; with `seen`, the writer's own entries take the place of ours."""
    rows = [list(first)]
    while len(rows) <= _CHECKED_ROWS:
        for n in range(len(rows[-1])):
            if seen and (written := seen.written(f"{LETTERS[len(rows) - 1]}{n}")) is not None:
                rows[-1][n] = written
        if len(rows[-1]) < 2 or (rule is row_by_ratio and rows[-1][0] == 0):
            break
        rows.append([tidy(entry) for entry in rule(rows[-1])])
    return rows


def _entries(given: Sequence[sp.Expr], facts: Facts) -> Iterator[Checkpoint]:
    scalings = dict.fromkeys(map(tuple, (with_positive_lead(given, facts), given, [tidy(c / given[0]) for c in given])))
    starts = [(rule, own[::-1] if rising else own) for own in scalings for rule, rising in _NUMBERINGS]
    tables = [_rows(*start) for start in starts]
    parameters = {x.name.replace("_", "") for c in given for x in c.free_symbols}

    def among(options: tuple[sp.Expr, ...], value: Any, seen: Seen) -> list[Need]:
        return [Need(value, options, "It is not this entry of the table, in any usual numbering.", among=True)]

    def following(start: Any, row: int, column: int, seen: Seen) -> sp.Expr:
        return _rows(start[0], start[1], seen)[row][column]

    for row, entries in enumerate(tables[0][:_CHECKED_ROWS]):
        for column, value in enumerate(entries):
            options = tuple(dict.fromkeys(rows[row][column] for rows in tables if row < len(rows)))
            key = f"{LETTERS[row]}{column}"
            if key not in parameters:
                swapped = Mistake("The two products of the determinant are swapped.", undo=lambda entry: -entry)
                yield Checkpoint(
                    key,
                    (f"{LETTERS[row]}_{column}",),
                    value,
                    needs=partial(among, options),
                    rules=tuple(partial(following, start, row, column) for start in starts[:3]) * bool(row),
                    mistakes=(swapped,) * bool(row),
                    advice="Write the row above in reverse below it, and take the determinant of two columns.",
                )


def _at(point: int, seen: Seen) -> sp.Expr:
    return seen["charpoly"].xreplace({z: sp.Integer(point)})


def checkpoints(results: Results, facts: Facts, p: sp.Expr | System) -> Iterator[Checkpoint]:
    given = coefficients_of(p, facts)
    poly, degree = polynomial_from(given, z), len(given) - 1
    scaled = [polynomial_from(own, z) for own in (with_positive_lead(given, facts), [c / given[0] for c in given])]
    if isinstance(p, StateSpace):
        yield from characteristic_checkpoints(p.A, z, facts)
    else:
        yield Checkpoint("charpoly", tuple(f"{letter}(z)" for letter in _POLYNOMIALS), poly, others=tuple(scaled))
    for point in (1, -1):
        value, *others = (sp.expand(own.xreplace({z: sp.Integer(point)})) for own in (poly, *scaled))
        odd = Mistake("At z = -1 the odd powers change sign, and only they.", undo=lambda entry: -entry)
        yield Checkpoint(
            f"at{point}",
            tuple(f"{letter}({point})" for letter in _POLYNOMIALS),
            value,
            others=tuple(others),
            rules=(partial(_at, point),),
            mistakes=(odd,) * (point < 0),
        )
    if degree <= (5 if poly.free_symbols - {z} else 10):
        yield from _entries(given, facts)
    yield Checkpoint("table", ("table",), results["table"], needs=partial(_same_table, results["table"]))
    yield from _conclusions(results, scaled[0], degree)
    yield marginal_verdict(p, facts)


def _conclusions(results: Results, poly: sp.Expr, degree: int) -> Iterator[Checkpoint]:
    """`poly` has a positive leading coefficient."""
    for key in COUNTS:
        circle = r"(?:\s+(?:of\s+)?(?:the\s+(?:unit\s+)?circle|it))" + "?" * (key != "on")
        phrase = rf"(?<![\w.=])(?<!= ){_HOW_MANY}{key}\b{circle}", r"\1"
        yield Checkpoint(key, (key,), results[key], phrases=(phrase,))
    only_ends = Mistake(
        "The conditions at z = 1 and z = -1 are not enough; the others must hold too.",
        lambda seen: sp.And(*(x**degree * poly.xreplace({z: sp.Integer(x)}) > 0 for x in (1, -1))),
    )
    yield Checkpoint(
        "stable",
        ("stable",),
        results["stable"],
        mistakes=(
            Mistake("The ends do not belong to the range: there, roots lie on the circle.", undo=opened),
            only_ends,
        ),
        phrases=(
            (r"\ball (?:the )?(?:roots|poles) (?:lie|are) (?:strictly )?inside" + verdict_phrases.ENDS_CIRCLE, "yes"),
        ),
        spellings=(_DEGREE, _SIZE_WITH_BOUND, verdict_phrases.VALUE_WITH_SIGN, verdict_phrases.FORMULA_WITH_SIGN),
        advice="Every condition must hold, also those from the table's rows.",
    )


def _same_table(table: sp.ImmutableMatrix, value: Any, seen: Seen) -> Iterator[Need]:
    if value.shape != table.shape or (value[0, :] == table[0, ::-1] != table[0, :]):
        raise CannotTell("Books lay this table out in several ways, and I can judge only the one of the method chosen.")
    yield Need(value, table, "An entry does not follow from the rows above it.")
