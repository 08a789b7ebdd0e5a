"""The check of a verdict on stability against the poles in numbers, and its checkpoints."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.bibo import driven, without_delays
from symctrl.algebra.criteria.internal import unforced
from symctrl.algebra.criteria.stability import instability
from symctrl.algebra.digits import numeric_roots
from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.eigenvalues import polynomial_roots
from symctrl.algebra.models.transfer import response_at, transfer_matrix
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.samples import Values
from symctrl.algebra.systems import Equations, StateSpace, System
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.probe import Probe
from symctrl.tasks.stability import varying_stability_checks
from symctrl.tasks.stability.polynomial import coefficients_of
from symctrl.tasks.stability.root_checks import sample_places, square_free_parts
from symctrl.tasks.stability.verdict_checkpoints import conclusions

_NEAR = 18  # a function is looked at this many digits away from a root
_NOISE = 1e-50  # a root this near the boundary lies on it


def _unsafe_roots(coefficients: list[sp.Expr], discrete: bool) -> tuple[list[tuple[Any, int, bool]], int]:
    """Those that are not stable, each with its multiplicity and whether it is on the boundary; and the digits."""
    parts = square_free_parts(coefficients)
    at = Point({}, 60 + 2 * (_NEAR + 3) * max((count for _, count in parts), default=1))
    found = []
    for part, count in parts:
        for root in numeric_roots(list(map(at, part)), at.digits):
            margin = instability(root, discrete)
            if margin > -_NOISE:
                found.append((root, count, margin < _NOISE))
    return found, at.digits


def _order(function: Callable[[Point], Any], at: Point, x: sp.Symbol, root: Any) -> int:
    """Of a pole, from how the function grows on the way to it."""
    sizes = [max(map(abs, function(at.moved(x, root + at.mp.mpf(10) ** -n)))) for n in (_NEAR, _NEAR + 3)]
    return 0 if sizes[0] < 1e-25 else int(at.mp.nint(at.mp.log10(sizes[1] / sizes[0]) / 3))


def _in_numbers(system: System, free: Any, coefficients: list[sp.Expr], values: Values) -> tuple[str, bool | None]:
    roots, digits = _unsafe_roots([c.xreplace(values) for c in coefficients], system.discrete)
    at, x, forced = Point(values, digits), system.time.frequency, driven(system)

    def resolvent(point: Point) -> Any:
        matrix = point(free.P) if isinstance(free, Equations) else point(x) * point.mp.eye(free.A.rows) - point(free.A)
        return point.mp.inverse(matrix)

    grows = any(not on for _, _, on in roots) or any(
        n > 1 and _order(resolvent, at, x, root) > 1 for root, n, _ in roots
    )
    kind = "asymptotic"
    if roots:
        kind = "unstable" if grows else "marginal"
    if forced is None:
        return kind, None
    G = response_at(forced)
    bibo = all(_order(G, at, x, root) < 1 for root, _, _ in roots)
    if bibo and not system.discrete and not isinstance(system, StateSpace):
        bibo = _order(lambda point: G(point.moved(x, 1 / point(x))), at, x, 0) < 1
    return kind, bibo


def _label(kind: Any, at: Point) -> Any:
    return kind if isinstance(kind, str) else next(str(name) for name, holds in kind.args if at(holds))


def _samples(probe: Probe, results: Results, symbols: set[sp.Symbol]) -> list[Values]:
    """Also in each case, and at each single value that a condition names."""
    conditions = [results[key] for key in ("asymptotic", "bibo") if getattr(results[key], "free_symbols", None)]
    places = list(probe.parameters)
    for condition in conditions:
        places += [places[0] | values for values in sample_places(probe, condition, condition.free_symbols)]
    for facts, substitution in results["samples"]():
        for values in facts.points(symbols - set(substitution), 1):
            places.append(values | {x: value.xreplace(values) for x, value in substitution.items()})
    return list({tuple(sorted(values.items(), key=str)): values for values in places}.values())


def _constant_claims(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    system = without_delays(system)
    free, symbols = unforced(system, probe.facts), symbols_in(system) - {system.time.frequency}
    coefficients, internal, external = coefficients_of(free, probe.facts), [], []
    for values in _samples(probe, results, symbols):
        at = Point(values, 100)
        try:
            if not all(map(at, probe.facts.relations)) or not at(coefficients[0]):
                continue
            at(sp.Matrix(coefficients))  # each must have a value there
            kind, bibo = _in_numbers(system, free, coefficients, values)
        except (NoValue, ZeroDivisionError):
            continue
        named = results["kind"] is None or _label(results["kind"], at) == kind
        internal.append(named and at(sp.S(results["asymptotic"])) == (kind == "asymptotic"))
        external.append(bibo is None or at(sp.S(results["bibo"])) == bibo)
    how = "at sample values of the parameters" if symbols else "in numbers"
    yield Claim(say(f"The modes, worked out {how}, behave as stated."), bool(internal) and all(internal))
    if driven(system) is not None:
        yield Claim(say("So does the transfer function near each mode that does not die out."), all(external))


def _constant_checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    system, x, motion = without_delays(system), system.time.frequency, results["motion"]()
    forced = driven(system)
    if isinstance(system, StateSpace):
        for one in characteristic_checkpoints(system.A, x, facts):
            yield replace(one, names=tuple(name for name in one.names if name != "poles" or forced is None))
        yield from (Checkpoint(key, (key,), matrix) for key, matrix in system.matrices.items() if key != "A")
    else:
        poly = motion.field.to_polynomial(motion.poly)
        yield Checkpoint("charpoly", (f"p({x})", f"D({x})", f"Delta({x})", f"chi({x})"), poly, compare="scaled")
        roots = polynomial_roots(poly, x, facts)
        if roots:
            stems = ("lambda", str(x))
            yield Checkpoint("eigenvalues", ("roots", *stems), roots, "multiset", items=(*stems, "p"))
    if forced is not None:
        G = transfer_matrix(forced, facts)
        value = sp.ImmutableMatrix(*G.shape, [entry.cancelled.expr for entry in G.entries])
        yield Checkpoint("G", (f"G({x})", f"H({x})", f"g({x})"), value[0, 0] if G.is_scalar else value)
        if G.is_scalar:
            kept, every = (
                polynomial_roots(G.field.to_polynomial(one.bottom), x, facts)
                for one in (G.entries[0].cancelled, G.entries[0])
            )
            if every:
                yield Checkpoint("poles", ("poles", "pole"), kept or every, "multiset", others=(every,))
    yield from conclusions(results, repeated=any(f.multiplicity > 1 for f in motion.factors))


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    claims = varying_stability_checks.verify if "transition" in results else _constant_claims
    return claims(probe, results, system)


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    listed = varying_stability_checks.checkpoints if "transition" in results else _constant_checkpoints
    return listed(results, facts, system)
