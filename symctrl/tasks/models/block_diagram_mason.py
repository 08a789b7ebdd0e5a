"""Mason's rule, with its paths and loops listed."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import prod
from typing import Any

import sympy as sp

from symctrl.algebra.field import Element
from symctrl.algebra.loops.flow_graph import FlowGraph, Route, TooTangled
from symctrl.algebra.models.diagrams import NO_SOLUTION, Routes, field_of
from symctrl.derivation.blocks import Chain, chain, say, table
from symctrl.derivation.display import Group, Name, Sum, equal, joined, listed, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.models import loop_figures
from symctrl.tasks.models.diagram_spellings import ratio_label, route_stems
from symctrl.tasks.work import Work


def show_mason(work: Work, graph: FlowGraph) -> sp.Expr:
    try:
        routes = Routes.of(graph)
    except TooTangled:
        raise SymctrlError("The diagram has too many paths and loops to list. Use the method elimination.") from None
    field = field_of(graph)
    gains = [field.element(loop.gain) for loop in routes.loops]

    def determinant(sets: Sequence[tuple[int, ...]]) -> Element:
        return sum((prod(-gains[n] for n in one) for one in sets), field.domain.one)

    whole = determinant(routes.sets)
    if not whole:
        raise SymctrlError(NO_SOLUTION)
    cofactors = [determinant(routes.sets_apart_from(path)) for path in routes.paths]
    top = sum((field.element(p.gain) * c for p, c in zip(routes.paths, cofactors, strict=True)), field.domain.zero)
    G = field.fraction(top / whole)
    work.show(_graph_step, graph)
    work.show(lambda: _rule_steps(graph, routes, field.fraction(whole), list(map(field.fraction, cofactors)), G))
    return G


def _rule_steps(
    graph: FlowGraph, routes: Routes, determinant: sp.Expr, cofactors: Sequence[sp.Expr], G: sp.Expr
) -> Iterator[Step]:
    ends, ratio = (name(graph.input), name(graph.output)), ratio_label(graph)
    if not routes.paths:
        yield step(say("No path leads from {} to {}.", *ends), chain(ratio, G))
        return
    path_stem, loop_stem = (found[0] for found in route_stems(graph))
    P = [name(f"{path_stem}_{n}", path.gain) for n, path in enumerate(routes.paths, 1)]
    L = [name(f"{loop_stem}_{n}", loop.gain) for n, loop in enumerate(routes.loops, 1)]
    Delta, minors = name("Delta", determinant), [name(f"Delta_{n}", c) for n, c in enumerate(cofactors, 1)]
    heading = say("List the forward paths from {} to {}. None passes a signal twice.", *ends)
    yield step(heading, _gain_lines(P, routes.paths, "path"))
    if not routes.loops:
        heading = say("There are no loops, so {}, and the gains of the paths add up.", equal(Delta, 1))
        yield step(heading, chain(ratio, total(P), total(path.gain for path in routes.paths), G))
        return
    yield step("List the loops, each with the signs along it.", _gain_lines(L, routes.loops, "loop"))
    yield _determinant_step(Delta, L, routes.sets)
    yield step(
        say("For each path, {} is what remains of {} without the loops that touch it.", name("Delta_k"), Delta),
        [_expansion(minor, L, routes.sets_apart_from(path)) for minor, path in zip(minors, routes.paths, strict=True)],
    )
    terms = list(zip(P, minors, strict=True))
    formula = over(total(p * minor for p, minor in terms), Delta)
    written = over(total(times(p.meaning, minor.meaning) for p, minor in terms), determinant)
    yield step("Mason's rule puts these together.", chain(ratio, formula, written, G))


def _graph_step(graph: FlowGraph) -> Step:
    rows = [[joined("→", name(edge.source), name(edge.target)), edge.gain] for edge in graph.edges]
    return step(
        "Each signal is a node of the signal-flow graph, and each term of its equation a branch into it.",
        table(rows, ["branch", "gain"]),
        loop_figures.flow_graph(graph),
    )


def _gain_lines(labels: Sequence[Name], routes: Sequence[Route], what: str) -> Iterator[Any]:
    for label, route in zip(labels, routes, strict=True):
        yield say(f"The {what} {{}} has the gain:", joined("→", *map(name, route.signals)))
        yield chain(label, times(*(edge.gain for edge in route.edges)), route.gain)


def _expansion(label: Name, L: Sequence[Name], sets: Sequence[tuple[int, ...]]) -> Chain:
    formula = node(1)
    for size, group in groupby(sets, len):
        terms = total(times(*(L[n] for n in members)) for members in group)
        if size % 2:
            formula -= terms
        else:
            formula += Group(terms) if isinstance(terms, Sum) else terms
    gains = total([1, *(sp.Mul(*(-L[n].meaning for n in members)) for members in sets)])
    return chain(label, formula, gains if sets else None, label.meaning if gains.value() != label.meaning else None)


def _determinant_step(Delta: Name, L: Sequence[Name], sets: Sequence[tuple[int, ...]]) -> Step:
    several = [times(*(L[n] for n in members)) for members in sets if len(members) > 1]
    remark: Any = "Every two loops share a signal, so there are no such products." if len(L) > 1 else None
    return step(
        "The determinant is 1, less the loop gains, plus the products of two loops that do not touch, less those of "
        "three, and so on.",
        say("Loops that share no signal give {}.", listed(several)) if several else remark,
        _expansion(Delta, L, sets),
    )
