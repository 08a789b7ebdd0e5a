"""What makes an assigned gain right, and what a person writes down on the way to it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import coefficient_field
from symctrl.algebra.matrices import Square
from symctrl.algebra.numeric import Point
from symctrl.algebra.statespace import placement
from symctrl.algebra.statespace.tidying import tidied
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Convention, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.tasks.design.gain_checks import sign_mistake, with_entries
from symctrl.tasks.design.pole_assignment import Assigned
from symctrl.tasks.design.pole_assignment_pair import Pair
from symctrl.tasks.design.wanted_poles import Target, polynomial_at
from symctrl.tasks.linalg.needs import sized
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure.numeric_checks import charpoly_at

_GAIN_NAMES = {"K": ("K", "K_x"), "L": ("L", "K_e", "L_p", "L_r")}
_MIRRORED = "The poles went in with the wrong sign: a pole p gives the factor {} - p."

# A and B of the input side.
Matrices: TypeAlias = tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]


def poles_claim(probe: Probe, assigned: Assigned, closed: Callable[[Point], Any], gain: Any) -> Claim:
    """`closed` is the matrix that the gain leads to, in numbers."""
    pair, target = assigned.pair, assigned.target
    holds = not gain.has(sp.I) and probe.same(
        charpoly_at(closed, target.variable), lambda at: polynomial_at(target, at) * at(assigned.fixed)
    )
    statement = "{}, worked out in numbers at sample points, is the wanted polynomial."
    return Claim(say(statement, pair.determinant_name(assigned.K)), holds)


def gain_checkpoints(
    assigned: Assigned, pairs: Callable[[Seen], list[Matrices]] | None = None, alone: bool = True
) -> Iterator[Checkpoint]:
    """`pairs` gives the pairs that the writer may have in mind, where the problem does not fix the states.

    A gain that is not `alone` shares the page with the other side's, and so leaves the other letter to it.
    """
    pair, key = assigned.pair, assigned.pair.gain_letter
    yield from _polynomial_checkpoints(assigned, alone)
    matrix = "A - LC" if pair.side.observing else "A - BK"
    gain = Checkpoint(
        key,
        _GAIN_NAMES[key],
        assigned.gain,
        mistakes=(sign_mistake(matrix), *(_mistakes(assigned) if assigned.is_unique else ())),
        borrowed=("K" if pair.side.observing else "L",) if alone else (),
        conventions=(Convention(("G", "H") if pair.side.observing else ("F", "G")),) if alone else (),
        # Some books write the gain of a single input in a small letter.
        spellings=((rf"(?<![\w\\^\[(]){key.lower()}(?=\s*=\s*(?:\[|\\begin))", key),),
        advice=f"Work out the characteristic polynomial of {matrix} with it.",
    )
    if pairs is not None or not assigned.is_unique:
        ours = pair.A.given, pair.field.to_matrix(pair.B)
        yield replace(gain, needs=partial(_needs, assigned, pairs or (lambda seen: [ours])))
        return
    gain = replace(gain, rules=(lambda seen: _gain_for(pair, seen[f"{key} polynomial"]),))
    yield from with_entries(gain, [f"{key.lower()}{n + 1}" for n in range(pair.order)], pair.field.generators)


def _polynomial_checkpoints(assigned: Assigned, alone: bool) -> Iterator[Checkpoint]:
    pair, x = assigned.pair, assigned.target.variable
    letters = ["beta", "alpha_e", "alpha_o"] if pair.side.observing else ["alpha", "alpha_c"]
    letters += ["p_d", "Delta_d", "alpha_d", "chi_d", "p_des"] if alone else []
    yield Checkpoint(
        f"{pair.gain_letter} polynomial",
        tuple(f"{letter}({x})" for letter in letters),
        assigned.target.expr,
        others=(assigned.charpoly,),
        mistakes=(Mistake(_MIRRORED.format(x), lambda seen: _mirrored(assigned.target)),),
        advice="Put each wanted pole into it.",
    )
    if alone:  # an equation of this degree is the characteristic one, of the closed loop or of the open one
        open_loop = pair.field.to_polynomial(pair.A.charpoly)
        yield Checkpoint("charpoly", (f"p_cl({x})",), assigned.charpoly, candidates=(open_loop,))


def _mirrored(target: Target) -> sp.Expr:
    return sp.expand(target.expr.xreplace({target.variable: -target.variable}) * (-1) ** target.degree)


def _gain_for(pair: Pair, wanted: sp.Expr) -> sp.ImmutableMatrix:
    """For a writer's polynomial, which need not lie in the pair's field."""
    A, B, x = pair.A.given, pair.field.to_matrix(pair.B), pair.A.variable
    field = coefficient_field([*A.values(), *B.values(), wanted], x)
    gain = placement.by_ackermann(Square(A, field, x, Facts()), field.matrix(B), field.polynomial(wanted, x))[1]
    return pair.side.turned(field.to_matrix(gain))


def _mistakes(assigned: Assigned) -> Iterator[Mistake]:
    pair, target, x = assigned.pair, assigned.target, assigned.target.variable
    open_loop = pair.field.to_polynomial(pair.A.charpoly)
    gaps = pair.field.to_matrix(placement.coefficient_gaps(pair.A, target.polynomial(pair.field)))
    yield Mistake("The entries are in reverse order.", lambda seen: assigned.gain[::-1, ::-1])
    yield Mistake(_MIRRORED.format(x), lambda seen: _gain_for(pair, _mirrored(target)))
    yield Mistake(
        "The coefficients of the open loop were not subtracted from the wanted ones.",
        lambda seen: _gain_for(pair, assigned.charpoly + open_loop - x**pair.order),
    )
    yield Mistake(
        "This is the gain for the canonical form; it must be taken back to the given states.",
        lambda seen: pair.side.turned(gaps[::-1, :].T),
    )


def _needs(
    assigned: Assigned, pairs: Callable[[Seen], list[Matrices]], gain: sp.MatrixBase, seen: Seen
) -> Iterator[Need]:
    side, x, options = assigned.pair.side, assigned.target.variable, pairs(seen)
    yield sized(gain, side.turned(options[0][1].T).shape)
    yield Need(int(gain.has(sp.I, x)), 0, "Its entries must be real constants.")
    found = tuple(_coefficients(A - B * side.turned(gain), x) for A, B in options)
    field = coefficient_field([assigned.charpoly], x)
    right = sp.ImmutableMatrix(field.coefficients(field.polynomial(assigned.charpoly, x)))
    yield Need(right, found, "It does not give the poles that were asked for.", among=True)


def _coefficients(matrix: sp.MatrixBase, x: sp.Symbol) -> sp.ImmutableMatrix:
    square = Square.of(tidied(matrix), x, Facts())
    return sp.ImmutableMatrix(square.field.coefficients(square.charpoly))
