"""The names that people write for the signals, paths and loops of a diagram."""

import re
from collections.abc import Iterator, Mapping

import sympy as sp

from symctrl.algebra.loops.flow_graph import FlowGraph
from symctrl.algebra.time import Time
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.display import Node, name, over


def signal_checkpoints(gains: Mapping[str, sp.Expr], source: str, time: Time) -> Iterator[Checkpoint]:
    """Each signal is its gain times the `source`, for which the work may go on to choose a step or another input."""
    x, key = time.frequency, f"signal {source}"
    usual = (x / (x - 1), x / (x - 1) ** 2) if time.discrete else (1 / x, 1 / x**2, 1 / x**3)
    yield Checkpoint(key, (f"{source}({x})", source), sp.Symbol(source), others=usual, is_block=True, is_loose=True)
    for signal, gain in gains.items():
        rules = (lambda seen, gain=gain: gain * seen[key],)
        yield Checkpoint(
            f"signal {signal}", (f"{signal}({x})", signal), gain * sp.Symbol(source), rules=rules, is_block=True
        )


def diagram_names(graph: FlowGraph) -> list[sp.Symbol]:
    return [*symbols_in(graph), *map(sp.Symbol, (graph.input, *graph.signals))]


def route_stems(graph: FlowGraph) -> tuple[list[str], list[str]]:
    """The letters for numbered paths and loops that the diagram does not use itself."""
    used = {re.sub(r"_?\d+$", "", symbol.name) for symbol in diagram_names(graph) if symbol.name[-1].isdigit()}
    options = ("P", "M", "F", "T", "path"), ("L", "l", "loop")
    paths, loops = ([stem for stem in some if stem not in used] or [some[-1]] for some in options)
    return paths, loops


def ratio_label(graph: FlowGraph) -> Node:
    """The output of a diagram over its input."""
    return over(name(graph.output), name(graph.input))
