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
from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.models.diagram_spellings import signal_checkpoints
from symctrl.tasks.models.feedback_steps import CLOSED_NAMES, closed_name, time_of
from symctrl.tasks.probe import Probe
from symctrl.tasks.spellings import free_names, function_names, ratio_names

_WRONG_SIGN = "The sign in the denominator is reversed: negative feedback gives 1 + GH, and positive 1 - GH."


def verify(probe: Probe, results: Results, system: System, H: Any, sign: int) -> Iterator[Claim]:
    G, T, S = response_at(system), as_matrix(results["G"]), as_matrix(results["sensitivity"])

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
    time, problem = time_of(system, H), (system, H)
    x, loop = time.frequency, _Loop(results, sign)
    yield from _blocks(loop, x, problem)
    if loop.G.shape == (1, 1) and len(free_names("RYE", problem)) == 3:
        R, Y, E = signal_checkpoints({"Y": results["G"], "E": results["sensitivity"]}, "R", time)
        yield from (R, replace(Y, rules=(*Y.rules, lambda seen: seen["G"] * seen[R.key])))
        # Some call R - Y the error, and others R - HY.
        yield replace(E, others=(R.value - Y.value,), rules=(*E.rules, lambda seen: seen[R.key] - seen[Y.key]))
    if results["charpoly"] is not None:
        names = (f"chi({x})", *function_names(["p"], x, problem))
        yield Checkpoint("charpoly", names, results["charpoly"], compare="scaled", others=(sp.denom(results["G"]),))
    yield Checkpoint(
        "sensitivity",
        (f"S({x})", *free_names(["S"], problem), "sensitivity"),
        results["sensitivity"],
        rules=(lambda seen: _sensitivity(seen["loop_gain"], sign), lambda seen: 1 + sign * seen["G"] * loop.H[0]),
        mistakes=(
            Mistake(_WRONG_SIGN, lambda seen: _sensitivity(loop.gain, -sign)),
            Mistake("This is the complementary sensitivity.", lambda seen: loop.complementary()),
        ),
        advice="Invert 1 + GH, or 1 - GH for positive feedback.",
        is_block=True,
    )
    names = (*function_names(CLOSED_NAMES, x, problem), *ratio_names("YC", "R", x), "closed loop")
    # Beside another name for the closed loop, T may be the complementary sensitivity GH/(1 + GH).
    borrowed = function_names(["T"], x, problem) if loop.gain != scalar_if_single(loop.G) else ()
    yield replace(
        loop.checkpoint("G", tuple(text for text in names if text not in borrowed)),
        rules=(lambda seen: _product(seen["sensitivity"], loop.G),),
        borrowed=borrowed,
    )


def _product(*factors: Any) -> Any:
    return scalar_if_single(exact.matrix_product(*map(as_matrix, factors)))


def _sensitivity(gain: Any, sign: int) -> Any:
    gain = as_matrix(gain)
    return scalar_if_single(exact.inverted(sp.eye(gain.rows) - sign * gain))


class _Loop:
    """A solved loop, and the wrong ways to close it."""

    def __init__(self, results: Results, sign: int) -> None:
        self.G, self.H, self.sign = results["forward"], results["back"], sign
        self.T, self.S, self.gain = results["G"], results["sensitivity"], _product(self.G, self.H)

    def complementary(self) -> Any:
        return _product(self.S, self.gain)

    def still_open(self, terms: list[Any]) -> str | None:
        gap = as_matrix(sum(terms[1:], terms[0])) - self.G
        is_forward = scalar_if_single(self.G) != self.T and not any(map(tidy, gap))
        return "This is the forward path; the loop is still to be closed." if is_forward else None

    def checkpoint(self, key: str, names: tuple[str, ...]) -> Checkpoint:
        """The closed loop, under these names."""
        G, H, sign = self.G, self.H, self.sign
        mistakes = (
            Mistake(_WRONG_SIGN, lambda seen: _product(_sensitivity(self.gain, -sign), G)),
            Mistake("H is missing from the denominator.", lambda seen: _product(_sensitivity(G, sign), G)),
            Mistake("The numerator is the forward path alone, without H.", lambda seen: self.complementary()),
            Mistake("This is the sensitivity; the forward path is missing.", lambda seen: self.S),
            Mistake("The order of the product is reversed.", lambda seen: _product(_sensitivity(H * G, sign), G)),
            Mistake("The inverse belongs on the left of G.", lambda seen: _product(G, self.S)),
        )
        advice = "Divide the forward path by 1 + GH, or by 1 - GH for positive feedback."
        return Checkpoint(key, names, self.T, mistakes=mistakes, advice=advice, is_block=True)


def _blocks(loop: _Loop, x: sp.Symbol, problem: Any) -> Iterator[Checkpoint]:
    """G, H and their product, where no parameter has those names."""
    forward = scalar_if_single(loop.G)
    if names := function_names(["G"], x, problem):
        # People restate the forward path as G, and the result has that name too. In formulas it is the forward path.
        yield replace(loop.checkpoint("called_G", names), others=(forward,), form=loop.still_open)
        yield Checkpoint("forward", names, forward, is_block=True)
    if names := function_names(["H"], x, problem):
        yield Checkpoint("back", names, scalar_if_single(loop.H), is_block=True)
    if names := function_names(["L", "G_ol", "G_o"], x, problem):
        yield Checkpoint("loop_gain", names, loop.gain, others=(-loop.gain,) * (loop.sign > 0), is_block=True)
