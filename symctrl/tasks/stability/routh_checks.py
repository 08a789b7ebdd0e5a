"""The check of a Routh test against the roots themselves, and its checkpoints."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby, pairwise
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.routh import next_row
from symctrl.algebra.criteria.stability import RouthArray, Sweep, half_plane_array, hurwitz_minors, sweep
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.numeric import Point
from symctrl.algebra.rational import polynomial_from
from symctrl.algebra.symbols import epsilon, s, z
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Convention, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.probe import Probe
from symctrl.tasks.stability.polynomial import COUNTS, coefficients_of, is_discrete
from symctrl.tasks.stability.root_checks import roots_claim
from symctrl.tasks.stability.routh_steps import LETTERS
from symctrl.tasks.stability.verdict_checkpoints import marginal_verdict
from symctrl.tasks.stability.verdict_phrases import opened

_MOST_MINORS = 8  # nobody works out larger ones by hand
_NAMED_ROWS = 4  # b to e; further letters have other uses


def verify(probe: Probe, results: Results, p: sp.Expr | System) -> Iterator[Claim]:
    coefficients, discrete = coefficients_of(p, probe.facts), is_discrete(p)
    symbols = {symbol for c in coefficients for symbol in c.free_symbols}
    yield roots_claim(probe, coefficients, discrete, results["stable"], [results[key] for key in COUNTS])
    tested = half_plane_array(coefficients, True, probe.facts)[0].coefficients if discrete else coefficients
    array = results["array"]
    regular = _follows_rules(probe, array, tested) and tuple(results["first_column"]) == tuple(array[:, 0])
    yield Claim(say("Each row of the array follows from the two above it."), regular)
    if results["boundaries"]:
        poly, (symbol,) = polynomial_from(list(tested), s), symbols
        ends = [
            (tested[0] if omega is sp.oo else poly, value, omega)
            for value, omega in results["boundaries"]
            if omega is not None
        ]
        vanishes = all(
            probe.same(expr, 0, [{symbol: value, s: 0 if omega is sp.oo else sp.I * omega}])
            for expr, value, omega in ends
        )
        yield Claim(say("At each end of the range, a root lies at the frequency given."), vanishes)


def _follows_rules(probe: Probe, array: sp.MatrixBase, coefficients: Sequence[sp.Expr]) -> bool:
    """Each row is what the ordinary rule gives or, where that starts with zero, what a special rule does."""
    width, degree = array.cols, len(coefficients) - 1

    def row(entries: Sequence[Any]) -> sp.Matrix:
        return sp.Matrix([[*entries, *[0] * (width - len(entries))][:width]])

    if array.rows != degree + 1 or not probe.equal(array[0, :], row(coefficients[::2])):
        return False
    for index in range(1, array.rows):
        above, own = list(array[index - 1, :]), array[index, :]
        plain = row(coefficients[1::2] if index == 1 else next_row([*array[index - 2, :], 0], above))
        zeros = next((n for n in range(width) if not probe.equal(plain[n], 0)), None)
        options = [plain]
        if zeros is None:
            options = [row([entry * max(degree - index + 1 - 2 * n, 0) for n, entry in enumerate(above)])]
        elif zeros:
            options = [row([epsilon, *plain[1:]]), plain + (-1) ** zeros * row(plain[zeros:])]
        if not any(probe.equal(own, option) for option in options if epsilon not in option or own.has(epsilon)):
            return False
    return True


def _row_key(power: int) -> str:
    return f"s^{power}"


def _following_row(power: int, seen: Seen, sign: int = 1) -> tuple[sp.Expr, ...] | None:
    upper, lower = seen[_row_key(power + 2)], seen[_row_key(power + 1)]
    if lower[0] == 0:
        return None
    padded = [*upper, *[sp.S.Zero] * ((power + 4) // 2 - len(upper))]
    entries = tuple(sign * tidy(entry) for entry in next_row(padded, lower))
    if not any(entries):
        return tuple(entry * (power + 1 - 2 * n) for n, entry in enumerate(lower[: power // 2 + 1]))
    return entries if entries[0] != 0 else (epsilon, *entries[1:])


def checkpoints(results: Results, facts: Facts, p: sp.Expr | System) -> Iterator[Checkpoint]:
    given, discrete = coefficients_of(p, facts), is_discrete(p)
    array, x = half_plane_array(given, discrete, facts)[0], z if discrete else s
    coefficients = list(array.coefficients)
    if isinstance(p, StateSpace):
        yield from characteristic_checkpoints(p.A, x, facts)
    else:
        whole = Convention(("a(s)", "A(s)", "P(s)"), "Read as the polynomial to test, not as an auxiliary one.")
        names = (f"p({x})", "p", f"chi({x})", f"Delta({x})")
        conventions = () if discrete or array.is_regular else (whole,)
        yield Checkpoint("charpoly", names, polynomial_from(given, x), conventions=conventions)
    if discrete:
        yield Checkpoint("mapped", ("q(s)",), polynomial_from(coefficients, s), borrowed=("p(s)", "Q(s)", "P(s)"))
    yield from row_checkpoints(array, "mapped" if discrete else "charpoly")
    yield from _entry_checkpoints(array, is_plain=isinstance(p, sp.Expr) and not discrete)
    if array.auxiliary:
        yield Checkpoint(
            "auxiliary",
            ("a(s)", "A(s)", "P(s)", "aux"),
            array.polynomial(array.auxiliary),
            compare="scaled",
            conventions=(Convention(("p(s)",), "Read as the auxiliary polynomial, not as the one to test."),),
        )
    for size, minor in enumerate(hurwitz_minors(coefficients) if len(coefficients) <= _MOST_MINORS + 1 else (), 1):
        yield Checkpoint(f"Delta{size}", tuple(f"{letter}_{size}" for letter in ("Delta", "D", "H")), minor)
    yield from _conclusions(results, array)
    yield marginal_verdict(p, facts)
    yield from _range_ends(results["boundaries"], array)
    if results["stable"] is not False and not array.counts and (line := sweep(array)):
        yield from _extremes(line)


def row_checkpoints(array: RouthArray, source: str = "charpoly") -> Iterator[Checkpoint]:
    """`source` is the key of the polynomial that the first two rows come from."""

    def first_rows(start: int, seen: Seen) -> Any:
        return tuple(coefficients_of(seen[source], array.facts)[start::2])

    for index, row in enumerate(array.rows):
        plain = tuple(array.entries(row.plain))
        flipped = Mistake(
            "The sign is reversed: it is the pivot times the upper right entry, minus the other product.",
            partial(_following_row, row.power, sign=-1),
        )
        yield Checkpoint(
            _row_key(row.power),
            (f"s^{row.power}:", *["s:"] * (row.power == 1)),
            tuple(array.entries(row.entries)),
            compare="scaled",
            others=(plain, *[(epsilon, *plain[1:])] * any(plain)) if plain else (),
            rules=(partial(_following_row, row.power) if index > 1 else partial(first_rows, index),),
            mistakes=(flipped,) * (index > 1),
            advice="Cross-multiply the two rows above, and divide by the pivot."
            if index > 1
            else "Take every second coefficient, zeros included.",
        )


def _entry_checkpoints(array: RouthArray, is_plain: bool) -> Iterator[Checkpoint]:
    """b1, b2, c1 and so on. Books differ below a special row, and unless the polynomial `is_plain`, as it was given."""
    degree, taken = array.rows[0].power, {x.name.replace("_", "") for x in array.symbols}

    def following(power: int, column: int, seen: Seen) -> sp.Expr | None:
        row = _following_row(power, seen)
        return None if row is None else row[column]

    for index, letter in enumerate(LETTERS[: min(degree - 1, _NAMED_ROWS)], 2):
        row, (upper, lower) = array.rows[index], (array.entries(one.entries) for one in array.rows[index - 2 : index])
        scales = lower[0], 1 / array.coefficients[0], 1 / sp.gcd_list([e for e in upper if e.is_Rational and e] or [1])
        versions = [[*array.entries(own), *[sp.S.Zero] * degree] for own in (row.entries, row.plain) if own]
        for n in (n for n in range(1, degree) if f"{letter}{n}" not in taken):
            columns = [n - 1, *[(degree - 1 - n) // 2] * ((degree - n) % 2)]  # others count n - 1, n - 3 and so on
            options = tuple(own[column] for column in columns for own in versions)
            scaled = [tidy(entry * scale) for entry in options for scale in scales]
            yield Checkpoint(
                f"{letter}{n}",
                (f"{letter}_{n}",),
                options[0],
                needs=partial(_entry_needs, options, [*scaled, array.coefficients[n], array.coefficients[~n]]),
                rules=(partial(following, row.power, n - 1),),
                is_loose=not is_plain or any(above.plain for above in array.rows[:index]),
                advice="Cross-multiply the two rows above, and divide by the pivot.",
            )


def _entry_needs(options: tuple[sp.Expr, ...], doubtful: Sequence[sp.Expr], value: Any, seen: Seen) -> Iterator[Need]:
    def is_among(entries: Sequence[sp.Expr]) -> bool:
        return any(tidy(value - entry) == 0 for entry in entries)

    if is_among(doubtful) and not is_among(options):
        raise CannotTell("This is not the entry of the array, but it may be that of a rescaled row, or a coefficient.")
    yield Need(value, options, "It is not this entry of the array, in any usual numbering.", among=True)


def _conclusions(results: Results, array: RouthArray) -> Iterator[Checkpoint]:
    def column(seen: Seen) -> tuple[sp.Expr, ...]:
        return tuple(seen[_row_key(row.power)][0] for row in array.rows)

    def changes(seen: Seen) -> sp.Integer:
        small = Point({epsilon: sp.Rational(1, 10**20)})
        return sp.Integer(sum(small(a * b) < 0 for a, b in pairwise(seen["first_column"])))

    def stable(seen: Seen) -> Any:
        if not array.symbols:
            return bool(seen["rhp"] == 0 and results["axis"] == 0)
        return sp.And(*(entry * seen["first_column"][0] > 0 for entry in seen["first_column"]))

    yield Checkpoint("array", ("array",), results["array"], compare="scaled")
    yield Checkpoint("first_column", ("first_column",), results["first_column"], rules=(column,))
    yield Checkpoint(
        "rhp",
        ("rhp", "sign changes", "outside", "unstable roots"),
        results["rhp"],
        rules=(changes,),
        advice="Count the sign changes in the first column.",
    )
    yield Checkpoint("axis", ("axis", "on"), results["axis"], advice="Look at the auxiliary polynomial of a zero row.")
    remaining = len(array.coefficients) - 1
    yield Checkpoint(
        "lhp", ("lhp", "inside"), results["lhp"], rules=(lambda seen: remaining - seen["rhp"] - seen["axis"],)
    )
    yield Checkpoint(
        "stable",
        ("stable",),
        results["stable"],
        rules=(stable,),
        mistakes=(
            Mistake("The ends do not belong to the range: there, roots lie on the imaginary axis.", undo=opened),
        ),
        advice="Every entry of the first column must have the same sign, the last one too.",
    )


def _extremes(line: Sweep) -> Iterator[Checkpoint]:
    """K_min and K_max: the lower and the upper end of the stable range, or of any of its intervals."""
    runs = groupby(line.cells, lambda one: bool(one[1] and one[1].counts and one[1].counts.is_stable))
    intervals = [[cell for cell, _ in run] for is_stable, run in runs if is_stable]
    lows, highs = [run[0].low for run in intervals], [run[-1].high for run in reversed(intervals)]
    for mark, side, ends in (("min", "lower", lows), ("max", "upper", highs)) if intervals else ():
        advice = f"Take the {side} end of the stable range."
        yield Checkpoint(f"{side}_end", (f"{line.symbol}_{mark}",), ends[0], others=tuple(ends[1:]), advice=advice)


def _range_ends(boundaries: Sequence[tuple[sp.Expr, sp.Expr | None]], array: RouthArray) -> Iterator[Checkpoint]:
    if not boundaries:
        return
    values, frequencies = zip(*boundaries, strict=True)
    names = tuple(f"{array.symbols[0]}_{mark}" for mark in ("crit", "cr", "c", "u"))
    yield Checkpoint("boundaries", names, values, compare="among")
    names = ("omega", "w", "omega_c", "omega_u", "omega_cr")
    yield Checkpoint("omega", names, tuple(w for w in frequencies if w is not None), compare="among")
