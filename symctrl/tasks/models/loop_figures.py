"""Diagrams of a feedback loop and of a signal-flow graph."""

from math import pi, sin
from typing import Any

from symctrl.algebra.loops.flow_graph import Edge, FlowGraph
from symctrl.derivation.blocks import Figure, say
from symctrl.derivation.display import name
from symctrl.derivation.drawing import XY, Diagram, Part

_MOST_NODES, _MOST_BRANCHES, _LONGEST_GAIN = 9, 16, 16


def _label(at: XY, what: Any) -> Part:
    return Part(at, "label", say("{}", what))


def feedback_loop(sign: int, unity: bool) -> Figure:
    source, total, forward, tap, sink, back = (0, 0), (1.6, 0), (3.6, 0), (5.4, 0), (6.8, 0), (3.6, -1.3)
    parts = [
        _label(source, name("R")),
        Part(total, "sum"),
        Part(forward, "block", say("{}", name("G"))),
        Part(tap, "branch"),
        _label(sink, name("Y")),
        _label((1.9, -0.45), "−" if sign < 0 else "+"),
        *([] if unity else [Part(back, "block", say("{}", name("H")))]),
    ]
    down, up = (tap, (tap[0], back[1])), ((total[0], back[1]), total)
    around = [(*down, *up)] if unity else [(*down, back), (back, *up)]
    wires = ((source, total), (total, forward), (forward, tap), (tap, sink), *around)
    return Figure(say("The loop."), lambda: Diagram(tuple(parts), wires))


def flow_graph(graph: FlowGraph) -> Figure | None:
    """The nodes stand in a row; branches that skip ahead arch above it, and those that go back below.

    None where it would be too crowded to read.
    """
    longest = max(len(str(edge.gain)) for edge in graph.edges)
    if len(graph.signals) >= _MOST_NODES or len(graph.edges) > _MOST_BRANCHES or longest > _LONGEST_GAIN:
        return None
    return Figure(say("The signal-flow graph."), lambda: _sketch(graph, 1.7 if longest < 8 else 2.2))


def _in_order(graph: FlowGraph) -> list[str]:
    """In the direction of the flow: reverse postorder of a search from the input."""
    entered: set[str] = set()
    finished: list[str] = []

    def visit(signal: str) -> None:
        entered.add(signal)
        for edge in graph.edges:
            if edge.source == signal and edge.target not in entered:
                visit(edge.target)
        finished.append(signal)

    visit(graph.input)
    return [*reversed(finished), *(signal for signal in graph.signals if signal not in entered)]


def _sketch(graph: FlowGraph, gap: float) -> Diagram:
    place = {signal: n for n, signal in enumerate(_in_order(graph))}
    parts = [_label((gap * n, 0.0), name(signal)) for signal, n in place.items()]
    wires: list[tuple[XY, ...]] = []
    arches: list[tuple[int, int, int]] = []  # the two ends, and the signed level

    def span(edge: Edge) -> int:
        return abs(place[edge.target] - place[edge.source])

    for edge in sorted(graph.edges, key=span):
        start, end = place[edge.source], place[edge.target]
        low, high, side = min(start, end), max(start, end), 1 if end > start else -1
        if end == start + 1 and (low, high, 0) not in arches:
            level = 0
        else:
            below = (abs(h) for a, b, h in arches if h * side > 0 and ((a < high and low < b) or (a, b) == (low, high)))
            level = side * (1 + max(below, default=0))
        arches.append((low, high, level))
        height = 0.95 * level
        wires.append(_arch(gap * start, gap * end, height))
        room = 0.42 if "/" in str(edge.gain) else 0.27
        parts.append(_label((gap * (start + end) / 2, height + side * room), edge.gain))
    return Diagram(tuple(parts), tuple(wires))


def _arch(start: float, end: float, height: float) -> tuple[XY, ...]:
    """From the centre of one node to that of another, which may be the same."""
    inner = []
    for angle in (pi * n / 24 for n in range(3, 22) if height):
        share = sin(angle / 2) ** 2
        bulge = 0.35 * sin(2 * angle) * (start == end)
        inner.append((start + (end - start) * share + bulge, height * sin(angle)))
    return (start, 0.0), *inner, (end, 0.0)
