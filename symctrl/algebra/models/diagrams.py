"""A block diagram as linear equations, and the parts of Mason's rule."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.loops import flow_graph
from symctrl.algebra.loops.blocks import BlockField
from symctrl.algebra.loops.flow_graph import FlowGraph, Route
from symctrl.algebra.matrices import reduced

NO_SOLUTION = "The equations do not determine the signals: the determinant of the diagram is zero."


def field_of(graph: FlowGraph) -> BlockField:
    return BlockField((edge.gain for edge in graph.edges), graph.time.frequency)


def signal_equations(graph: FlowGraph) -> tuple[sp.Matrix, sp.Matrix]:
    """M and b in M x = b, for an input of 1."""
    place = {signal: n for n, signal in enumerate(graph.signals)}
    M, b = sp.eye(len(place)), sp.zeros(len(place), 1)
    for edge in graph.edges:
        if edge.source == graph.input:
            b[place[edge.target]] += edge.gain
        else:
            M[place[edge.target], place[edge.source]] -= edge.gain
    return M, b


def all_signals(graph: FlowGraph) -> dict[str, sp.Expr]:
    """Each signal for an input of 1."""
    field, (M, b) = field_of(graph), signal_equations(graph)
    rows = reduced(field.matrix(M.row_join(b)))[0].to_list()
    return {graph.input: sp.S.One} | {x: field.fraction(row[-1]) for x, row in zip(graph.signals, rows, strict=True)}


@dataclass(frozen=True)
class Routes:
    """The forward paths and the loops. `sets` has the numbers of each set of loops that do not touch."""

    paths: Sequence[Route]
    loops: Sequence[Route]
    sets: Sequence[tuple[int, ...]]

    @classmethod
    def of(cls, graph: FlowGraph) -> "Routes":
        """`TooTangled` where there are too many to list."""
        paths, loops = flow_graph.forward_paths(graph), flow_graph.loops(graph)
        return cls(paths, loops, flow_graph.non_touching(loops))

    def sets_apart_from(self, path: Route) -> list[tuple[int, ...]]:
        """Those that make up a path's cofactor."""
        return [one for one in self.sets if not any(self.loops[n].touches(path) for n in one)]
