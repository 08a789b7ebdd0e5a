"""The root locus: where the closed-loop poles go as a gain rises from zero."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.conditions import as_verdict
from symctrl.algebra.criteria.stability import stable_condition
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import coefficients_in, tidy
from symctrl.algebra.loops.locus import Locus
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.models.transfer import without_fractions
from symctrl.algebra.numeric import Point
from symctrl.algebra.rational import quotient
from symctrl.algebra.systems import Transfer
from symctrl.derivation.blocks import Chain, chain, say
from symctrl.derivation.display import Exact, Rounded, equal, joined, listed, name, node, over, times
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.reading.systems import SYSTEM_KEYS
from symctrl.tasks.classical import closed_loop, root_locus_checks, root_locus_steps
from symctrl.tasks.classical.assumptions import take_as_positive
from symctrl.tasks.classical.closed_loop import has_short_bounds, stable_range
from symctrl.tasks.classical.open_loop import show_loop
from symctrl.tasks.classical.root_locus_boundary_steps import critical_name, gain_range, stability_step
from symctrl.tasks.classical.root_locus_given import Family, read_family
from symctrl.tasks.classical.unit_display import frequency_unit, is_short, members, quantity, rounded
from symctrl.tasks.declaration import Given, Result, Results, Task
from symctrl.tasks.work import Work


def find(work: Work, family: Family) -> Results:
    K = family.gain
    if not K.is_Symbol or 1 not in work.facts.signs(K):
        raise SymctrlError(
            "Along the locus its gain takes every positive value, so assume can neither fix it nor make it negative. "
            "For negative gains, give -G."
        )
    work.facts = work.facts.plus(sp.Gt(K, 0))
    as_given = work.facts
    take_as_positive(work, family.system)
    loop = show_loop(work, family.system, "The root locus")
    loop = _rearranged(work, loop, K) if family.holds_gain else loop
    if loop.top.degree() < 1 and loop.bottom.degree() < 1:
        raise SymctrlError("G is a constant, so the loop has no poles that the gain could move.")
    locus = Locus(loop, K, work)
    work.show(root_locus_steps.rules, locus)
    crossings = [crossing for crossing in locus.crossings if crossing.is_on_locus]
    if locus.is_numeric:
        crossings.sort(key=lambda crossing: Point({})(crossing.gain).real)
    results = {
        "breakaway": tuple(found.root.value for found in locus.candidates if found.is_on_locus),
        "centroid": locus.centroid,
        "asymptotes": locus.asymptotes,
        "crossings": tuple((crossing.gain, crossing.frequency) for crossing in crossings),
        "departure": tuple(angle for _, angles in locus.departures for angle in angles),
        "stable": _stable_gains(work, locus, as_given),
        "arrival": tuple(angle for _, angles in locus.arrivals for angle in angles),
    }
    # That the gain is positive is a part of the answer, and no fact of the problem.
    work.facts = Facts(relation for relation in work.facts.relations if relation != sp.Gt(K, 0))
    work.show(root_locus_steps.sketch_step, locus)
    work.answer(_answer, results, K, frequency_unit(loop))
    return results | {"locus": locus}


def _rearranged(work: Work, loop: Loop, K: sp.Symbol) -> Loop:
    """The loop whose gain is a parameter of G."""
    given, x = loop.given, loop.variable
    (closed,) = without_fractions([(given.top + given.bottom).mul_ground(given.lead)], given.field)
    p = given.field.to_polynomial(closed)
    parts = [sp.collect(part, x) for part in coefficients_in(sp.expand(p), K)]
    if len(parts) != 2 or parts[1] == 0:
        raise SymctrlError(
            f"A root locus needs a characteristic equation of the form D + {K} N = 0, but this one is {p} = 0."
        )
    top, bottom = parts
    work.show(
        step,
        say("The loop holds {} itself. Write its characteristic equation, and collect the terms with {}.", K, K),
        chain(equal(node(bottom) + times(K, top), 0)),
        say("Divide by the other terms. From here on, {} is what multiplies {}:", name("G"), K),
        chain(name("G", None, x), over(top, bottom)),
    )
    return show_loop(work, Transfer(sp.ImmutableMatrix([quotient(top, bottom)]), loop.discrete))


def _stable_gains(work: Work, locus: Locus, facts: Facts) -> Any:
    """With further parameters, the condition rests on the `facts` that were given, and on nothing taken since."""
    K = locus.gain
    if not locus.is_numeric:
        coefficients = locus.loop.closed_with(K)
        stable = stable_condition(coefficients, locus.loop.discrete, facts)
        with work.under("Find the gains for which the closed loop is stable."):
            closed_loop.show_table(work, coefficients, facts)
        bounds = {one: _solved_for(K, one, facts) for one in sp.S(stable).atoms(sp.Rel)}
        return as_verdict(sp.And(sp.Gt(K, 0), sp.S(stable).xreplace(bounds)))
    ranges = locus.gain_ranges()
    conditions = (gain_range(K, one) for one in ranges if not one.unstable)
    stable = as_verdict(sp.Or(*conditions))
    work.show(stability_step, locus, ranges, stable)
    return stable


def _solved_for(K: sp.Symbol, relation: sp.Rel, facts: Facts) -> sp.Rel:
    """K < a b rather than a b > K."""
    parts = coefficients_in(sp.expand(relation.lhs - relation.rhs), K)
    if len(parts) != 2 or facts.signs(parts[0]) not in ({1}, {-1}):
        return relation
    kind = relation if facts.signs(parts[0]) == {1} else relation.reversed
    return kind.func(K, sp.factor_terms(tidy(-parts[1] / parts[0])), evaluate=False)


def _several(label: str, values: tuple[sp.Expr, ...], unit: str = "") -> Chain:
    if len(values) == 1:
        return quantity(label, values[0], unit)
    plain = not unit and all(map(is_short, values))
    return chain(label, Exact(listed(values)) if plain else None, listed(rounded(value, unit) for value in values))


def _answer(results: Results, K: sp.Symbol, unit: str) -> Iterator[Any]:
    yield _several("breakaway", results["breakaway"])
    if results["asymptotes"]:
        yield quantity("centroid", results["centroid"])
    yield _several("asymptotes", results["asymptotes"], "deg")
    for key in ("departure", "arrival"):
        yield _several(key, results[key], "deg") if results[key] else None
    for gain, frequency in results["crossings"]:
        yield chain(name(critical_name(K)), *members(gain))
        yield quantity(name("omega"), frequency, unit)
    if not results["crossings"]:
        yield chain("crossings", "none")
    stable = sp.S(results["stable"])
    yield stable_range(stable)
    bounds = [side for relation in stable.atoms(sp.Rel) for side in relation.args if side.is_number]
    if has_short_bounds(stable) and not all(bound.is_Integer for bound in bounds):
        yield chain(joined(":", "in decimals", Rounded(node(stable))))


TASK = Task(
    name="root_locus",
    title="Root locus",
    summary="The root locus of 1 + K G = 0 for K > 0, rule by rule, with the stable range of K.",
    givens=(
        Given(
            "family",
            SYSTEM_KEYS | {"parameter": "the name of the gain, K by default; it may be a parameter within G"},
            read_family,
            flags=("discrete",),
        ),
    ),
    results=(
        Result("breakaway", "the real points at which branches leave or join the axis, from the right"),
        Result("centroid", "where the asymptotes meet; None without asymptotes"),
        Result("asymptotes", "their angles in degrees, in [0, 360)"),
        Result("crossings", "pairs (K, omega) with a root on the imaginary axis, or in z on the unit circle"),
        Result("departure", "the angle of each branch that leaves an upper pole, in (-180, 180]"),
        Result("stable", "the positive gains for which the closed loop is stable"),
        Result("arrival", "the angle of each branch at an upper zero, seen from the zero"),
    ),
    methods={"rules": find},
    verify=root_locus_checks.verify,
    checkpoints=root_locus_checks.checkpoints,
    endings=(("breakaway",), ("stable",), ("centroid", "asymptotes"), ("departure",), ("critical",)),
    example={"G": "1/(s(s+1)(s+2))"},
)
