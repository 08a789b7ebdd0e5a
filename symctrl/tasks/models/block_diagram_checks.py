"""The check of a block diagram against its equations, and its checkpoints."""

from collections.abc import Iterator, Sequence
from math import prod
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.loops.flow_graph import FlowGraph, Route, TooTangled
from symctrl.algebra.models.diagrams import Routes, all_signals, signal_equations
from symctrl.algebra.numeric import Point
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.models.diagram_spellings import diagram_names, route_stems, signal_checkpoints
from symctrl.tasks.probe import Probe
from symctrl.tasks.spellings import function_names, ratio_names

_SIGNS = "The signs of the loops are reversed: the determinant subtracts each loop gain, its own sign included."
_PRODUCTS = "The products of loops that do not touch are missing from the determinant."


def verify(probe: Probe, results: Results, graph: FlowGraph) -> Iterator[Claim]:
    M, b = signal_equations(graph)

    def output(at: Point) -> Any:
        return at.mp.lu_solve(at(M), at(b))[graph.signals.index(graph.output)]

    statement = say("Solving the equations in numbers, at sample values, gives the same output.")
    yield Claim(statement, probe.same(results["G"], output))


def checkpoints(results: Results, facts: Facts, graph: FlowGraph) -> Iterator[Checkpoint]:
    x, taken = graph.time.frequency, diagram_names(graph)
    gains = {signal: gain for signal, gain in all_signals(graph).items() if signal not in ("G", graph.input)}
    yield from signal_checkpoints(gains, graph.input, graph.time)
    rules: tuple[Any, ...] = ()
    mistakes: tuple[Mistake, ...] = ()
    try:
        mason = _Mason(graph)
        yield from mason.checkpoints()
        rules, mistakes = (mason.from_parts,), mason.mistakes()
    except TooTangled:
        pass  # nobody lists these by hand
    yield Checkpoint(
        "G",
        (*ratio_names([graph.output], graph.input, x), *function_names(("T", "M", "G_cl"), x, taken)),
        results["G"],
        rules=rules,
        mistakes=mistakes,
        advice="List the paths and the loops again, with the sign of each summing point.",
        borrowed=function_names(("G", "H"), x, taken),  # beside another name, these are blocks on the way
        is_block=True,
    )


class _Mason:
    """Mason's rule on any gains of the paths and loops."""

    def __init__(self, graph: FlowGraph) -> None:
        self.graph, self.routes = graph, Routes.of(graph)
        self.paths, self.loops = self.routes.paths, self.routes.loops
        self.gains = tuple(loop.gain for loop in self.loops)

    def determinant(self, gains: Sequence[sp.Expr], path: Route | None = None) -> sp.Expr:
        """With a path, its cofactor."""
        sets = self.routes.sets if path is None else self.routes.sets_apart_from(path)
        return 1 + sp.Add(*(prod(-gains[n] for n in one) for one in sets))

    def top(self, gains: Sequence[sp.Expr]) -> sp.Expr:
        return sp.Add(*(path.gain * self.determinant(gains, path) for path in self.paths))

    def their_loops(self, seen: Seen) -> Sequence[sp.Expr]:
        return _matched(seen.written("loops") or self.gains, self.gains)

    def from_parts(self, seen: Seen) -> sp.Expr:
        ours = [path.gain for path in self.paths]
        paths, loops = _matched(seen.written("paths") or ours, ours), self.their_loops(seen)
        whole = seen["Delta"]
        cofactors = (self.determinant(loops, p) if any(map(p.touches, self.loops)) else whole for p in self.paths)
        return sp.Add(*(gain * cofactor for gain, cofactor in zip(paths, cofactors, strict=True))) / whole

    def mistakes(self) -> tuple[Mistake, ...]:
        flipped = [-gain for gain in self.gains]
        return (
            Mistake(_SIGNS, lambda seen: self.top(flipped) / self.determinant(flipped)),
            Mistake(_PRODUCTS, lambda seen: self.top(self.gains) / (1 - sp.Add(*self.gains))),
            Mistake(
                "A path that misses a loop must be multiplied by its cofactor.",
                lambda seen: sp.Add(*(path.gain for path in self.paths)) / self.determinant(self.gains),
            ),
        )

    def checkpoints(self) -> Iterator[Checkpoint]:
        edges = self.graph.edges
        # Branches side by side may be counted as one or as several, so their paths and loops are the writer's choice.
        is_definite = len({(e.source, e.target) for e in edges}) == len(edges) and not any(e.gain.is_Add for e in edges)
        path_stems, loop_stems = route_stems(self.graph)
        if is_definite and self.paths:
            gains = tuple(path.gain for path in self.paths)
            yield Checkpoint("paths", ("paths",), gains, "multiset", items=tuple(path_stems))
        if is_definite and self.loops:
            slip = Mistake("A loop's gain includes the signs along it.", lambda seen: tuple(-g for g in self.gains))
            yield Checkpoint("loops", ("loops",), self.gains, "multiset", items=tuple(loop_stems), mistakes=(slip,))
        yield Checkpoint(
            "Delta",
            (f"Delta({self.graph.time.frequency})", "Delta"),
            self.determinant(self.gains),
            rules=(lambda seen: self.determinant(self.their_loops(seen)),),
            mistakes=(
                Mistake(_SIGNS, lambda seen: self.determinant([-gain for gain in self.gains])),
                Mistake(_PRODUCTS, lambda seen: 1 - sp.Add(*self.gains)),
            ),
            advice="Look for loops that share no signal.",
            is_block=True,
        )
        if is_definite and self.paths:

            def cofactors(gains: Sequence[sp.Expr]) -> tuple[sp.Expr, ...]:
                return tuple(self.determinant(gains, path) for path in self.paths)

            rules = (lambda seen: cofactors(self.their_loops(seen)),)
            yield Checkpoint("cofactors", ("cofactors",), cofactors(self.gains), "multiset", rules, items=("Delta",))


def _matched(written: Sequence[sp.Expr], right: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The writer's gains in our order; a wrong one takes the place of its negative, or else of any missing one."""
    left, result = list(written), dict[int, sp.Expr]()
    for sign in (1, -1, 0):
        for n, gain in enumerate(right):
            match = next((w for w in left if not sign or tidy(w - sign * gain) == 0), None)
            if n not in result and match is not None:
                result[n] = left.pop(left.index(match))
    return [result[n] for n in range(len(right))]
