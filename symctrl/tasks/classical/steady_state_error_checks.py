"""The check of a steady-state error by limits in numbers, and its checkpoints."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.stability import instability
from symctrl.algebra.digits import numeric_roots
from symctrl.algebra.facts import Facts
from symctrl.algebra.loops.steady import CONSTANTS, behaviour_at_rest, signs_at_rest
from symctrl.algebra.models.transfer import response_at
from symctrl.algebra.numeric import Point
from symctrl.algebra.rational import polynomial_from, read_ratio
from symctrl.algebra.samples import Values
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.classical.closed_loop import routh_checkpoints
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.spellings import at_infinity, free_names, function_names
from symctrl.tasks.stability.root_checks import located_roots

_NEAR, _NEARER = 30, 45  # distances from a place, as negative powers of ten
_ORDER_WITH_DELAY = 8


class _Limits:
    """The loop in numbers, straight from the system as it was given."""

    def __init__(self, system: System, results: Results, values: Values) -> None:
        self.x, self.discrete, self.results = system.time.frequency, system.discrete, results
        order = len(results["closed"]) if results["closed"] else _ORDER_WITH_DELAY
        self.at = Point(values, 160 + 2 * _NEARER * order)  # each power of the distance costs its digits
        self.G = response_at(system)

    def S(self, at: Point) -> Any:
        G = self.G(at)
        return at.mp.inverse(at.mp.eye(G.rows) + G)

    def E(self, at: Point) -> Any:
        return self.S(at) * at(self.results["R"])

    def of(self, function: Callable[[Point], Any], power: int, place: Any = None) -> list[Any]:
        """The limit of each entry times a power of the distance from a place; None where it grows."""
        place = int(self.discrete) if place is None else place
        steps = [self.at.mp.mpf(10) ** -exponent for exponent in (_NEAR, _NEARER)]
        near, nearer = (function(self.at.moved(self.x, place + h)) * h**power for h in steps)
        return list(map(_limit, near, nearer))

    def match(self, stated: Any, found: list[Any], scale: sp.Expr = sp.S.One) -> bool:
        def agrees(entry: sp.Expr, limit: Any) -> bool:
            if limit is None:
                return entry is sp.oo
            return entry.is_finite is not False and abs(self.at(entry * scale) - limit) <= 1e-20 * abs(limit)

        entries = list(stated) if isinstance(stated, sp.MatrixBase) else [sp.S(stated)]
        return all(agrees(entry, limit) for entry, limit in zip(entries, found, strict=True))

    def _moving_poles(self) -> Iterator[Any]:
        """Those of the reference that are not at rest."""
        for entry in filter(None, self.results["R"]):
            for factor in read_ratio(entry, self.x, Facts()).cancelled.factors:
                if factor.expr != self.x - int(self.discrete):
                    coefficients = [self.at(c) for c in factor.coefficients]
                    yield from numeric_roots(coefficients, self.at.digits)

    def error(self) -> list[Any] | None:
        """Also by the other poles of the reference: None if one of them keeps the error oscillating."""
        limits, oscillating = self.of(self.E, 1), set()
        for root in self._moving_poles():
            growth = instability(root, self.discrete)
            for n, residue in enumerate(self.of(self.E, 1, root) if growth > -1e-50 else ()):
                if residue is None or (residue and growth > 1e-50):
                    limits[n] = None
                elif residue:
                    oscillating.add(n)
        return None if any(limits[n] is not None for n in oscillating) else limits


def _limit(near: Any, nearer: Any) -> Any:
    """From the values at two distances; None where they grow."""
    if abs(nearer) <= 1e-10 * abs(near) or abs(nearer) < 1e-100:
        return 0
    return None if abs(nearer) > 1e10 * abs(near) else nearer


def verify(probe: Probe, results: Results, system: System, r: Any, T: Any) -> Iterator[Claim]:
    x, closed, kind = system.time.frequency, results["closed"], results["type"]
    samples = [_Limits(system, results, values) for values in probe.parameters[:2]]
    if closed is not None:
        counts = [located_roots(closed, values, system.discrete) for values in probe.parameters]
        holds = all(found is None or (found[:2] == (0, 0)) == results["is_stable"] for found in counts)
        holds &= probe.same(results["S"], samples[0].S)
        yield Claim(say("The closed-loop poles, worked out in numbers, lie where the test says."), holds)
    holds = all(
        one.match(results[key], one.of(one.G, n), results["period"] ** n)
        for n, key in enumerate(CONSTANTS)
        for one in samples
    )
    for one in samples:
        limits = one.of(one.S, -int(kind)) if kind == int(kind) >= 0 else []
        holds &= any(limit != 0 for limit in limits) and (None not in limits or (not kind and not results["is_stable"]))
    yield Claim(
        say("Close to {}, {} has this type and these constants.", equal(x, int(system.discrete)), name("G")), holds
    )
    if not results["is_stable"]:
        yield Claim(say("No error is claimed for the unstable loop."), results["error"] is None)
        return
    errors = [(one, one.error()) for one in samples]
    stated = results["error"]
    holds = all(
        stated is None if found is None else stated is not None and one.match(stated, found) for one, found in errors
    )
    yield Claim(
        say("Close to each pole of the reference, {} behaves as this error requires.", name("E", None, x)), holds
    )


def checkpoints(results: Results, facts: Facts, system: System, r: Any, T: Any) -> Iterator[Checkpoint]:
    time, closed = system.time, results["closed"]
    x, G, R = time.frequency, results["open"], results["R"]
    if names := function_names(["G", "L"], x, system):
        yield Checkpoint("G", names, scalar_if_single(G), is_block=True)
    if not any(
        isinstance(signal, sp.Expr) and signal.has(sp.Heaviside, sp.Piecewise, sp.DiracDelta, sp.KroneckerDelta)
        for signal in r or ()
    ):
        yield Checkpoint("R", (f"R({x})", *free_names(["R"], system)), scalar_if_single(R), is_block=True)
        yield Checkpoint(
            "E", (f"E({x})", *free_names(["E"], system)), scalar_if_single(results["S"] * R), is_block=True
        )
    if closed is not None and len(closed) > 1:
        p = polynomial_from(list(closed), x)
        yield Checkpoint("charpoly", (f"chi({x})", *function_names(["p", "Delta"], x, system)), p, compare="scaled")
        if not time.discrete and 3 < len(closed) < 9:
            yield from routh_checkpoints(closed)
        if not p.free_symbols - {x}:
            yield Checkpoint("stable", ("stable",), results["is_stable"])
    yield from _of_open_loop(results, system, facts)
    yield replace(_error_checkpoint(results, system, facts), spellings=((r"(?<=\d)\s*\\?%", "/100"),))
    if len(R) == 1 and results["is_stable"]:
        yield from _table_of_errors(results, -behaviour_at_rest(R[0], time)[0] - 1)


def _of_open_loop(results: Results, system: System, facts: Facts) -> Iterator[Checkpoint]:
    """The results say `oo` for either sign, and a writer may give the sign."""
    time, x, G = system.time, system.time.frequency, results["open"]
    yield Checkpoint(
        "type",
        ("type", "system type"),
        results["type"],
        phrases=((r"\btype[- ](\d)\b(?!\s*[=.]\s*\d)(?: system)?", r"\1"),),
        mistakes=(
            Mistake("The type counts the integrators, not all the poles.", lambda seen: sp.degree(sp.denom(G[0]), x)),
        ),
    )
    for order, key in enumerate(CONSTANTS):
        value = results[key]
        slip = Mistake(
            "The factors of G must be taken at the point too, not only the gain ahead of them.",
            lambda seen: sp.LC(sp.numer(G[0]), x),
        )
        yield Checkpoint(
            key,
            (results["letters"][order], f"k_{key[1]}"),
            value,
            others=(-sp.oo,) * (value == sp.oo and -1 in signs_at_rest(G[0], system.time, facts)),
            mistakes=(slip,),
            advice=f"Multiply G by {(x - int(time.discrete)) ** order}, cancel, and put in {x} = {int(time.discrete)}.",
        )


def _by_table(order: int, seen: Seen | Results, one: int | None = None) -> sp.Expr:
    """The error for a reference of size 1. `one` is what is added to the constant."""
    below = seen[CONSTANTS[order]] + (int(not order) if one is None else one)
    return sp.oo if below == 0 else 1 / below


def _table_of_errors(results: Results, asked: int) -> Iterator[Checkpoint]:
    """People list the errors for all three references, and call each of them e_ss."""
    for order, word in enumerate(("step", "ramp", "parabola")):
        said = rf"(?i:(?:for\s+)?(?:an?\s+|the\s+)?(?:unit[- ])?{word[:7]}\w*(?:\s+input)?)\s*[,:]?\s*e_?\{{?ss\}}?\s*="
        value = _by_table(order, results)
        yield Checkpoint(
            f"e_{word}",
            (f"e_{word}", *at_infinity(f"e_{word}")),
            value,
            rules=(partial(_by_table, order),),
            spellings=((said, f"e_{word} ="),) * (order != asked),
            is_loose=True,
        )


def _error_checkpoint(results: Results, system: System, facts: Facts) -> Checkpoint:
    names = ("e_ss", "error", "steady-state error", "steady state error", *at_infinity("e"))
    error, R = results["error"], results["R"]
    others: tuple[Any, ...] = () if results["is_stable"] else (sp.oo,)  # "it grows without bound"
    if error == sp.oo and -1 in signs_at_rest(results["S"][0] * R[0], system.time, facts):
        others = (-sp.oo,)
    phrases = (
        (r"\berror (?:is infinite|is unbounded|grows without bound)\s*(?=[.;]|$)", "oo"),
        (r"\bno steady[- ]state error\s*(?=[.;]|$)", "0" if results["is_stable"] else "none"),
        (r"\berror (?:does not exist|is undefined)\s*(?=[.;]|$)", "none"),
    )
    order, (top, bottom) = behaviour_at_rest(R[0], system.time)
    order = -order - 1
    if len(R) > 1 or not 0 <= order < len(CONSTANTS):
        return Checkpoint("error", names, error, others=others, phrases=phrases)
    size = top / bottom / results["period"] ** order

    def by_table(seen: Seen, one: int | None = None) -> Any:
        unit = _by_table(order, seen, one)
        return unit if unit is sp.oo else size * unit

    mistakes = (
        Mistake("The loop is not stable, so the table of errors does not apply.", by_table)
        if not results["is_stable"]
        else Mistake(
            "A step has the error 1/(1 + Kp); the ramp and the parabola have no 1 +.",
            lambda seen: by_table(seen, int(bool(order))),
        ),
        Mistake(
            "The size of the reference is left out; the parabola of size 1 is t²/2.", lambda seen: by_table(seen) / size
        ),
    )
    advice = "Test the closed loop's stability, then take the limit for R/(1 + G)."
    return Checkpoint(
        "error",
        names,
        error,
        rules=(by_table,) * results["is_stable"],
        others=others,
        mistakes=mistakes,
        advice=advice,
        phrases=phrases,
    )
