"""The names of transfer functions, signals, paths and loops: those that people write, and those that are free."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import sympy as sp

from symctrl.algebra.loops.flow_graph import FlowGraph
from symctrl.algebra.systems import symbols_in
from symctrl.algebra.time import Time
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.display import Node, name, over
from symctrl.reading.scope import spelling_key


def free_names(stems: Iterable[str], problem: Any) -> tuple[str, ...]:
    """Those that are not the name of a parameter."""
    taken = {spelling_key(symbol.name) for symbol in symbols_in(problem)}
    return tuple(stem for stem in stems if spelling_key(stem) not in taken)


def function_names(stems: Iterable[str], variable: sp.Symbol, problem: Any) -> tuple[str, ...]:
    """T(s) and T for each free stem."""
    return tuple(text for stem in free_names(stems, problem) for text in (f"{stem}({variable})", stem))


def ratio_names(outputs: Iterable[str], source: str, variable: sp.Symbol) -> tuple[str, ...]:
    """Y/R and Y(s)/R(s), also as LaTeX writes them."""
    pairs = [(f"{top}{end}", f"{source}{end}") for top in outputs for end in ("", f"({variable})")]
    return tuple(text for a, b in pairs for text in (f"{a}/{b}", rf"\frac{{{a}}}{{{b}}}"))


def at_infinity(letter: str) -> tuple[str, ...]:
    """The ways to write a signal's final value."""
    return tuple(letter + end for end in ("(oo)", "(∞)", r"(\infty)", "_inf", "_∞", r"_\infty"))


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
