"""The polynomials whose roots a problem singles out, and whether given roots are among theirs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import is_rational_in
from symctrl.algebra.identity import is_zero
from symctrl.algebra.shapes import is_matrix, is_scalar
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.comparing.rounding import without_floats
from symctrl.checking.comparing.shaping import shaped_like
from symctrl.checking.desk import Desk
from symctrl.checking.marks import Mark
from symctrl.derivation.blocks import Prose

FREQUENCIES = ("omega", "w")
_LARGEST = 6  # the order of a matrix whose eigenvalues are worth trying
_LONGEST = 300  # operations in a polynomial that is worth dividing


@dataclass(frozen=True)
class Landmark:
    """A polynomial whose roots matter, and whether it carries a slip."""

    poly: sp.Expr
    slip: bool = False

    def mark(self, remark: str) -> Mark:
        return Mark("follows") if self.slip else Mark(remarks=[Prose(remark)])


def numerator(expr: sp.Expr) -> sp.Expr:
    return sp.expand(sp.fraction(sp.together(expr))[0])


def landmarks(desk: Desk, x: sp.Symbol, only_poles: bool = False) -> Iterator[Landmark]:
    """Right ones come first. Each also counts at the parameter values that were put in, or that are boundaries."""
    parameters, frequency = set(desk.evaluation.parameters.values()), desk.setting.time.frequency
    if x in parameters:
        yield Landmark(sp.Mul(*(numerator(boundary) for boundary in desk.paper.boundaries if boundary.has(x))))
        return
    places = [{}, {p: value for p, value in desk.scene.values.items() if p in parameters}]
    for boundary in (b for b in desk.paper.boundaries if len(b.free_symbols) == 1):
        (p,) = boundary.free_symbols
        places += [{p: -boundary.xreplace({p: sp.S.Zero}) / boundary.diff(p)}] if boundary.diff(p).is_number else []
    values = [(key, checkpoint.value, False) for key, checkpoint in desk.ledger.checkpoints.items()]
    values += [(key, entry.written.value, entry.slip) for key, entry in desk.ledger.entries.items()]
    if is_matrix(A := desk.truth("A")) and A.is_square and A.rows <= _LARGEST:
        values.insert(0, ("A", exact.determinant(frequency * sp.eye(A.rows) - A), False))
    seen, variable = set(), sp.I * x if x.name in FREQUENCIES else x
    for key, value, slip in values:
        for poly in _polynomials(desk, key, value, only_poles):
            for special in (poly.xreplace(place).xreplace({frequency: variable}) for place in places):
                if special not in seen and special.has(x) and not special.has(sp.zoo, sp.nan):
                    seen.add(special)
                    yield Landmark(special, slip)


def _polynomials(desk: Desk, key: str, value: Any, only_poles: bool) -> Iterator[sp.Expr]:
    x, checkpoint = desk.setting.time.frequency, desk.ledger.checkpoints.get(key)
    value = shaped_like(value, value if isinstance(value, tuple) else sp.S.Zero)
    parts = value if isinstance(value, tuple) else (value,)
    if not all(is_scalar(part) and not part.has(sp.CRootOf) for part in parts):
        return
    if sum(part.count_ops() for part in parts) > _LONGEST:
        return
    if isinstance(value, tuple) and (row := re.fullmatch(r"s\^(\d+)", key)):  # the auxiliary polynomial of a Routh row
        yield sp.Add(*(entry * x ** (int(row[1]) - 2 * index) for index, entry in enumerate(value)))
    elif isinstance(value, tuple) and checkpoint is not None and checkpoint.compare in ("multiset", "among"):
        yield sp.expand(sp.Mul(*(x - root for root in value)))
    elif not isinstance(value, tuple) and value.has(x) and is_rational_in(value, x):
        top, bottom = sp.fraction(sp.together(value))
        yield bottom if bottom.has(x) else top
        if not only_poles:
            yield from [top, top + bottom] if key == "G" else [top]


def divides(desk: Desk, poly: Written, landmark: sp.Expr, x: sp.Symbol) -> bool:
    if not landmark.has(x) or not landmark.is_polynomial(x) or sp.degree(poly.value, x) > sp.degree(landmark, x):
        return False
    if sp.degree(poly.value, x) < sp.degree(landmark, x):
        return not landmark.has(sp.Float) and bool(is_zero(sp.prem(landmark, poly.value, x), desk.setting.facts))
    monic = poly.through(lambda value: value / sp.LC(value, x))
    return bool(compare(monic, Written(landmark / sp.LC(landmark, x)), desk.setting).same)


def solves(desk: Desk, root: Written, poly: sp.Expr, x: sp.Symbol) -> bool:
    rational = without_floats(poly)
    at_root = root.through(lambda value: rational.xreplace({x: value}))
    if root.variants and not root.value.is_real:  # each part of a complex root is rounded by itself
        slope = rational.diff(x).xreplace({x: root.value})
        at_root = at_root.through(lambda value: value / slope) if sp.expand(slope) != 0 else at_root
    return poly.has(x) and bool(compare(at_root, Written(sp.S.Zero), desk.setting).same)
