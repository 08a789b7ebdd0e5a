"""What makes an optimal regulator right, and what a person writes down, beyond what it shares with the filter."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.symbols import k, t
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.design import lqr_tracking
from symctrl.tasks.design import riccati_checks as checks
from symctrl.tasks.design.control_law_checks import with_law
from symctrl.tasks.design.lqr_finite import Finite
from symctrl.tasks.design.riccati_checks import agree, best_gain, gain_from, riccati_sides
from symctrl.tasks.design.riccati_formulas import turned
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure.premise_checks import premise_checkpoints
from symctrl.tasks.structure.side import CONTROL


def verify(probe: Probe, results: Results, **givens: Any) -> Iterator[Claim]:
    found, P, x0, tracked = results["found"], results["P"], results["x0"], results["tracking"]
    if isinstance(found, Finite):
        places = [{t: found.start + (found.end - found.start) * sp.Rational(n, 101)} for n in (37, 89)]
        yield from (
            _recursion_claims(probe, found, P, results["K"])
            if found.gains
            else _backward_claims(probe, found, P, results["K"], places)
        )
        if tracked is not None:
            yield lqr_tracking.finite_claim(probe, found, tracked, results["feedforward"], places)
    else:
        yield from checks.claims(probe, found, P, results["K"], results["poles"])
        if tracked is not None:
            yield lqr_tracking.stationary_claim(probe, found, tracked, results["feedforward"])
    if results["cost"] is not None:
        tolerance, first = 1e-13 * P.has(sp.Float), found.start if isinstance(found, Finite) else 0
        start = [{givens["system"].time.variable: first}]
        holds = agree(probe, lambda at: (at(x0).T * at(P) * at(x0))[0], results["cost"], tolerance, start)
        holds = holds and agree(probe, lambda at: at(P) * at(x0), results["costate"], tolerance, start)
        cost = turned(name("x_0")) * name("P") * name("x_0")
        yield Claim(say("The cost is {}, and the costate starts at {}.", cost, name("P") * name("x_0")), holds)


def _backward_claims(probe: Probe, finite: Finite, P: Any, K: Any, places: Any) -> Iterator[Claim]:
    equation, tolerance = finite.equation, 1e-12 * P.has(sp.Float)
    shift = sp.eye(P.rows)  # so that a tolerance has something to be relative to

    def left(at: Point) -> Any:
        return at.derivative(P, t) + riccati_sides(equation, at(P), at)[0] + at(shift)

    holds = agree(probe, left, lambda at: riccati_sides(equation, at(P), at)[1] + at(shift), tolerance, places)
    yield Claim(say("{} solves the Riccati differential equation.", name("P", None, t)), holds)
    ends = agree(probe, P + shift, finite.S + shift, tolerance, [{t: finite.end}])
    yield Claim(say("{}.", equal(name("P", None, finite.end), name("S"))), ends)
    follows = agree(probe, lambda at: best_gain(equation, at(P), at), K, tolerance, places)
    yield Claim(say("{} is the gain that belongs to it.", name("K", None, t)), follows)


def _recursion_claims(probe: Probe, finite: Finite, P: Any, K: Any) -> Iterator[Claim]:
    equation, count = finite.equation, len(finite.gains)
    places = [{k: index} for index in sorted({*range(min(count, 3)), *range(max(count - 3, 0), count), count // 2})]

    def later(at: Point) -> Any:
        return at.moved(k, at.values[k] + 1)(P)

    def earlier(at: Point) -> Any:
        linear, quadratic = riccati_sides(equation, later(at), at)
        return linear - quadratic

    holds = probe.same(earlier, P, places) and probe.same(P, finite.S, [{k: count}])
    yield Claim(say("{} ends at {}, and obeys the Riccati recursion.", name("P"), name("S")), holds)
    follows = probe.same(lambda at: best_gain(equation, later(at), at), K, places)
    yield Claim(say("{} is the gain that belongs to it.", name("K")), follows)


def checkpoints(
    results: Results, facts: Facts, system: System, Q: Any, R: Any, S: Any, **_: Any
) -> Iterator[Checkpoint]:
    found, model, x0 = results["found"], results["model"], results["x0"]
    equation = found.equation if isinstance(found, Finite) else found.letters.equation
    yield from checks.given_checkpoints(system, model, equation, {"Q": Q, "R": R}, facts)
    if not isinstance(found, Finite):
        yield from (with_law(one) if one.key == "K" else one for one in checks.checkpoints(found, system, model))
        yield from premise_checkpoints(model, CONTROL, facts) if isinstance(system, StateSpace) else ()
    else:
        yield Checkpoint("S", ("S",), found.S, others=(S,) if isinstance(S, sp.MatrixBase) else ())
        yield from _sample_checkpoints(found) if found.gains else _function_checkpoints(found)
    if results["cost"] is not None:
        start = found.first if isinstance(found, Finite) else None

        def cost(seen: Seen) -> Any:
            return (x0.T * (start or as_matrix(seen["P"])) * x0)[0]

        half = Mistake("The cost has no factor 1/2 here: it is x0^T P x0.", lambda seen: results["cost"] / 2)
        first = found.start if isinstance(found, Finite) else 0
        yield Checkpoint("x0", ("x0", f"x({first})"), x0)
        yield Checkpoint("cost", ("J", "cost", "J_min", "J_opt"), results["cost"], rules=(cost,), mistakes=(half,))
        yield Checkpoint("costate", (f"lambda({first})",), results["costate"], others=(2 * results["costate"],))
    tracked = results["tracking"]
    if tracked is not None and tracked.inputs:
        yield from (Checkpoint(f"v{n}", (f"v[{n}]",), value) for n, value in enumerate(tracked.inputs))
    elif tracked is not None:
        yield Checkpoint("feedforward", ("v", "v(t)"), results["feedforward"])


def _function_checkpoints(finite: Finite) -> Iterator[Checkpoint]:
    forward = Mistake(
        "Time runs the wrong way: the equation is solved backward, from P = S at the end.",
        lambda seen: finite.P.xreplace({t: finite.start + finite.end - t}),
    )
    names = ("P(t)", "P", *["p(t)"] * (finite.P.rows == 1))
    yield Checkpoint("P", names, finite.P, mistakes=(forward,), advice="Check that it equals S at the end.")
    gain = Checkpoint(
        "K",
        ("K(t)", "K"),
        finite.K,
        rules=(lambda seen: gain_from(finite.equation, seen["P"]),),
        mistakes=(Mistake("The sign is reversed: the convention is u = -K x.", undo=lambda gain: -gain),),
    )
    yield with_law(gain)


def _sample_checkpoints(finite: Finite) -> Iterator[Checkpoint]:
    count = len(finite.gains)
    for index in reversed(range(count + 1)):
        cost = Checkpoint(f"P{index}", (f"P[{index}]",), finite.costs[index])
        if index == count:
            yield cost
            continue
        stage = finite.equation.at(k, index)
        A, B, Q, _, N = stage.matrices

        def gain(seen: Seen, index: int = index, stage: Any = stage) -> Any:
            return gain_from(stage, seen[f"P{index + 1}"])

        def earlier(seen: Seen, index: int = index, matrices: Any = (A, B, Q, N)) -> Any:
            (A, B, Q, N), K = matrices, as_matrix(seen[f"K{index}"])
            return Q + A.T * as_matrix(seen[f"P{index + 1}"]) * (A - B * K) - N * K

        def too_early(seen: Seen, index: int = index, stage: Any = stage) -> Any:
            return gain_from(stage, finite.costs[index])

        early = Mistake("The gain at k needs P at k + 1.", too_early)
        is_near = count - index <= 8  # following a slip through a long horizon would take too long
        yield Checkpoint(f"K{index}", (f"K[{index}]",), finite.gains[index], rules=(gain,) * is_near, mistakes=(early,))
        yield replace(cost, rules=(earlier,) * is_near)
