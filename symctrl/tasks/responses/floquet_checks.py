"""The check and the checkpoints of Floquet's theory."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.models.transition import transition_matrix
from symctrl.algebra.numeric import NoValue, Point, Quantity
from symctrl.algebra.premises import Premises
from symctrl.algebra.symbols import k, t
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying import monodromy, pieces
from symctrl.algebra.timevarying.elementary import simplified
from symctrl.algebra.timevarying.numeric_monodromy import integrated
from symctrl.algebra.walking import expressions
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import call, equal, name, times
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.needs import sized
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses import varying_checks
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.responses.varying_checks import Place, Times, coincide

_TOLERANCE = 1e-10  # of results in decimals
_DOUBLE_ROOT_DOUBT = 1e-7  # two multipliers that meet on the circle have half the digits
_ROUNDED, _EXACT = 0.05, 1e-40  # the relative gaps that a writer's decimals, and exact values, may leave
# In C = Phi(T, 0) = ..., the letter is the writer's name for M.
_OWN_LETTER = (r"^\s*[B-LNQS-Z]\s*=\s*(?=(?:\\?Phi|Φ)\((?![tk]\b)[^()]*\)\s*=)", "")
_DECAYING = r"(?:uniformly )?(?:asymptotically|exponentially) stable\b"


def verify(probe: Probe, results: Results, system: StateSpace, period: sp.Expr | None) -> Iterator[Claim]:
    roots, M, R, Phi, T = (results[key] for key in ("multipliers", "monodromy", "R", "Phi", "period"))
    motion = Motion(system.A, system.time, sp.S.Zero)
    is_numeric = M is None or any(expr.has(sp.Float) for expr in expressions([roots, M, R]))
    same = partial(_same, probe, is_numeric)
    statement = say("{}.", equal(name("M"), motion.label(end=T)))
    if system.discrete:
        yield Claim(statement, same(M, lambda at: _product(system.A, int(T), at)))
    elif Phi is not None:
        places = Times(probe, motion, Phi, end=T)
        yield from places.is_transition(Phi)
        yield Claim(statement, probe.same(M, places.beside(Phi, -1), places.at(T)))
    else:
        A, length = (part.xreplace(probe.parameters[0]) for part in (system.A, T))
        again = sp.ImmutableMatrix(integrated(A, length, Point({}, 20), digits=13, parts=11).tolist())
        if M is not None:
            yield Claim(say("Integrating again, with other steps, gives the same {}.", name("M")), same(M, again))
        M = again if M is None else M
    sums = sp.ImmutableMatrix([sp.Add(*(root**n for root in roots)) for n in range(1, M.rows + 1)])
    holds = len(roots) == M.rows and same(sums, lambda at: _traces(at(M), at))
    yield Claim(say("The sums of the multipliers' powers are the traces of the powers of {}.", name("M")), holds)
    yield Claim(say("The verdict agrees with the multipliers' sizes."), _verdict_holds(probe, roots, results["stable"]))
    if R is not None:
        yield from _root_claims(same, motion, results) if system.discrete else _log_claims(probe, same, motion, results)


def _same(probe: Probe, is_numeric: bool, left: Quantity, right: Quantity, places: Sequence[Place] = ({},)) -> bool:
    """`Probe.same` or, for results in decimals, the same within their digits."""
    if not is_numeric:
        return probe.same(left, right, places)
    points = [Point(probe.parameters[0] | place, 40) for place in places]
    sides = [[at(side) if isinstance(side, sp.MatrixBase) else side(at) for side in (left, right)] for at in points]
    return all(max(map(abs, a - b)) <= _TOLERANCE * max(1, *map(abs, b)) for a, b in sides)


def _root_claims(same: Callable[..., bool], motion: Motion, results: Results) -> Iterator[Claim]:
    M, R, P, T = (results[key] for key in ("monodromy", "R", "P", "period"))
    yield Claim(say("{}.", equal(name("R") ** T, name("M"))), same(M, lambda at: at(R) ** int(T)))
    samples = [{k: sp.Integer(n)} for n in range(int(T))]
    holds = same(lambda at: _product(motion.A, int(at(k)), at), lambda at: at(P) * at(R) ** int(at(k)), samples)
    yield Claim(say("{}.", equal(motion.named("P") * name("R") ** k, motion.label())), holds)


def _log_claims(probe: Probe, same: Callable[..., bool], motion: Motion, results: Results) -> Iterator[Claim]:
    M, R, P, Phi, T = (results[key] for key in ("monodromy", "R", "P", "Phi", "period"))
    holds = same(M, lambda at: at.mp.expm(at(R) * at(T)))
    yield Claim(say("{}.", equal(call("exp", times(T, name("R"))), name("M"))), holds)
    if P is not None:
        holds = same(Phi, lambda at: at(P) * at.mp.expm(at(R) * at(t)), Times(probe, motion, Phi, end=T).inside)
        yield Claim(say("{}.", equal(name("P", None, t) * call("exp", name("R") * t), motion.label())), holds)


def _product(A: sp.ImmutableMatrix, count: int, at: Point) -> Any:
    result = at.mp.eye(A.rows)
    for n in range(count):
        result = at.moved(k, n)(A) * result
    return result


def _traces(M: Any, at: Point) -> Any:
    return at.mp.matrix([at.mp.fsum((M**n)[i, i] for i in range(M.rows)) for n in range(1, M.rows + 1)])


def _verdict_holds(probe: Probe, roots: Sequence[sp.Expr], stable: Any) -> bool:
    """At the probe's values, and along a line through them for each parameter of the condition."""
    symbols = sp.S(stable).free_symbols
    grid = [probe.parameters[0] | {x: sp.Rational(n, 4) + sp.Rational(1, 97)} for x in symbols for n in range(-24, 25)]
    margin, is_numeric = monodromy.circle_margin(roots), any(root.has(sp.Float) for root in roots)
    for at in (Point(values, 50) for values in (*probe.parameters, *grid)):
        try:
            size = max(abs(at(root)) for root in roots)
            if all(map(at, probe.facts.relations)) and at(sp.S(stable)) != bool(size < 1 - at.mp.mpf(margin)):
                return is_numeric and stable is False and size > 1 - _DOUBLE_ROOT_DOUBT
        except NoValue:
            continue
    return True


def _eigenvalues(M: sp.ImmutableMatrix, facts: Facts) -> tuple[sp.Expr, ...] | None:
    factors = monodromy.Spectrum(M, facts).factors if M.rows < 3 else []
    return monodromy.roots_of_groups([monodromy.group_of(f, Premises(facts)) for f in factors], facts) or None


def _exponent_needs(results: Results, facts: Facts, matrix: Any, seen: Seen) -> Iterator[Need]:
    """Any logarithm will do. One that is neither the principal one nor plainly wrong stays undecided."""
    M, R, T = results["monodromy"], results["R"], results["period"]
    failure = "Its exponential over one period is not the monodromy matrix."
    yield sized(matrix, R.shape)
    at = Point(facts.points(matrix.free_symbols | M.free_symbols | T.free_symbols, 1)[0], 200)

    def gap(count: int, is_rounded: bool) -> Any:
        """After some periods. Exact values must fit even the smallest multiplier, so they are compared by quotient."""
        theirs, right = at.mp.expm(count * at(matrix) * at(T)), at(M) ** count
        if is_rounded:
            return at.mp.norm(theirs - right) / at.mp.norm(right)
        return at.mp.norm(theirs * at.mp.expm(-count * at(R) * at(T)) - at.mp.eye(M.rows))

    is_principal = at.mp.norm(at(matrix) - at(R)) <= _ROUNDED * (1 + at.mp.norm(at(R)))
    if is_principal and seen.is_rounded:
        yield Need(matrix, R, failure)
        return
    if gap(1, False) < _EXACT and not matrix.free_symbols - M.free_symbols:
        return
    if not is_principal and min(gap(n, seen.is_rounded) for n in (1, 2)) < (_ROUNDED if seen.is_rounded else _EXACT):
        raise LookupError("another logarithm in decimals, or one for the double period")
    yield Need(matrix, R, failure)


def _root_needs(results: Results, matrix: Any, seen: Seen) -> Iterator[Need]:
    """Any root will do."""
    M, T = results["monodromy"], int(results["period"])
    yield sized(matrix, M.shape)
    if matrix.has(sp.log):
        raise LookupError("it may be the logarithm, for a factor e^(Rk)")
    yield Need(matrix**T, M, f"Its power {T} is not the monodromy matrix.")


def _factor_needs(results: Results, motion: Motion, facts: Facts, matrix: Any, seen: Seen) -> Iterator[Need]:
    """P belongs to the writer's R, so it is judged in full only beside the principal one."""
    P, theirs = results["P"], seen.coming("R")
    yield sized(matrix, P.shape)
    if coincide(matrix, P, motion, facts):
        return
    if matrix.has(t) and (theirs is None or not coincide(theirs, results["R"], motion, facts)):
        raise LookupError("it may belong to another R")
    yield Need(matrix, P, "Times e^(Rt), it does not give the transition matrix.")


def checkpoints(results: Results, facts: Facts, system: StateSpace, period: sp.Expr | None) -> Iterator[Checkpoint]:
    motion, M, T = Motion(system.A, system.time, sp.S.Zero), results["monodromy"], results["period"]
    yield Checkpoint("A", (f"A({motion.x})", "A"), system.A)
    if results["Phi"] is not None and not system.discrete and not pieces.switches(results["Phi"], t):
        yield from varying_checks.with_fundamental(motion, results["Phi"], facts)
    wrong_order = Mistake(
        "The factors are in the wrong order: later ones go left.", lambda seen: _reversed(motion, T, facts)
    )
    if M is not None:
        yield Checkpoint(
            "monodromy",
            ("M", f"Phi({T},0)", f"Phi({T})", "Phi(T,0)", "Phi(T)", "monodromy matrix"),
            M,
            rules=(lambda seen: None if seen.written("Phi") is None else simplified(motion.at(seen["Phi"], T)),),
            mistakes=(wrong_order,),
            spellings=(_OWN_LETTER,),
            advice="Its determinant must be the exponential of the integral of tr A over one period.",
        )
    roots = results["multipliers"]
    yield Checkpoint(
        "multipliers",
        ("multipliers", "mu", "rho", "Floquet multipliers", "characteristic multipliers"),
        roots,
        compare="multiset",
        items=("mu", "rho"),
        rules=(lambda seen: _eigenvalues(seen["monodromy"], facts),),
        mistakes=(
            Mistake(
                "These are the Floquet exponents. The multipliers are their exponentials over one period.",
                undo=lambda values: tuple(sp.exp(value * T) for value in values),
            ),
        ),
        advice="Their product must be det M, and their sum tr M.",
    )
    if 0 not in roots:
        yield _exponents(roots, T)
    yield from _factors(results, facts, motion)
    yield from _conclusions(results)


def _exponents(roots: tuple[sp.Expr, ...], T: sp.Expr) -> Checkpoint:
    """Many books call these mu, and the multipliers rho. Any branch of the logarithm will do."""

    def needs(values: Any, seen: Seen) -> Iterator[Need]:
        for value in values:
            yield Need(sp.exp(value * T), roots, "Its exponential over one period is no multiplier.", among=True)
        if len(values) == len(roots):
            yield Need(sp.exp(sp.Add(*values) * T), sp.Mul(*roots), "Each multiplier must have one of its own.")

    renaming = (r"([Ee]xponents?\b(?:(?!multiplier)[^;])*?)(?<![A-Za-z])(?:\\?mu|μ)(?![a-z])", r"\1nu")
    return Checkpoint(
        "exponents",
        ("exponents", "nu", "Floquet exponents", "characteristic exponents"),
        tuple(sp.log(root) / T for root in roots),
        compare="multiset",
        items=("nu",),
        needs=needs,
        spellings=(renaming,) * len(roots),
    )


def _factors(results: Results, facts: Facts, motion: Motion) -> Iterator[Checkpoint]:
    R, P, discrete = results["R"], results["P"], motion.time.discrete
    if R is not None:
        undivided = Mistake("The logarithm was not divided by the period.", lambda seen: R * results["period"])
        needs = partial(_root_needs, results) if discrete else partial(_exponent_needs, results, facts)
        yield Checkpoint("R", ("R",), R, needs=needs, mistakes=() if discrete else (undivided,))
    if P is not None and discrete:
        yield Checkpoint("P", ("P(k)",), None, others=("undecided",))
    elif P is not None:
        yield Checkpoint("P", ("P(t)", "P"), P, needs=partial(_factor_needs, results, motion, facts))


def _conclusions(results: Results) -> Iterator[Checkpoint]:
    phrases = [(rf"\bnot {_DECAYING}", "no"), (rf"\b{_DECAYING}(?![\s}}]*(?:[:=]|for|if|when))", "yes")]
    bounded = monodromy.stays_bounded(results["monodromy"], results["multipliers"])
    if bounded is not None:
        yield Checkpoint("bounded", ("bounded:",), bounded, advice="Look at the multipliers on and outside the circle.")
        phrases += [
            (r"(?<!not )\bunstable\b", "no; bounded = no"),
            (r"(?<!not )\bmarginally stable\b", "no; bounded = yes"),
        ]
    yield Checkpoint(
        "stable",
        ("asymptotically stable:", "exponentially stable:"),
        results["stable"],
        phrases=tuple(phrases),
        advice="Compare the multipliers with the unit circle. The eigenvalues of A at fixed times do not decide it.",
    )


def _reversed(motion: Motion, T: sp.Expr, facts: Facts) -> Any:
    """The product of the samples, or of the constant pieces, with the earliest on the left."""
    if motion.time.discrete:
        return simplified(sp.prod([motion.at(motion.A, n) for n in range(int(T))]))
    found = pieces.pieces(pieces.unrolled(motion.A, t, T), motion.time, sp.S.Zero, Premises(facts), T)
    if len(found) < 2 or any(A.has(t) for _, A in found):
        return None
    spans = zip(found, pieces.ends(found, T), strict=True)
    factors = [motion.at(transition_matrix(A, motion.time, facts), end - begin) for (begin, A), end in spans]
    return simplified(sp.prod(factors))
