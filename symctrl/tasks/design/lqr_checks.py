"""What makes an optimal regulator right, and what a person writes down, beyond what it shares with the filter."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.samples import Values
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.symbols import k, t
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.design import riccati_checks as checks
from symctrl.tasks.design.control_law_checks import with_law
from symctrl.tasks.design.gain_checks import sign_mistake
from symctrl.tasks.design.lqr_finite import Finite
from symctrl.tasks.design.lqr_tracking import Tracking
from symctrl.tasks.design.riccati_checks import best_gain, gain_from, riccati_sides
from symctrl.tasks.design.riccati_letter_checks import also_called, taken_for_gain
from symctrl.tasks.design.riccati_stationary import Optimal
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure.matrix_display import transpose
from symctrl.tasks.structure.numeric_checks import to_digits
from symctrl.tasks.structure.rank_test_checks import rank_test_checkpoints
from symctrl.tasks.structure.side import CONTROL

_HALF_COST = "This is the value for a cost with the factor 1/2, as some books have it. The cost here has none."
_MOST_FOLLOWED = 8  # steps through which a slip is followed; more would take too long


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
            yield _tracking_claim(probe, found, tracked, results["feedforward"], places)
    else:
        yield from checks.claims(probe, found, P, results["K"], results["poles"])
        if tracked is not None:
            yield _settling_claim(probe, found, tracked, results["feedforward"])
    if results["cost"] is not None:
        own = to_digits(probe, 13, P.has(sp.Float))
        start = [{givens["system"].time.variable: found.start if isinstance(found, Finite) else 0}]
        holds = own.same(lambda at: (at(x0).T * at(P) * at(x0))[0], results["cost"], start)
        holds = holds and own.same(lambda at: at(P) * at(x0), results["costate"], start)
        cost = transpose(name("x_0")) * name("P") * name("x_0")
        yield Claim(say("The cost is {}, and the costate starts at {}.", cost, name("P") * name("x_0")), holds)


def _backward_claims(
    probe: Probe, finite: Finite, P: sp.MatrixBase, K: sp.MatrixBase, places: list[Values]
) -> Iterator[Claim]:
    equation, probe = finite.equation, to_digits(probe, 12, P.has(sp.Float))
    shift = sp.eye(P.rows)  # so that a tolerance has something to be relative to

    def left(at: Point) -> Any:
        return at.derivative(P, t) + riccati_sides(equation, at(P), at)[0] + at(shift)

    holds = probe.same(left, lambda at: riccati_sides(equation, at(P), at)[1] + at(shift), places)
    yield Claim(say("{} solves the Riccati differential equation.", name("P", None, t)), holds)
    ends = probe.same(P + shift, finite.S + shift, [{t: finite.end}])
    yield Claim(say("{}.", equal(name("P", None, finite.end), name("S"))), ends)
    follows = probe.same(lambda at: best_gain(equation, at(P), at), K, places)
    yield Claim(say("{} is the gain that belongs to it.", name("K", None, t)), follows)


def _recursion_claims(probe: Probe, finite: Finite, P: sp.MatrixBase, K: sp.MatrixBase) -> Iterator[Claim]:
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


def _settling_claim(probe: Probe, optimal: Optimal, tracking: Tracking, v: sp.MatrixBase) -> Claim:
    """The state at rest, its input and its costate must meet the conditions for the cheapest steady state."""
    equation = optimal.letters.equation

    def sides(at: Point) -> Any:
        A, B, Q, R, _ = map(at, equation.matrices)
        gap = at.mp.eye(A.rows) * int(equation.discrete) - A
        x = at.mp.inverse(gap + B * at(optimal.precise.K)) * B * at(v)
        u, costate = at(v) - at(optimal.precise.K) * x, at(optimal.precise.P) * x - at(tracking.g)
        return at.mp.matrix([*(Q * x - gap.T * costate), *(R * u + B.T * costate)])

    wanted = tracking.pull.col_join(sp.zeros(equation.B.cols, 1))
    holds = to_digits(probe, 12, optimal.is_numeric).equal(sides, wanted)
    return Claim(say("With {}, the loop settles in the steady state of least cost.", name("v")), holds)


def _tracking_claim(probe: Probe, finite: Finite, tracking: Tracking, v: sp.MatrixBase, places: list[Values]) -> Claim:
    equation, g = finite.equation, tracking.g
    if equation.discrete:
        holds = g[-1] == tracking.end
        for index, gain_now in enumerate(finite.gains):
            A, B, _, R, _ = equation.at(k, index).matrices
            P, pull, here = finite.costs[index + 1], tracking.pull.xreplace({k: sp.Integer(index)}), [{k: index}]
            holds &= probe.same((R + B.T * P * B) * v, B.T * g[index + 1], here)
            holds &= probe.equal(g[index], (A - B * gain_now).T * g[index + 1] + pull)
    else:
        A, B, _, R, _ = equation.matrices
        holds = probe.equal(g.xreplace({t: finite.end}), tracking.end) and probe.same(R * v, B.T * g, places)
        holds = holds and probe.same(lambda at: -at.derivative(g, t), (A - B * finite.K).T * g + tracking.pull, places)
    return Claim(say("{} solves its equation backward from the end, and gives {}.", name("g"), name("v")), bool(holds))


def checkpoints(
    results: Results, facts: Facts, system: System, Q: Any, R: Any, S: Any, **_: Any
) -> Iterator[Checkpoint]:
    found, model, x0 = results["found"], results["model"], results["x0"]
    equation = found.equation if isinstance(found, Finite) else found.letters.equation
    yield from checks.given_checkpoints(system, model, equation, {"Q": Q, "R": R}, facts)
    if not isinstance(found, Finite):
        yield from (with_law(one) if one.key == "K" else one for one in checks.checkpoints(found, system))
        yield from rank_test_checkpoints(model, CONTROL, facts) if isinstance(system, StateSpace) else ()
    else:
        yield Checkpoint("S", ("S",), found.S, others=(S,) if isinstance(S, sp.MatrixBase) else ())
        yield from _sample_checkpoints(found) if found.gains else _function_checkpoints(found)
    if results["cost"] is not None:
        start = found.first if isinstance(found, Finite) else None

        def cost(seen: Seen) -> Any:
            return (x0.T * (start or as_matrix(seen["P"])) * x0)[0]

        half = Mistake(_HALF_COST, lambda seen: results["cost"] / 2, is_convention=True)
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
    yield Checkpoint(
        "P",
        names,
        finite.P,
        mistakes=(forward,),
        borrowed=("S(t)",),
        conventions=also_called("K(t)"),
        advice="Check that it equals S at the end.",
    )
    gain = Checkpoint(
        "K",
        ("K(t)", "K"),
        finite.K,
        rules=(lambda seen: gain_from(finite.equation, seen["P"]),),
        mistakes=(taken_for_gain("P", finite.P, finite.K), sign_mistake("u = -K x")),
        borrowed=("L(t)",),
    )
    yield with_law(gain)


def _sample_checkpoints(finite: Finite) -> Iterator[Checkpoint]:
    count = len(finite.gains)
    yield Checkpoint(
        f"P{count}",
        (f"P[{count}]",),
        finite.costs[count],
        borrowed=(f"S[{count}]",),
        conventions=also_called(f"K[{count}]"),
    )
    for index in reversed(range(count)):
        yield from _stage_checkpoints(finite, index)


def _stage_checkpoints(finite: Finite, index: int) -> Iterator[Checkpoint]:
    stage, is_followed = finite.equation.at(k, index), len(finite.gains) - index <= _MOST_FOLLOWED

    def gain(seen: Seen) -> sp.MatrixBase:
        return gain_from(stage, seen[f"P{index + 1}"])

    def cost(seen: Seen) -> sp.MatrixBase:
        K, later = as_matrix(seen[f"K{index}"]), as_matrix(seen[f"P{index + 1}"])
        return stage.Q + stage.A.T * later * (stage.A - stage.B * K) - stage.N * K

    early = Mistake("The gain at k needs P at k + 1.", lambda seen: gain_from(stage, finite.costs[index]))
    rules = (gain,) if is_followed else ()
    yield Checkpoint(
        f"K{index}", (f"K[{index}]",), finite.gains[index], rules=rules, mistakes=(early,), borrowed=(f"L[{index}]",)
    )
    yield Checkpoint(
        f"P{index}",
        (f"P[{index}]",),
        finite.costs[index],
        rules=(cost,) if is_followed else (),
        borrowed=(f"S[{index}]",),
        conventions=also_called(f"K[{index}]"),
    )
