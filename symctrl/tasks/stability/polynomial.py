"""The polynomial that a stability test examines, and the test's answer."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.models.transfer import square_of, transfer_matrix
from symctrl.algebra.rational import polynomial_from, read_ratio
from symctrl.algebra.symbols import s, z
from symctrl.algebra.systems import Equations, StateSpace, System
from symctrl.algebra.time import CONTINUOUS, DISCRETE
from symctrl.derivation.blocks import Chain, chain
from symctrl.derivation.display import Exact, Rounded, equal, joined, listed, name, node
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.reading.objects import system_givens
from symctrl.reading.reader import Reader
from symctrl.reading.systems import SYSTEM_KEYS, read_system
from symctrl.reading.values import read_flag, read_polynomial
from symctrl.tasks import givens
from symctrl.tasks.declaration import Given, Results
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.work import Work

COUNTS = ("rhp", "axis", "lhp")


def is_discrete(p: sp.Expr | System) -> bool:
    return bool(p.has(z) and not p.has(s)) if isinstance(p, sp.Expr) else p.discrete


def coefficients_of(p: sp.Expr | System, facts: Facts) -> list[sp.Expr]:
    """The highest power first, scaled as they were given."""
    if isinstance(p, StateSpace):
        A = square_of(StateSpace(p.A, discrete=p.discrete), facts)
        return A.field.coefficients(A.charpoly)
    if isinstance(p, (sp.Expr, Equations)):
        ratio = read_ratio(p if isinstance(p, sp.Expr) else exact.determinant(p.P), z if is_discrete(p) else s, facts)
        return [ratio.field.expr(c * ratio.lead) for c in ratio.top.to_dense()]
    common = transfer_matrix(p, facts).common
    return [common.field.expr(c * common.lead) for c in common.bottom.to_dense()]


def show_polynomial(work: Work, p: sp.Expr | System) -> list[sp.Expr]:
    work.time = DISCRETE if is_discrete(p) else CONTINUOUS
    coefficients, x = coefficients_of(p, work.facts), work.time.frequency
    if len(coefficients) < 2:
        raise SymctrlError("The polynomial is a constant, so it has no roots to test.")
    if any(c.has(sp.I) for c in coefficients):
        raise SymctrlError("The test needs real coefficients.")
    if isinstance(p, StateSpace):
        characteristic.show_determinant(work, square_of(StateSpace(p.A, discrete=p.discrete), work.facts))
    elif not isinstance(p, sp.Expr):
        source = "what multiplies the output" if isinstance(p, Equations) else "the denominator, with nothing cancelled"
        poly = polynomial_from(coefficients, x)
        work.show(step, f"The polynomial to test is {source}.", chain(name("p", None, x), poly))
    return coefficients


def condition_lines(label: str, holds: Any) -> Iterator[Chain]:
    """A yes, a no or a condition, with the decimals of its bounds."""
    yield chain(joined(":", label, Exact(node(sp.S(holds)))))
    relations = sp.S(holds).atoms(sp.Rel)
    are_bounds = all(one.lhs.is_Symbol and one.rhs.is_number for one in relations)
    if are_bounds and any(not one.rhs.is_Integer and not one.has(sp.CRootOf) for one in relations):
        yield chain(joined(":", "in decimals", Rounded(node(holds))))


def verdict_answer(results: Results, counts: Sequence[str]) -> Iterator[Chain]:
    yield from condition_lines("stable", results["stable"])
    if all(isinstance(results[key], int) for key in counts):
        yield chain(listed(equal(key, results[key]) for key in counts))


def polynomial_given(task: str, discrete: bool = False) -> Given:
    """With `discrete`, coefficients and matrices are in discrete time without being told."""
    keys = {"p": f"a polynomial in {'z' if discrete else 's or z'}, or its coefficients", **SYSTEM_KEYS}
    return Given("p", keys, partial(_read, task, discrete), flags=("discrete",))


def _read(task: str, discrete: bool, reader: Reader, raw: Mapping[str, Any]) -> sp.Expr | System:
    others = {key: value for key, value in raw.items() if key != "p"}
    found: sp.Expr | System | None
    if "p" in raw and system_givens(raw["p"], reader.objects) is None:
        if others.keys() - {"discrete"}:
            raise SymctrlError("Give either p or a system, not both.")
        in_s = re.search(r"(?<![A-Za-z\\])s(?![A-Za-z])", str(raw["p"])[:10_000])
        found = read_polynomial(
            reader, "p", raw["p"], read_flag("discrete", raw.get("discrete", discrete and not in_s))
        )
    else:
        implied = {"discrete": True} if discrete and "A" in raw else {}
        found = read_system(reader, implied | others | ({"system": raw["p"]} if "p" in raw else {}))
    if found is None:
        raise SymctrlError(f"p is missing: {task} needs a polynomial, its coefficients, or a system.")
    if discrete and not is_discrete(found):
        raise SymctrlError(f"{task} is for discrete time, and this is in continuous time. Write it in z, or use routh.")
    if isinstance(found, StateSpace):
        givens.require_constant(found.A, found.time, "stability")
    return found
