"""The check of a root locus against the closed-loop poles themselves, and its checkpoints."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import sympy as sp

from symctrl.algebra.digits import numeric_roots
from symctrl.algebra.facts import Facts, Values
from symctrl.algebra.field import Polynomial, tidy
from symctrl.algebra.frequency import omega
from symctrl.algebra.locus import Locus
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.rational import polynomial_gcd
from symctrl.algebra.stability import as_verdict, stable_condition
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen, Unit
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name, node
from symctrl.reading.functions import polynomial_from
from symctrl.tasks.classical.loop import gain_at
from symctrl.tasks.declaration import Results
from symctrl.tasks.models.loop_parts import free_names, function_names
from symctrl.tasks.probe import Probe
from symctrl.tasks.stability import routh, routh_checks
from symctrl.tasks.work import Work

_DIGITS = 50


def critical_name(K: sp.Symbol) -> str:
    return f"{K.name}_cr" if K.name.isalpha() and len(K.name) == 1 else "K_cr"


class _Numbers:
    """A locus in many digits, at one set of values for any parameters."""

    def __init__(self, locus: Locus, values: Values) -> None:
        self.locus, self.values, self.at = locus, values, Point(values, _DIGITS)
        # A step away from a repeated root, the value of a polynomial is all in its late digits.
        most = max(root.factor.multiplicity for root in (*locus.poles, *locus.zeros))
        self.fine = Point(values, _DIGITS + 15 * most)
        self.top, self.bottom = (self.digits(poly, self.fine) for poly in (locus.top, locus.bottom))

    def digits(self, poly: Polynomial, at: Point) -> list[Any]:
        return [at(self.locus.field.expr(c)) for c in poly.to_dense()]

    def gain(self, place: Any) -> Any:
        """The gain that puts a root at a place, or would if it were real and positive."""
        return -self.fine.mp.polyval(self.bottom, place) / self.fine.mp.polyval(self.top, place)

    def is_on(self, place: Any, tolerance: float = 1e-25) -> bool:
        gain = self.gain(place)
        return bool(gain.real > 0 and abs(gain.imag) <= tolerance * abs(gain))

    def ray(self, start: sp.Expr, degrees: sp.Expr, length: float) -> Any:
        return self.fine(start) + length * self.fine.mp.expjpi(self.fine(degrees) / 180)

    def roots(self, poly: Polynomial) -> list[Any]:
        """The distinct ones."""
        simple = poly.quo(polynomial_gcd(poly, poly.diff(poly.ring.gens[0])))
        return numeric_roots(self.digits(simple, self.at), _DIGITS) if simple.degree() > 0 else []

    def unstable(self, gain: sp.Expr) -> int | None:
        values = {x: value for x, value in self.values.items() if x != self.locus.gain}
        found = routh_checks.located_roots(self.locus.coefficients(gain), values, self.locus.loop.discrete)
        return found and found[0] + found[1]

    def rational(self, value: sp.Expr) -> sp.Rational:
        return sp.Rational(self.at.mp.nstr(self.at(value).real, 12))


def verify(probe: Probe, results: Results, family: Any) -> Iterator[Claim]:
    locus: Locus = results["locus"]
    K, x, G = locus.gain, locus.variable, gain_at(family.system)
    samples = [_Numbers(locus, values) for values in probe.parameters[: 1 if locus.is_numeric else 2]]

    def loop_gain(at: Point) -> Any:
        gain = -1 / at(locus.loop.rational)
        return G(at.moved(K, gain), at(x)) * (1 if family.holds_gain else gain)

    def claim(text: str, test: Callable[[_Numbers, Results], bool]) -> Claim:
        return Claim(say(text), all(test(numbers, results) for numbers in samples))

    closes = say("The gain {} closes the given loop with a pole at {}.", equal(K, -(node(1) / name("G", None, x))), x)
    yield Claim(closes, probe.same(loop_gain, -1))
    yield claim("The real double roots for positive gains, worked out in numbers, are those listed.", _meets)
    yield claim(
        "Far out, the asymptotes meet the angle condition; so does each direction from a pole or zero.", _angles
    )
    yield claim(
        "At each crossing a root lies on the boundary, and the roots beside it confirm the stable range.", _crosses
    )


def _meets(numbers: _Numbers, results: Results) -> bool:
    ends = [numbers.at(root.value) for root in (*numbers.locus.poles, *numbers.locus.zeros)]
    top, bottom = numbers.locus.top, numbers.locus.bottom
    x = top.ring.gens[0]
    real = [r.real for r in numbers.roots(bottom * top.diff(x) - top * bottom.diff(x)) if abs(r.imag) <= 1e-25 * abs(r)]
    found = [r for r in real if all(abs(r - end) > 1e-25 * abs(r) for end in ends) and numbers.is_on(r)]
    listed = sorted(numbers.at(place).real for place in results["breakaway"])
    return len(found) == len(listed) and all(
        abs(a - b) <= 1e-25 * abs(a) for a, b in zip(sorted(found), listed, strict=True)
    )


def _angles(numbers: _Numbers, results: Results) -> bool:
    locus, at, angles = numbers.locus, numbers.fine, results["asymptotes"]
    size = max(abs(at(root.value)) for root in (*locus.poles, *locus.zeros)) or 1
    holds = len(set(angles)) == len(angles) == abs(locus.excess) and all(0 <= angle < 360 for angle in angles)
    if locus.excess:
        # A wrong centroid would spoil the angle by its error over the distance, and the right one by the square.
        centroid, far = results["centroid"], size * 10**20
        holds &= all(numbers.is_on(numbers.ray(centroid, angle, far), 1e-15) for angle in angles)
        ratio = numbers.gain(at(centroid) + far) / numbers.gain(at(centroid) - far)
        holds &= abs(abs(ratio) - 1) < 1e-35
    for key, roots in (("departure", locus.poles), ("arrival", locus.zeros)):
        starts = [
            root.value for root in roots for _ in range(root.factor.multiplicity) if at(root.value).imag > 1e-25 * size
        ]
        pairs = set(zip(starts, results[key], strict=True))
        holds &= len(pairs) == len(starts) and all(-180 < at(angle).real <= 180 for _, angle in pairs)
        holds &= all(numbers.is_on(numbers.ray(start, angle, abs(at(start)) * 1e-15), 1e-9) for start, angle in pairs)
    return holds


def _crosses(numbers: _Numbers, results: Results) -> bool:
    locus, at = numbers.locus, numbers.fine
    K, stable, holds = locus.gain, sp.S(results["stable"]), True
    for gain, frequency in results["crossings"]:
        place = at.mp.expj(at(frequency)) if locus.loop.discrete else at.mp.j * at(frequency)
        holds &= at(frequency).real >= 0 and numbers.is_on(place) and abs(numbers.gain(place) / at(gain) - 1) < 1e-25
    cuts = sorted({numbers.rational(gain) for gain in (*(g for g, _ in results["crossings"]), locus.escape) if gain})
    hair, ends = (
        sp.Rational(1, 10**7),
        [min(cuts, default=1) / sp.Integer(10**6), *cuts, max(cuts, default=1) * sp.Integer(10**6)],
    )

    def says_stable(gain: sp.Expr) -> bool:
        try:
            return bool(Point(numbers.values | {K: gain})(stable))
        except NoValue:
            return False

    for low, high in pairwise(ends):
        gains = [low * (1 + hair), high * (1 - hair)]
        counts = [numbers.unstable(gain) for gain in gains]
        allowed = [all(map(Point(numbers.values | {K: gain}), locus.facts.relations)) for gain in gains]
        holds &= counts[0] == counts[1]
        holds &= all(
            says_stable(g) == (n == 0) for g, n, counted in zip(gains, counts, allowed, strict=True) if counted
        )
    return holds and not says_stable(-hair)


def checkpoints(results: Results, facts: Facts, family: Any) -> Iterator[Checkpoint]:
    locus: Locus = results["locus"]
    x, K = locus.variable, locus.gain
    top, bottom = (locus.field.to_polynomial(poly) for poly in (locus.top, locus.bottom))
    yield from _polynomials(locus, facts)
    for key, roots, stem in (("poles", locus.poles, "p"), ("zeros", locus.zeros, "z")):
        values = tuple(root.value for root in roots for _ in range(root.factor.multiplicity))
        slip = Mistake(
            f"The sign is reversed: the root of {x} + a is -a.", undo=lambda written: tuple(-root for root in written)
        )
        yield Checkpoint(
            key, (key, key[:-1]), values or None, "multiset", items=(stem,) * bool(values), mistakes=(slip,)
        )
    slope = tidy((-bottom / top).diff(x))
    yield Checkpoint("slope", (f"d{K}/d{x}", rf"\frac{{d{K}}}{{d{x}}}"), slope, others=(sp.S.Zero,))
    if free_names("nm", locus.loop.expr) == ("n", "m"):
        yield Checkpoint("excess", ("n - m",), sp.Integer(locus.excess))
    yield from _landmarks(results, locus)
    yield from _crossings(results, locus, facts)


def _polynomials(locus: Locus, facts: Facts) -> Iterator[Checkpoint]:
    x, coefficients = locus.variable, locus.coefficients(locus.gain)
    p = polynomial_from(coefficients, x)
    solved = [
        locus.field.to_polynomial(poly.monic()) for poly in (locus.stationary, locus.meeting, locus.top, locus.bottom)
    ]
    solved += [polynomial_from(locus.coefficients(gain), x) for gain in locus.gains if gain.is_Rational]
    # Any polynomial that the rules set to zero may be of the characteristic one's degree, and be taken for it.
    others = tuple(q * coefficients[0] / sp.LC(q, x) for q in solved if sp.degree(q, x) == len(coefficients) - 1)
    names = (f"chi({x})", *function_names(["p", "Delta"], x, p))
    yield Checkpoint("charpoly", names, p, compare="scaled", others=others)
    if not locus.loop.discrete and free_names(["omega"], p):
        yield Checkpoint("on_axis", ("p(jω)",), sp.expand(p.xreplace({x: sp.I * omega})), others=(sp.S.Zero,))
    if not locus.loop.discrete and 2 < len(coefficients) < 9:
        found = routh_checks.checkpoints(routh.decide(False, Work(Facts()), p), Facts(), p)
        yield from (checkpoint for checkpoint in found if checkpoint.key.startswith("s^"))


def _landmarks(results: Results, locus: Locus) -> Iterator[Checkpoint]:
    x, excess, angles = locus.variable, locus.excess, results["asymptotes"]
    candidates = tuple(found.root.value for found in locus.candidates)
    slip = "A root of dK/ds at which the gain is negative is not on the locus."
    yield Checkpoint(
        "breakaway",
        ("breakaway", "breakaway point", "breakaway points", "break points", "break point", f"{x}_b", "sigma_b"),
        results["breakaway"] or None,
        "multiset",
        mistakes=(Mistake(slip, lambda seen: candidates),),
        phrases=(
            (r"\bno (?:breakaway|break-?in)(?: (?:or|and) (?:breakaway|break-?in))? points?\s*(?=[.;]|$)", "none"),
        )
        * (not results["breakaway"]),
        advice="Keep the real roots of dK/ds = 0 at which K is positive.",
    )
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
    whole = stable_condition(locus.coefficients(K), locus.loop.discrete, facts)
    return unsaid, whole, *[closed] * (sp.S(whole).xreplace({K: sp.S.Zero}) == sp.true)


def _crossings(results: Results, locus: Locus, facts: Facts) -> Iterator[Checkpoint]:
    K, crossings = locus.gain, results["crossings"]
    gains, frequencies = tuple(gain for gain, _ in crossings), tuple(frequency for _, frequency in crossings)
    function = -1 / locus.loop.rational
    met = (function, *locus.gains, sp.S.Zero, sp.oo)
    yield Checkpoint("gain", (K.name,), met, "among", advice="Put the point into K = -1/G.")
    if crossings:
        marks = tuple(f"{K.name}_{mark}" for mark in ("crit", "c", "u", "max", "mar") if len(K.name) == 1)
        yield Checkpoint("critical", (critical_name(K), *marks), gains, "among")
        names = free_names(("omega", "w", "omega_c", "omega_u", "omega_cr"), locus.loop.expr)
        solutions = (*frequencies, *(c.frequency for c in locus.crossings if not c.is_on_locus), sp.S.Zero)
        unit: Unit = "rad/sample" if locus.loop.discrete else "rad/s"
        squared = Mistake("This is the square of the frequency.", lambda seen: tuple(w**2 for w in frequencies))
        others = ((*solutions, *(-w for w in solutions)),)
        yield Checkpoint("frequency", names, frequencies, "among", others=others, unit=unit, mistakes=(squared,))
    flat = tuple(value for pair in crossings for value in pair)
    yield Checkpoint("crossings", ("crossings",), flat or None)

    def by_routh(seen: Seen) -> Any:
        column = [seen[f"s^{n}"][0] for n in range(len(locus.coefficients(K)))]
        return sp.And(*(entry * column[-1] > 0 for entry in column))

    def opened(condition: Any) -> Any:
        return condition.replace(sp.Le, sp.Lt).replace(sp.Ge, sp.Gt)

    always = rf"for (?:all|every|any) (?:positive )?(?:gains?|{K})(?:\s*>\s*0)?\s*(?=[.;]|$)"
    yield Checkpoint(
        "stable",
        ("stable",),
        results["stable"],
        others=_same_for_positive_gains(results["stable"], locus, facts),
        rules=(by_routh,),
        mistakes=(Mistake("The ends do not belong to the range: there, roots lie on the boundary.", undo=opened),),
        phrases=((rf"\b(?<!not )stable {always}", "yes"), (rf"\bunstable {always}|\bnever stable\b", "no")),
        advice="Find the gains at which the locus crosses, and test one gain between each two.",
    )
