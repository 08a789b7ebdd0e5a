"""The check of a root locus against the closed-loop poles themselves, and its checkpoints."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.conditions import as_verdict
from symctrl.algebra.criteria.stability import stable_condition
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.loops.locus import Locus
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import all_values
from symctrl.algebra.rational import polynomial_from
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Convention, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name, node
from symctrl.tasks.classical.closed_loop import routh_checkpoints
from symctrl.tasks.classical.open_loop import gain_at
from symctrl.tasks.classical.root_locus_boundary_steps import critical_name
from symctrl.tasks.classical.root_locus_given import Family
from symctrl.tasks.classical.root_locus_samples import LocusSample, has_angles, has_breakaway_points, has_crossings
from symctrl.tasks.classical.unit_display import frequency_unit
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.spellings import free_names, function_names
from symctrl.tasks.stability.verdict_phrases import opened

# Books keep break-in points apart, and then rightly say that there is no breakaway point beside them.
_BREAK_IN = r"(?i)\bbreak-?in(?=(?: points?)?\s*(?:=|:|is at|at)\s*[-−+\d])", "breakaway"
_NO_BREAKAWAY = r"(?i)\bbreakaway(?: points?)?\s*[=:]\s*none", ""
_ARRIVAL = Convention(("theta_a", "phi_a"), "Read as the angle of arrival, not as that of an asymptote.")


def verify(probe: Probe, results: Results, family: Family) -> Iterator[Claim]:
    locus: Locus = results["locus"]
    K, x, G = locus.gain, locus.variable, gain_at(family.system)
    samples = [LocusSample(locus, values) for values in probe.parameters[: 1 if locus.is_numeric else 2]]

    def loop_gain(at: Point) -> Any:
        gain = -1 / at(locus.loop.rational)
        return G(at.moved(K, gain), at(x)) * (1 if family.holds_gain else gain)

    def claim(text: str, test: Callable[[LocusSample, Results], bool]) -> Claim:
        return Claim(say(text), all(test(sample, results) for sample in samples))

    closes = say("The gain {} closes the given loop with a pole at {}.", equal(K, -(node(1) / name("G", None, x))), x)
    yield Claim(closes, probe.same(loop_gain, -1))
    yield claim(
        "The real double roots for positive gains, worked out in numbers, are those listed.", has_breakaway_points
    )
    yield claim(
        "Far out, the asymptotes meet the angle condition; so does each direction from a pole or zero.", has_angles
    )
    yield claim(
        "At each crossing a root lies on the boundary, and the roots beside it confirm the stable range.", has_crossings
    )


def checkpoints(results: Results, facts: Facts, family: Family) -> Iterator[Checkpoint]:
    locus: Locus = results["locus"]
    x, K = locus.variable, locus.gain
    top, bottom = (locus.field.to_polynomial(poly) for poly in (locus.top, locus.bottom))
    yield from _polynomials(locus)
    for key, roots, stem in (("poles", locus.poles, "p"), ("zeros", locus.zeros, "z")):
        values = all_values(roots)
        slip = Mistake(
            f"The sign is reversed: the root of {x} + a is -a.", undo=lambda written: tuple(-root for root in written)
        )
        yield Checkpoint(
            key, (key, key[:-1]), values or None, "multiset", items=(stem,) * bool(values), mistakes=(slip,)
        )
    slope = tidy((-bottom / top).diff(x))
    yield Checkpoint("slope", (f"d{K}/d{x}", rf"\frac{{d{K}}}{{d{x}}}"), slope, others=(sp.S.Zero,))
    remark = "Read as the gain that puts a root at this place, as in some books, not as the characteristic polynomial."
    yield Checkpoint("gain_function", (f"{K}({x})",), -bottom / top, conventions=(Convention((f"p({x})",), remark),))
    if free_names("nm", locus.loop.expr) == ("n", "m"):
        yield Checkpoint("excess", ("n - m",), sp.Integer(locus.excess))
    yield _breakaway(results, locus)
    yield from _asymptotes(results, locus)
    yield from _angles(results)
    yield from _crossings(results, locus)
    yield _stable_range(results, locus, facts)


def _polynomials(locus: Locus) -> Iterator[Checkpoint]:
    x, coefficients = locus.variable, locus.loop.closed_with(locus.gain)
    p = polynomial_from(coefficients, x)
    solved = [
        locus.field.to_polynomial(poly.monic()) for poly in (locus.stationary, locus.meeting, locus.top, locus.bottom)
    ]
    solved += [polynomial_from(locus.loop.closed_with(gain), x) for gain in locus.gains if gain.is_Rational]
    # Any polynomial that the rules set to zero may be of the characteristic one's degree, and be taken for it.
    others = tuple(q * coefficients[0] / sp.LC(q, x) for q in solved if sp.degree(q, x) == len(coefficients) - 1)
    names = (f"chi({x})", *function_names(["p", "Delta"], x, p))
    yield Checkpoint("charpoly", names, p, compare="scaled", others=others)
    if not locus.loop.discrete and free_names(["omega"], p):
        yield Checkpoint("on_axis", ("p(jω)",), sp.expand(p.xreplace({x: sp.I * omega})), others=(sp.S.Zero,))
    if not locus.loop.discrete and 2 < len(coefficients) < 9:
        yield from routh_checkpoints(coefficients)


def _breakaway(results: Results, locus: Locus) -> Checkpoint:
    x = locus.variable
    candidates = tuple(found.root.value for found in locus.candidates)
    only_break_ins = {locus.direction_at(found) for found in locus.candidates if found.is_on_locus} == {"in"}
    slip = "A root of dK/ds at which the gain is negative is not on the locus."
    return Checkpoint(
        "breakaway",
        ("breakaway", "breakaway point", "breakaway points", "break points", "break point", f"{x}_b", "sigma_b"),
        results["breakaway"] or None,
        "multiset",
        mistakes=(Mistake(slip, lambda seen: candidates),),
        spellings=(_BREAK_IN, *[_NO_BREAKAWAY] * only_break_ins),
        phrases=(
            (r"\bno (?:breakaway|break-?in)(?: (?:or|and) (?:breakaway|break-?in))? points?\s*(?=[.;]|$)", "none"),
        )
        * (not results["breakaway"]),
        advice="Keep the real roots of dK/ds = 0 at which K is positive.",
    )


def _asymptotes(results: Results, locus: Locus) -> Iterator[Checkpoint]:
    excess, angles = locus.excess, results["asymptotes"]
    sums = [locus.root_sum(poly) for poly in (locus.bottom, locus.top)]
    yield Checkpoint(
        "centroid",
        ("centroid", *free_names(("sigma_a", "sigma_A", "sigma_c", "sigma_0", "alpha"), locus.loop.expr)),
        results["centroid"],
        rules=(lambda seen: (sum(seen["poles"]) - sum(seen["zeros"] or ())) / excess,),
        mistakes=(
            Mistake("The zeros are added; they must be subtracted.", lambda seen: (sums[0] + sums[1]) / excess),
            Mistake("The sign is reversed: sum the poles, not the a of s + a.", lambda seen: -results["centroid"]),
            Mistake(
                "The divisor is the number of poles less that of zeros.",
                lambda seen: (sums[0] - sums[1]) / locus.bottom.degree(),
            ),
            Mistake("The zeros are left out.", lambda seen: sums[0] / excess),
        ),
        advice="Subtract the sum of the zeros from that of the poles, and divide by n - m.",
    )
    signed = tuple(angle - 360 * int(bool(angle > 180)) for angle in angles)
    both_ways = (*signed, *[sp.Integer(-180)] * (180 in angles))
    other_locus = tuple((angle + sp.Rational(180, len(angles))) % 360 for angle in angles)
    yield Checkpoint(
        "asymptotes",
        ("asymptotes", "asymptote angles", "asymptote", "theta_a", "theta_A", "phi_a", "phi_A"),
        angles or None,
        "multiset",
        others=(signed, both_ways) * bool(angles),
        mistakes=(Mistake("These are the angles for the other sign of the gain.", lambda seen: other_locus),),
        unit="deg",
        advice="Divide the odd multiples of 180° by n - m; if G's leading coefficient is negative, the even ones.",
    )


def _angles(results: Results) -> Iterator[Checkpoint]:
    for key, names in (
        ("departure", ("theta_d", "phi_d", "theta_dep", "phi_dep")),
        ("arrival", ("theta_z", "theta_arr", "phi_arr", "psi_arr")),
    ):
        if results[key]:
            spellings = (key, f"{key} angle", f"angle of {key}", *names)
            yield Checkpoint(
                key,
                spellings,
                results[key],
                "among",
                others=_turned(results[key]),
                conventions=(_ARRIVAL,) * (key == "arrival"),
                unit="deg",
                mistakes=(
                    Mistake(
                        "The 180° of the angle condition is missing.",
                        undo=lambda written: tuple(angle + 180 for angle in written),
                    ),
                ),
                advice="Add the angles from the zeros, subtract those from the other poles, and add 180°.",
            )


def _turned(angles: Sequence[sp.Expr]) -> tuple[tuple[sp.Expr, ...], ...]:
    """The same directions after whole turns, and their mirror images in the lower half-plane."""
    return (tuple(side * angle + 360 * turns for turns in (0, 1, -1, 2) for side in (1, -1) for angle in angles),)


def _same_for_positive_gains(stable: Any, locus: Locus, facts: Facts) -> tuple[Any, ...]:
    """People leave K > 0 unsaid, or include the open loop, or give the stable range of gains of either sign."""
    K, condition = locus.gain, sp.S(stable)
    unsaid, closed = (as_verdict(condition.xreplace({sp.Gt(K, 0): new})) for new in (sp.true, sp.Ge(K, 0)))
    whole = stable_condition(locus.loop.closed_with(K), locus.loop.discrete, facts)
    found = [unsaid, whole, *[closed] * (sp.S(whole).xreplace({K: sp.S.Zero}) == sp.true)]
    return *found, *(_to_whole_numbers(one) for one in (stable, *found) if _to_whole_numbers(one) != one)


def _to_whole_numbers(condition: Any) -> Any:
    """A large bound is rounded to a number without a decimal point, which would otherwise count as exact."""
    bounds = {one.rhs: Point({})(one.rhs).real for one in sp.S(condition).atoms(sp.Rel) if one.rhs.is_number}
    large = {bound: sp.Integer(round(value)) for bound, value in bounds.items() if value > 100}
    relations = (one for one in sp.S(condition).atoms(sp.Rel) if one.rhs in large)
    return sp.S(condition).xreplace({one: one.func(one.lhs, large[one.rhs]) for one in relations})


def _crossings(results: Results, locus: Locus) -> Iterator[Checkpoint]:
    K, crossings = locus.gain, results["crossings"]
    gains, frequencies = tuple(gain for gain, _ in crossings), tuple(frequency for _, frequency in crossings)
    function = -1 / locus.loop.rational
    met = (function, *locus.gains, sp.S.Zero, sp.oo)
    yield Checkpoint("gain", (K.name,), met, "among", is_loose=True)  # any gain may be tried out
    if crossings:
        marks = tuple(f"{K.name}_{mark}" for mark in ("crit", "c", "u", "mar") if len(K.name) == 1)
        yield Checkpoint("critical", (critical_name(K), *marks), gains, "among", unit="ratio")
        names = free_names(("omega", "w", "omega_c", "omega_u", "omega_cr"), locus.loop.expr)
        solutions = (*frequencies, *(c.frequency for c in locus.crossings if not c.is_on_locus), sp.S.Zero)
        unit = frequency_unit(locus.loop)
        squared = Mistake("This is the square of the frequency.", lambda seen: tuple(w**2 for w in frequencies))
        others = ((*solutions, *(-w for w in solutions)),)
        yield Checkpoint("frequency", names, frequencies, "among", others=others, unit=unit, mistakes=(squared,))
        yield from _extremes(results["stable"], K, gains)
    flat = tuple(value for pair in crossings for value in pair)
    yield Checkpoint("crossings", ("crossings",), flat or None)


def _extremes(stable: Any, K: sp.Symbol, gains: tuple[sp.Expr, ...]) -> Iterator[Checkpoint]:
    """K_min and K_max end the stable range. Where it has no such end, they may be any gain at a crossing."""
    bounds = [one.canonical for one in sp.S(stable).atoms(sp.Rel)] if stable is not None else []
    for mark, sign, unbounded in (("min", ">", sp.S.Zero), ("max", "<", sp.oo)):
        ends = tuple(sp.ordered(one.rhs for one in bounds if one.lhs == K and one.rel_op.startswith(sign)))
        yield Checkpoint(f"{mark} gain", (f"{K.name}_{mark}",), ends or (*gains, unbounded), "among", unit="ratio")


def _stable_range(results: Results, locus: Locus, facts: Facts) -> Checkpoint:
    K = locus.gain

    def by_routh(seen: Seen) -> Any:
        column = [seen[f"s^{n}"][0] for n in range(len(locus.loop.closed_with(K)))]
        return sp.And(*(entry * column[-1] > 0 for entry in column))

    always = rf"for (?:all|every|any) (?:positive )?(?:gains?|{K})(?:\s*>\s*0)?\s*(?=[.;]|$)"
    return Checkpoint(
        "stable",
        ("stable",),
        results["stable"],
        others=_same_for_positive_gains(results["stable"], locus, facts),
        rules=(by_routh,),
        mistakes=(Mistake("The ends do not belong to the range: there, roots lie on the boundary.", undo=opened),),
        phrases=((rf"\b(?<!not )stable {always}", "yes"), (rf"\bunstable {always}|\bnever stable\b", "no")),
        advice="Find the gains at which the locus crosses, and test one gain between each two.",
    )
