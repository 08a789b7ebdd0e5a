"""The check of Nyquist's criterion against the poles themselves, and its checkpoints."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.numeric import NoValue
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Convention, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.tasks.classical.loop_checkpoints import (
    OPEN_LOOP_REMARK,
    STABLE_PHRASES,
    crossover_names,
    function_checkpoint,
    response_checkpoint,
)
from symctrl.tasks.classical.loop_samples import Sample, samples
from symctrl.tasks.classical.unit_display import frequency_unit
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe

_NUMBERS = {"no": 0, "zero": 0, "one": 1, "once": 1, "two": 2, "twice": 2, "three": 3, "four": 4}
_CLOCKWISE, _COUNTER = r"(?:clockwise|cw)", r"(?:(?:counter|anti)[- ]?clockwise|ccw)"
_SUBTRACTED = r"\bZ\s*=\s*P\s*[-−]\s*N"


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    found = samples(probe, system, results.get("gains"))
    holds = all(sample.located(sample.loop.given.bottom)[0] == results["open_loop_rhp"] for sample in found)
    yield Claim(say("The poles of G, worked out in numbers, give the same P."), holds)
    how = (
        "The turning of 1 + G along the axis, followed in numbers, gives"
        if results["loop"].delay != 0
        else "The closed-loop poles, worked out in numbers, give"
    )
    yield Claim(say(f"{how} the same Z, N and verdict."), all(_agrees(sample, results) for sample in found))


def _agrees(sample: Sample, results: Results) -> bool:
    unstable, marginal = sample.closed_loop_roots()
    if (
        sample.point(sp.S(results["stable"])) != (unstable == marginal == 0)
        or sample.real(results["closed_loop_rhp"]) != unstable
    ):
        return False
    try:
        turns = None if results["encirclements"] is None else sample.real(results["encirclements"])
    except NoValue:
        turns = None
    return marginal > 0 if turns is None else turns == unstable - sample.located(sample.loop.given.bottom)[0]


def _possible(value: Any) -> tuple[Any, ...]:
    """With an open gain, a line is about one of its ranges."""
    return tuple(expr for expr, _ in value.args) if isinstance(value, sp.Piecewise) else ()


def _turn_phrases() -> Iterator[tuple[str, str]]:
    for direction, sign in ((_COUNTER, "-"), (_CLOCKWISE, "")):
        yield rf"\bN\s*=\s*\+?(\d+)\s*\(?{direction}\)?", rf"{sign}\1"
        for word, value in (r"(\d+)", r"\1"), *_NUMBERS.items():
            yield rf"\b{word}\s+{direction}\s+encirclements?(?:\s+of\s+[-−]1)?", f"{sign}{value}"
            yield rf"\bencircle[sd]\s+(?:[-−]1\s+)?{word}\s+(?:times?\s+)?{direction}", f"{sign}{value}"
    yield r"\bno encirclements?(?:\s+of\s+[-−]1)?|\bdoes not encircle(?:\s+[-−]1)?", "0"


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    loop: Loop = results["loop"]
    turns, poles, unstable = (results[key] for key in ("encirclements", "open_loop_rhp", "closed_loop_rhp"))
    yield function_checkpoint(loop)
    yield response_checkpoint(loop)
    if crossings := results.get("crossings"):
        names = ("phase crossover", *crossover_names("180", "pc", "pi"))
        yield Checkpoint("phase_crossover", names, crossings[0], others=crossings[1:], unit=frequency_unit(loop))
    yield Checkpoint(
        "open_loop_rhp",
        ("P",),
        sp.Integer(poles),
        mistakes=(
            Mistake(
                "Poles on the axis are passed by detours, and do not count.", lambda seen: poles + max(loop.start[0], 0)
            ),
        ),
        advice="Count the roots of the denominator with a positive real part.",
    )
    yield from _of_turns(turns)
    yield Checkpoint(
        "closed_loop_rhp",
        ("Z",),
        unstable,
        others=_possible(unstable),
        may_be_partial=bool(_possible(unstable)),
        rules=(lambda seen: _orientation(seen) * seen["encirclements"] + seen["open_loop_rhp"],),
        mistakes=(Mistake("The unstable poles of the open loop are left out.", lambda seen: seen["encirclements"]),),
        advice="Add P to N.",
    )
    yield OPEN_LOOP_REMARK
    stable = results["stable"]
    yield Checkpoint(
        "stable",
        ("stable",),
        stable,
        rules=(lambda seen: seen["closed_loop_rhp"] == 0 if isinstance(stable, bool) else None,),
        phrases=STABLE_PHRASES if isinstance(stable, bool) else (),
        advice="The closed loop is stable if Z = 0 and the curve misses -1.",
    )


def _orientation(seen: Seen) -> int:
    return -1 if seen.coming("counterclockwise") else 1


def _of_turns(turns: Any) -> Iterator[Checkpoint]:
    def needs(value: Any, seen: Seen) -> Iterator[Need]:
        wanted = [x * side for x in (turns, *_possible(turns)) for side in {1, _orientation(seen)}]
        yield Need(value, tuple(map(sp.S, wanted)), "The curve does not encircle -1 that often.", among=True)

    # Some books count N counterclockwise, which shows in their formula for Z.
    yield Checkpoint(
        "counterclockwise",
        ("counterclockwise",),
        None,
        needs=lambda value, seen: (),
        phrases=((rf"{_SUBTRACTED}\s*(=[^,;]*)", r"yes; Z \1"), (_SUBTRACTED, "yes")),
    )
    yield Checkpoint(
        "encirclements",
        ("N", "encirclements"),
        turns,
        needs=None if turns is None else needs,
        mistakes=(
            Mistake(
                "N counts clockwise turns, for Z = N + P. If yours is Z = P - N, write that down.", lambda seen: -turns
            ),
            Mistake("The mirror image for negative frequencies counts as well.", lambda seen: sp.S(turns) / 2),
        ),
        phrases=tuple(_turn_phrases()),
        advice="Count the passages of the real axis to the left of -1, with their directions and the arcs at infinity.",
    )
    if isinstance(turns, int) and turns:
        remark = "Read as a counterclockwise count, for Z = P - N, as in some books. Here N counts clockwise."
        yield Checkpoint("turns_back", ("N_ccw",), sp.Integer(-turns), conventions=(Convention(("N",), remark),))
