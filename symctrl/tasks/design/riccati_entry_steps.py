"""A Riccati equation written out entry by entry, and solved with the choice of each root argued."""

from collections.abc import Iterator
from typing import Any

from symctrl.algebra.field import Polynomial
from symctrl.algebra.statespace.riccati import Stabilizing
from symctrl.algebra.statespace.riccati_entries import Entries, Expressed, Solved
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Name, Node, call, equal, grid, joined, name, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.design import riccati_hamiltonian_steps
from symctrl.tasks.design.gain_names import numbered_letter
from symctrl.tasks.design.riccati_formulas import Letters, with_digits
from symctrl.tasks.showing import SMALL, entry_label


def entry_steps(letters: Letters, solution: Stabilizing) -> Iterator[Step]:
    equation, order = letters.equation, letters.equation.order
    if solution.radicals is None or order > (2 if equation.discrete else SMALL):
        count = order * (order + 1) // 2
        many = f"Entry by entry these are {count} coupled quadratic equations, too many to solve by hand."
        reason = many if order > 1 else "With these numbers its roots are unwieldy."
        yield step(f"{reason} Find the stabilizing solution directly.")
        yield from riccati_hamiltonian_steps.hamiltonian_steps(letters, solution)
        return
    entries = Entries(equation, solution.radicals)
    unknowns = _unknown_entries(entries, solution)
    yield _written_out(entries, unknowns, letters)
    moves = entries.plan()
    if moves is None:
        yield step(
            "No unknown can be found alone from these. Find the closed loop's poles first, and the rest from them."
        )
        yield from riccati_hamiltonian_steps.spectral_steps(letters, solution)
        return
    done = (
        _expressed_step(entries, unknowns, move)
        if isinstance(move, Expressed)
        else _solved_step(entries, unknowns, move, not n)
        for n, move in enumerate(moves)
    )
    if order == 1:
        yield from done
    else:
        yield step("Solve them one after another.", done, step("Together:", with_digits(name("P"), solution.P)))


def _unknown_entries(entries: Entries, solution: Stabilizing) -> list[Name]:
    if len(entries.places) == 1:
        return [name("P", solution.P[0])]
    letter = numbered_letter("pxw", entries.equation.matrices)
    return [name(f"{letter}_{i + 1}{j + 1}", solution.P[i, j]) for i, j in entries.places]


def _shown(entries: Entries, unknowns: list[Name], poly: Polynomial) -> Node:
    field = entries.radicals.tower.base
    terms = sorted(poly.items(), key=lambda term: (sum(term[0]), term[0]), reverse=True)
    return total(times(field.expr(c), *map(power, unknowns, powers)) for powers, c in terms)


def _written_out(entries: Entries, unknowns: list[Name], letters: Letters) -> Step:
    order, weight = entries.equation.order, letters.weight(name("P"))
    cleared = [weight if entries.equation.R.rows == 1 else call("det", weight)] * entries.equation.discrete
    after = ", multiplied by {}," * entries.equation.discrete
    if order == 1:
        line = chain(_shown(entries, unknowns, entries.scalars[0, 0]), 0)
        return step(say(f"With the numbers put in, the equation{after} is:", *cleared), line)
    span = range(order)
    matrix = grid((unknowns[entries.index(i, j)] for i in span for j in span), order)
    return step(
        say(f"Take a symmetric {{}}, and write the equation{after} out entry by entry.", name("P"), *cleared),
        chain(name("P"), matrix),
        (
            chain(joined(":", entry_label(place), equal(_shown(entries, unknowns, poly), 0)))
            for place, poly in entries.scalars.items()
        ),
    )


def _expressed_step(entries: Entries, unknowns: list[Name], move: Expressed) -> Step:
    unknown = unknowns[move.unknown]
    return step(
        say(f"Entry {entry_label(move.place)} is linear in {{}}. Solve for it, and put that into the others.", unknown),
        chain(unknown, _shown(entries, unknowns, move.formula)),
    )


def _solved_step(entries: Entries, unknowns: list[Name], move: Solved, is_first: bool) -> Step:
    tower, unknown = entries.radicals.tower, unknowns[move.unknown]
    terms = [times(tower.expr(c), power(unknown, n)) for n, c in enumerate(move.coefficients)]
    ending = _choice(entries, unknown, move), chain(unknown, unknown.meaning)
    if len(unknowns) == 1:
        return step(
            say("Solve for {}." if move.other is None else "Solve for {}, and choose the root.", unknown), ending
        )
    verb = "holds only {}" if is_first else "now gives {}"
    return step(say(f"Entry {entry_label(move.place)} {verb}.", unknown), chain(total(terms[::-1]), 0), ending)


def _choice(entries: Entries, unknown: Name, move: Solved) -> Iterator[Any]:
    if move.other is None:
        return
    tower, x = entries.radicals.tower, entries.equation.variable
    other = tower.expr(move.other)
    yield chain(joined("or", equal(unknown, unknown.meaning), equal(unknown, other)))
    if move.is_negative:
        where = "it" if entries.equation.order == 1 else "its diagonal"
        yield say(f"{{}} is positive semidefinite, so {where} cannot be negative. This leaves:", name("P"))
    elif move.witness is not None:
        degree, value = move.witness
        which = "the constant term {}" if not degree else "the term {}"
        yield say(
            f"The second would give the polynomial of the closed loop {which}, but a stable polynomial has only "
            "positive coefficients. This leaves:",
            times(tower.expr(value), x**degree) if value else 0,
        )
    else:
        yield "Only one solution of the equation is stabilizing, and the poles below show that it has the first:"
