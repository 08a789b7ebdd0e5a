"""The check of a verdict on stability against the poles in numbers, and its checkpoints."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.internal import unforced
from symctrl.algebra.digits import numeric_roots
from symctrl.algebra.facts import Facts, Values
from symctrl.algebra.field import Field
from symctrl.algebra.linear.eigenvalues import polynomial_roots
from symctrl.algebra.models.transfer import response_at, transfer_matrix, with_outputs
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.symbols import s
from symctrl.algebra.systems import Equations, StateSpace, System, Transfer, symbols_in
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.probe import Probe
from symctrl.tasks.stability import verdicts
from symctrl.tasks.stability.polynomial import coefficients_of
from symctrl.tasks.stability.routh_checks import opened, sample_places
from symctrl.tasks.stability.verdicts import said, said_where, verdict

_NEAR = 18  # a function is looked at this many digits away from a root
_BIBO = r"(?:(?:BIBO|externally|input[- ]output|bounded[- ]input[, -]+bounded[- ]output)[- ]+{0}|bibo{1})"


def without_delays(system: System) -> System:
    if not isinstance(system, Transfer) or not system.G.has(sp.exp):
        return system

    def undelayed(entry: sp.Expr) -> sp.Expr:
        delays = (f for f in sp.Mul.make_args(entry) if isinstance(f, sp.exp) and not (f.exp / s).has(s))
        return (
            entry
            if not (own := list(delays))
            else sp.Mul(*(f for f in sp.Mul.make_args(entry) if f not in own), evaluate=False)
        )

    return replace(system, G=sp.ImmutableMatrix(*system.G.shape, list(map(undelayed, system.G))))


def driven(system: System) -> System | None:
    """The system with its outputs, or None if it has no input."""
    if isinstance(system, StateSpace):
        return None if system.B is None else with_outputs(system)
    return None if isinstance(system, Equations) and not system.inputs else system


def _unsafe_roots(coefficients: list[sp.Expr], discrete: bool) -> tuple[list[tuple[Any, int, bool]], int]:
    """Those that are not stable, each with its multiplicity and whether it is on the boundary; and the digits."""
    field = Field(coefficients)
    parts = field.ring(s).from_list([field.element(c) for c in coefficients]).sqf_list()[1]
    at = Point({}, 60 + 2 * (_NEAR + 3) * max((count for _, count in parts), default=1))
    found = []
    for part, count in parts:
        for root in numeric_roots([at(field.expr(c)) for c in part.to_dense()], at.digits):
            margin = abs(root) - 1 if discrete else root.real / (abs(root) or 1)
            found += [(root, count, margin < 1e-50)] * (margin > -1e-50)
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
    kind = "unstable" if grows else "marginal" if roots else "asymptotic"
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


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    system = without_delays(system)
    free, symbols = unforced(system, probe.facts), symbols_in(system) - {system.time.frequency}
    coefficients, internal, external = coefficients_of(free, probe.facts), [], []
    for values in _samples(probe, results, symbols):
        at = Point(values, 100)
        try:
            if not all(map(at, probe.facts.relations)) or not at(coefficients[0]):
                continue
            [at(c) for c in coefficients]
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


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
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
        yield from [
            Checkpoint("eigenvalues", ("roots", "lambda", str(x)), roots, "multiset", items=("lambda", str(x), "p"))
        ] * bool(roots)
    if forced is not None:
        G = transfer_matrix(forced, facts)
        value = sp.ImmutableMatrix(*G.shape, [entry.cancelled.expr for entry in G.entries])
        yield Checkpoint("G", (f"G({x})", f"H({x})", f"g({x})"), value[0, 0] if G.is_scalar else value)
        if G.is_scalar:
            kept, every = (
                polynomial_roots(G.field.to_polynomial(one.bottom), x, facts)
                for one in (G.entries[0].cancelled, G.entries[0])
            )
            yield from [Checkpoint("poles", ("poles", "pole"), kept or every, "multiset", others=(every,))] * bool(
                every
            )
    yield from conclusions(results, repeated=any(f.multiplicity > 1 for f in motion.factors))


def conclusions(results: Results, repeated: bool = False, varying: bool = False) -> Iterator[Checkpoint]:
    asymptotic, marginal, unstable, bibo = (results[key] for key in ("asymptotic", "marginal", "unstable", "bibo"))

    def when(holds: bool, description: str, claim: bool = True) -> list[Mistake]:
        return [Mistake(description, lambda seen: claim)] * holds

    blocks = "A repeated root on the boundary is decided by its Jordan blocks, not by its multiplicity alone."
    hidden = "A mode that cancels in the transfer function still counts for internal stability."
    frozen = when(varying, "The eigenvalues of a time-varying matrix say nothing about stability. Look at its Φ.")
    ends = Mistake("The ends do not belong to the range: there, a root lies on the boundary.", undo=opened)
    yield Checkpoint("kind", ("kind",), None, others=("undecided",))
    yield verdict(
        "bibo",
        bibo,
        (
            *said_where(_BIBO.format("stable", r"\b(?![- ]+\w*stable)")),
            *said(_BIBO.format("unstable", "(?!)"), "no", "yes"),
        ),
        *when(marginal is True, "A pole on the boundary is not stable enough: an input can excite it without bound."),
        *when(asymptotic is False, "Only the poles that remain after cancelling count here.", claim=False),
        ends,
        spellings=(
            verdicts.CONDITION_LAST,
            verdicts.SUPPOSED,
            (r"\b(?:[GH]\([sz]\)|(?i:the transfer function)) is (not )?((?:un)?stable)", r"it is \1BIBO \2"),
        ),
        advice="Cancel all common factors of the transfer function, and look at the poles that remain.",
    )
    yield verdict(
        "asymptotic",
        asymptotic,
        said_where(verdicts.ASYMPTOTIC),
        *frozen,
        *when(bibo is True, hidden),
        *when(marginal is True, "A mode on the boundary does not die out."),
        ends,
    )
    yield verdict("marginal", marginal, said_where(verdicts.MARGINAL), *frozen, *when(repeated, blocks), partly=True)
    yield verdict(
        "unstable",
        unstable,
        said_where(verdicts.UNSTABLE),
        *frozen,
        *when(repeated and marginal is True, blocks),
        partly=True,
    )
    bounded = None if marginal is None else _either(asymptotic, marginal)
    yield verdict("lyapunov", bounded, said_where(verdicts.LYAPUNOV), *frozen, *when(repeated, blocks))
    # A plain "stable" can mean any of three things, and is judged only where they agree.
    plain = None if marginal in (True, None) or (asymptotic is False and bibo is True) else asymptotic
    others: dict[str, Any] = {"others": (bounded,)} if not isinstance(plain, (bool, type(None))) else {}
    yield verdict("stability", plain, said_where(verdicts.STABLE), *frozen, ends, **others)


def _either(first: Any, second: Any) -> Any:
    both = sp.Or(first, second)
    return bool(both) if both in (sp.true, sp.false) else both
