"""The check of a sensitivity by a derivative in numbers, and its checkpoints."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.classical.sensitivity_given import Dependence
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.spellings import free_names


def verify(probe: Probe, results: Results, G: Dependence) -> Iterator[Claim]:
    (varied,), function = G.function.variables, G.function.expr

    def ratio(at: Point) -> Any:
        here = at.moved(varied, at(G.nominal))
        return here(varied) * here.derivative(function, varied) / here(function)

    statement = say(
        "A tiny change of {} changes {} by {} times as much, relatively.", G.symbol, name(G.letter), name("S")
    )
    yield Claim(statement, probe.same(results["S"], ratio))


def checkpoints(results: Results, facts: Facts, G: Dependence) -> Iterator[Checkpoint]:
    p, x, function = G.parameter, G.variable, results["function"]
    letters = free_names(("G", "T"), G.G) or (G.letter,)
    for letter in letters:  # G may also be the open loop of a closed one
        yield Checkpoint(
            f"function {letter}", (f"{letter}({x})", letter), function, is_block=True, is_loose=letter == "G"
        )
    slopes = tuple(
        text
        for f in letters
        for d in ("d", "∂", r"\partial ")
        for text in (f"{d}{f}/{d}{p}", rf"\frac{{{d}{f}}}{{{d}{p}}}")
    )
    top, bottom = sp.fraction(G.G)
    exchanged = Mistake("The two terms of the quotient rule are exchanged.", lambda seen: -results["slope"])
    only_top = G.at_nominal(top.diff(G.symbol) / bottom)
    yield Checkpoint(
        "slope",
        slopes,
        results["slope"],
        mistakes=(exchanged, Mistake("The denominator depends on the parameter too.", lambda seen: only_top)),
    )
    marked = [text for f in letters for text in (f"S_{p}^{f}", f"S^{f}_{p}", f"S_{{{f}:{p}}}", f"S_{{{f},{p}}}")]
    yield Checkpoint(
        "S",
        tuple(text for stem in ("S", f"S_{p}", *marked) for text in (stem, f"{stem}({x})")),
        results["S"],
        rules=(lambda seen: G.nominal * seen["slope"] / function,),
        mistakes=(
            Mistake(
                "This is the derivative alone; a sensitivity compares relative changes.", lambda seen: seen["slope"]
            ),
            Mistake("The factor of the parameter itself is missing.", lambda seen: seen["slope"] / function),
            Mistake("The division by the function is missing.", lambda seen: seen["slope"] * G.nominal),
            Mistake("The sign is reversed.", lambda seen: -results["S"]),
        ),
        advice="Differentiate, then multiply by the parameter and divide by the function.",
    )
