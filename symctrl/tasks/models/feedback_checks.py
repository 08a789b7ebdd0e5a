"""The check of a closed loop, and its checkpoints."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.models.transfer import response_at
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.symbols import s, z
from symctrl.algebra.systems import System, Transfer
from symctrl.algebra.time import DISCRETE, Time
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.models.spellings import free_names, function_names, ratio_names, signal_checkpoints
from symctrl.tasks.probe import Probe

_CLOSED = ("T", "G_cl", "G_CL", "T_cl", "H_cl", "CLTF", "M", "W", "G_yr", "G_ry", "G_e")


def time_of(system: System, H: sp.ImmutableMatrix | None) -> Time:
    """A constant G takes its time from H."""
    is_constant = isinstance(system, Transfer) and not system.G.has(s, z) and not system.discrete
    if H is None or not H.has(s, z):
        return system.time
    if (H.has(s) and (H.has(z) or system.discrete)) or (H.has(z) and not system.discrete and not is_constant):
        raise SymctrlError("The loop mixes continuous and discrete time. Use discretize on the continuous part first.")
    return DISCRETE if H.has(z) else system.time


def closed_name(system: System, H: sp.ImmutableMatrix | None) -> str:
    return free_names(_CLOSED, (system, H))[0]


def _as_matrix(value: Any) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(value if isinstance(value, sp.MatrixBase) else [sp.S.Zero + value])


def verify(probe: Probe, results: Results, system: System, H: Any, sign: int) -> Iterator[Claim]:
    G, T, S = response_at(system), _as_matrix(results["G"]), _as_matrix(results["sensitivity"])

    def around(at: Point) -> Any:
        return sign * G(at) * at(results["back"])

    forward, back, Y, R = name("G"), name("H"), name("Y"), name("R")
    inner = R - back * Y if sign < 0 else R + back * Y
    yield Claim(
        say(
            "The output {} meets the loop's equation {}.",
            equal(Y, name(closed_name(system, H)) * R),
            equal(Y, forward * inner),
        ),
        probe.same(T, lambda at: G(at) + around(at) * at(T)),
    )
    one, loop = name("I") if S.rows > 1 else 1, forward * back * name("S")
    yield Claim(
        say("The sensitivity meets {}.", equal(name("S") + loop if sign < 0 else name("S") - loop, one)),
        probe.same(S, lambda at: at.mp.eye(S.rows) + around(at) * at(S)),
    )


def checkpoints(results: Results, facts: Facts, system: System, H: Any, sign: int) -> Iterator[Checkpoint]:
    return (replace(one, is_block=one.key != "charpoly") for one in _functions(results, system, H, sign))


def _functions(results: Results, system: System, H: Any, sign: int) -> Iterator[Checkpoint]:
    x, problem = time_of(system, H).frequency, (system, H)
    G, back = results["forward"], results["back"]
    forward, loop = scalar_if_single(G), scalar_if_single(exact.matrix_product(G, back))

    def inverted(product: Any, direction: int = sign) -> sp.ImmutableMatrix:
        product = _as_matrix(product)
        return exact.inverted(sp.eye(product.rows) - direction * product)

    def closed(*factors: Any) -> Any:
        return scalar_if_single(exact.matrix_product(*map(_as_matrix, factors)))

    def still_open(terms: list[Any]) -> str | None:
        gap = _as_matrix(sum(terms[1:], terms[0])) - G
        is_forward = results["G"] != forward and not any(map(tidy, gap))
        return "This is the forward path; the loop is still to be closed." if is_forward else None

    rules = (lambda seen: closed(seen["sensitivity"], G),)
    wrong_sign = "The sign in the denominator is reversed: negative feedback gives 1 + GH, and positive 1 - GH."
    mistakes = (
        Mistake(wrong_sign, lambda seen: closed(inverted(loop, -sign), G)),
        Mistake("H is missing from the denominator.", lambda seen: closed(inverted(G), G)),
        Mistake("The numerator is the forward path alone, without H.", lambda seen: closed(inverted(loop), loop)),
        Mistake("This is the sensitivity; the forward path is missing.", lambda seen: results["sensitivity"]),
        Mistake("The order of the product is reversed.", lambda seen: closed(inverted(back * G), G)),
        Mistake("The inverse belongs on the left of G.", lambda seen: closed(G, inverted(loop))),
    )
    advice = "Divide the forward path by 1 + GH, or by 1 - GH for positive feedback."
    if names := function_names(["G"], x, problem):
        # People restate the forward path as G, and the result has that name too. In formulas it is the forward path.
        yield Checkpoint(
            "called_G", names, results["G"], others=(forward,), form=still_open, mistakes=mistakes, advice=advice
        )
        yield Checkpoint("forward", names, forward)
    if names := function_names(["H"], x, problem):
        yield Checkpoint("back", names, scalar_if_single(back))
    if names := function_names(["L", "G_ol", "G_o"], x, problem):
        yield Checkpoint("loop_gain", names, loop, others=(-loop,) * (sign > 0))
    if G.shape == (1, 1) and len(free_names("RYE", problem)) == 3:
        R, Y, E = signal_checkpoints({"Y": results["G"], "E": results["sensitivity"]}, "R", time_of(system, H))
        yield from (R, replace(Y, rules=(*Y.rules, lambda seen: seen["G"] * seen[R.key])))
        # Some call R - Y the error, and others R - HY.
        yield replace(E, others=(R.value - Y.value,), rules=(*E.rules, lambda seen: seen[R.key] - seen[Y.key]))
    if results["charpoly"] is not None:
        yield Checkpoint(
            "charpoly",
            (f"chi({x})", *function_names(["p"], x, problem)),
            results["charpoly"],
            compare="scaled",
            others=(sp.denom(results["G"]),),
        )

    def from_loop(seen: Seen) -> Any:
        return scalar_if_single(inverted(seen["loop_gain"]))

    yield Checkpoint(
        "sensitivity",
        (f"S({x})", *free_names(["S"], problem), "sensitivity"),
        results["sensitivity"],
        rules=(from_loop, lambda seen: 1 + sign * seen["G"] * back[0]),
        mistakes=(
            Mistake(wrong_sign, lambda seen: scalar_if_single(inverted(loop, -sign))),
            Mistake("This is the complementary sensitivity.", lambda seen: closed(inverted(loop), loop)),
        ),
        advice="Invert 1 + GH, or 1 - GH for positive feedback.",
    )
    names = (*function_names(_CLOSED, x, problem), *ratio_names("YC", "R", x), "closed loop")
    # Beside another name for the closed loop, T may be the complementary sensitivity GH/(1 + GH).
    borrowed = function_names(["T"], x, problem) if loop != forward else ()
    names = tuple(name for name in names if name not in borrowed)
    yield Checkpoint("G", names, results["G"], rules=rules, mistakes=mistakes, advice=advice, borrowed=borrowed)
