"""Signal-flow graphs: their paths and loops, and the sets of loops that do not touch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import sympy as sp

from symctrl.algebra.time import InTime

_MOST_ROUTES = 60
_MOST_SETS = 300
_MOST_VISITS = 20_000


class TooTangled(Exception):
    """There are too many paths or loops to list."""


@dataclass(frozen=True)
class Edge:
    source: str
    target: str
    gain: sp.Expr


@dataclass(frozen=True)
class FlowGraph(InTime):
    """Each of `signals` is the sum over the edges that end in it. `input` has no equation."""

    signals: tuple[str, ...]
    edges: tuple[Edge, ...]
    input: str
    output: str
    discrete: bool = False


@dataclass(frozen=True)
class Route:
    """A path or a loop, which passes no signal twice."""

    edges: tuple[Edge, ...]

    @property
    def signals(self) -> tuple[str, ...]:
        return (self.edges[0].source, *(edge.target for edge in self.edges))

    @property
    def gain(self) -> sp.Expr:
        return sp.Mul(*(edge.gain for edge in self.edges))

    def touches(self, other: "Route") -> bool:
        return not set(self.signals).isdisjoint(other.signals)


def forward_paths(graph: FlowGraph) -> list[Route]:
    return _few(list(_routes(graph, graph.input, graph.output, (), count())))


def loops(graph: FlowGraph) -> list[Route]:
    """Each loop once, starting from the first of its signals."""
    visits = count()
    starts = enumerate(graph.signals)
    return _few([loop for n, start in starts for loop in _routes(graph, start, start, graph.signals[:n], visits)])


def _few(routes: list[Route]) -> list[Route]:
    if len(routes) > _MOST_ROUTES:
        raise TooTangled
    return routes


def _routes(graph: FlowGraph, start: str, end: str, barred: Sequence[str], visits: Iterator[int]) -> Iterator[Route]:
    if next(visits) > _MOST_VISITS:
        raise TooTangled
    for edge in (edge for edge in graph.edges if edge.source == start):
        if edge.target == end:
            yield Route((edge,))
        elif edge.target != start and edge.target not in barred:
            for rest in _routes(graph, edge.target, end, (*barred, start), visits):
                yield Route((edge, *rest.edges))


def non_touching(routes: Sequence[Route]) -> list[tuple[int, ...]]:
    """The indices of each set of loops of which no two touch: the single ones, then the pairs, and so on."""
    found: list[tuple[int, ...]] = [(index,) for index in range(len(routes))]
    for members in found:  # it grows meanwhile
        later = range(members[-1] + 1, len(routes))
        found += [(*members, n) for n in later if not any(routes[n].touches(routes[m]) for m in members)]
        if len(found) > _MOST_SETS:
            raise TooTangled
    return found
