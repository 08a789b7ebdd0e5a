"""What makes an assigned gain right, and what a person writes down on the way to it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import coefficient_field
from symctrl.algebra.linear.numerical import numeric_determinant
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.canonical import reordered
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.statespace import placement
from symctrl.algebra.systems import StateSpace, System, dual, symbols_in
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.reading.scope import spelling_key
from symctrl.tasks.design.plant_model import tidied
from symctrl.tasks.design.pole_assignment import Assigned
from symctrl.tasks.design.wanted_poles import value_at
from symctrl.tasks.models import realize_checks
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure.side import Side

GAIN_NAMES = {"K": ("K", "K_x"), "L": ("L", "K_e", "L_p", "L_r")}
Matrices = tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]


def charpoly_at(matrix: Callable[[Point], Any], x: sp.Symbol) -> Callable[[Point], Any]:
    def value(at: Point) -> Any:
        numbers = matrix(at)
        return numeric_determinant(at(x) * at.mp.eye(numbers.rows) - numbers, at)

    return value


def poles_claim(probe: Probe, assigned: Assigned, closed: Callable[[Point], Any], gain: Any) -> Claim:
    """`closed` is the matrix that the gain leads to, in numbers."""
    pair, target = assigned.pair, assigned.target
    holds = not gain.has(sp.I) and probe.same(
        charpoly_at(closed, target.variable), lambda at: value_at(target, at) * at(assigned.fixed)
    )
    statement = "{}, worked out in numbers at sample points, is the wanted polynomial."
    return Claim(say(statement, pair.determinant_name(assigned.K)), holds)


def model_checkpoints(system: System, model: StateSpace, facts: Facts) -> Iterator[Checkpoint]:
    """The given matrices; for a transfer function, those of any realization."""
    if isinstance(system, StateSpace):
        yield from (Checkpoint(letter, (letter,), matrix) for letter, matrix in model.matrices.items())
        return
    for found in realize_checks.checkpoints({"system": model, "x0": None}, facts, system, None, None, None):
        if found.key in model.matrices:
            yield replace(found, names=(found.key,), implied=None)


def their_models(seen: Seen, model: StateSpace) -> list[StateSpace]:
    """The realization that the writer gave, or else the canonical ones that they may mean."""
    written = {letter: seen.accepted(letter) for letter in "ABC" if seen.accepted(letter) is not None}
    if written:
        return [replace(model, **{letter: as_matrix(matrix) for letter, matrix in written.items()})]
    models = [model, reordered(model, list(reversed(range(model.A.rows))))]
    return [*models, *map(dual, models)] if model.matrices["D"].shape == (1, 1) else models


def entry_checkpoints(key: str, value: sp.MatrixBase, names: list[str], taken: Any) -> list[Checkpoint]:
    """One for each of `names`, which go through the matrix row by row. A parameter's name is left to it."""
    parameters = {spelling_key(symbol.name) for symbol in symbols_in(taken)}
    first = {spelling: index for index, spelling in reversed(list(enumerate(names)))}
    return [
        Checkpoint(f"{key} {spelling}", (f"{key}_entry{index}" if spelling in parameters else spelling,), value[index])
        for spelling, index in sorted(first.items(), key=lambda item: item[1])
    ]


def from_entries(key: str, names: list[str], shape: tuple[int, int]) -> Callable[[Seen], Any]:
    return lambda seen: sp.ImmutableMatrix(*shape, [seen[f"{key} {spelling}"] for spelling in names])


def _gain_for(A: sp.MatrixBase, B: sp.MatrixBase, wanted: sp.Expr, x: sp.Symbol) -> sp.ImmutableMatrix:
    field = coefficient_field([*A.values(), *B.values(), wanted], x)
    square = Square(A, field, x, Facts())
    return field.to_matrix(placement.by_ackermann(square, field.matrix(B), field.polynomial(wanted, x))[1])


def gain_checkpoints(
    assigned: Assigned, pairs: Callable[[Seen], list[Matrices]] | None = None, alone: bool = True
) -> Iterator[Checkpoint]:
    """`pairs` gives the pairs that the writer may have in mind, where the problem does not fix the states.

    A gain that is not `alone` shares the page with the other side's, and so leaves the other letter to it.
    """
    pair, x, value = assigned.pair, assigned.target.variable, assigned.gain
    side, key = pair.side, pair.gain_letter
    A, B = pair.A.given, pair.field.to_matrix(pair.B)
    wanted = f"{key} polynomial"
    spellings: tuple[str, ...] = ("beta", "alpha_e", "alpha_o") if side.observing else ("alpha", "alpha_c")
    spellings += ("p_d", "Delta_d", "alpha_d", "chi_d", "p_des") * alone
    mirrored = sp.expand(assigned.target.expr.xreplace({x: -x}) * (-1) ** assigned.target.degree)
    sign = f"The poles went in with the wrong sign: a pole p gives the factor {x} - p."
    yield Checkpoint(
        wanted,
        tuple(f"{letter}({x})" for letter in spellings),
        assigned.target.expr,
        others=(assigned.charpoly,),
        mistakes=(Mistake(sign, lambda seen: mirrored),),
        advice="Put each wanted pole into it.",
    )
    open_loop = pair.field.to_polynomial(pair.A.charpoly)
    if alone:  # an equation of this degree is the characteristic one, of the closed loop or of the open one
        yield Checkpoint("charpoly", (f"p_cl({x})",), assigned.charpoly, candidates=(open_loop,))
    matrix = "A - LC" if side.observing else "A - BK"
    slips = [Mistake(f"The sign is reversed: the convention is {matrix}.", undo=lambda gain: -gain)]
    whole = Checkpoint(
        key,
        GAIN_NAMES[key],
        value,
        borrowed=("K" if side.observing else "L",) * alone,
        # Some books write the gain of a single input in a small letter.
        spellings=((rf"(?<![\w\\^\[(]){key.lower()}(?=\s*=\s*(?:\[|\\begin))", key),),
        advice=f"Work out the characteristic polynomial of {matrix} with it.",
    )

    def turned_gain(polynomial: sp.Expr) -> Any:
        return side.turned(_gain_for(A, B, polynomial, x))

    if assigned.is_unique:
        gaps = pair.field.to_matrix(placement.coefficient_gaps(pair.A, assigned.target.polynomial(pair.field)))
        slips += [
            Mistake("The entries are in reverse order.", lambda seen: value[::-1, ::-1]),
            Mistake(sign, lambda seen: turned_gain(mirrored)),
            Mistake(
                "The coefficients of the open loop were not subtracted from the wanted ones.",
                lambda seen: turned_gain(assigned.charpoly + open_loop - x**pair.order),
            ),
            Mistake(
                "This is the gain for the canonical form; it must be taken back to the given states.",
                lambda seen: side.turned(gaps[::-1, :].T),
            ),
        ]
    if pairs is not None or not assigned.is_unique:
        needs = _needs(assigned.charpoly, x, side, pairs or (lambda seen: [(A, B)]))
        yield replace(whole, needs=needs, mistakes=tuple(slips))
        return
    names = [f"{key.lower()}{n + 1}" for n in range(pair.order)]
    entries = entry_checkpoints(key, value, names, pair.field.generators)
    for index, entry in enumerate(entries):
        yield replace(entry, rules=(lambda seen, index=index: turned_gain(seen[wanted])[index],))  # type: ignore[misc]
    rules = from_entries(key, names, value.shape), lambda seen: turned_gain(seen[wanted])
    yield replace(whole, parts=tuple(entry.key for entry in entries), rules=rules, mistakes=tuple(slips))


def _needs(
    wanted: sp.Expr, x: sp.Symbol, side: Side, pairs: Callable[[Seen], list[Matrices]]
) -> Callable[[Any, Seen], Iterator[Need]]:
    def needs(gain: Any, seen: Seen) -> Iterator[Need]:
        options = pairs(seen)
        shape = side.turned(options[0][1].T).shape
        yield Need(gain.shape, shape, f"It must be {shape[0]} by {shape[1]}.")
        yield Need(int(gain.has(sp.I, x)), 0, "Its entries must be real constants.")
        found = [_coefficients(A - B * side.turned(gain), x) for A, B in options]
        field = coefficient_field([wanted], x)
        right = sp.ImmutableMatrix([field.expr(c) for c in field.polynomial(wanted, x).to_dense()])
        yield Need(right, tuple(found), "It does not give the poles that were asked for.", among=True)

    return needs


def _coefficients(matrix: sp.MatrixBase, x: sp.Symbol) -> sp.ImmutableMatrix:
    square = Square.of(tidied(matrix), x, Facts())
    return sp.ImmutableMatrix([square.field.expr(c) for c in square.charpoly.to_dense()])
