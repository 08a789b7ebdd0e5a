"""The transfer function of a block diagram, by Mason's rule or by eliminating its signals."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby
from math import prod
from typing import Any

import sympy as sp

from symctrl.algebra.field import Element
from symctrl.algebra.loops import flow_graph
from symctrl.algebra.loops.blocks import BlockField
from symctrl.algebra.loops.flow_graph import FlowGraph, Route, TooTangled
from symctrl.derivation.blocks import Chain, chain, say, table
from symctrl.derivation.display import Group, Name, Node, equal, joined, listed, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.diagrams import read_diagram
from symctrl.tasks.declaration import Given, Result, Results, Task
from symctrl.tasks.models import block_diagram_checks, loop_figures
from symctrl.tasks.models.block_diagram_checks import NO_SOLUTION, field_of, stems
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work

_LISTED = 12  # the most paths and loops for which Mason's rule is the default

_Row = dict[str, Element]  # a signal as a sum of others, each with its gain


def _ratio(graph: FlowGraph) -> Node:
    return over(name(graph.output), name(graph.input))


def _finished(work: Work, graph: FlowGraph, G: sp.Expr) -> Results:
    work.time = graph.time
    work.answer(stated, _ratio(graph), G)
    return {"G": G}


def by_mason(work: Work, graph: FlowGraph) -> Results:
    try:
        paths, loops = flow_graph.forward_paths(graph), flow_graph.loops(graph)
        sets = flow_graph.non_touching(loops)
    except TooTangled:
        raise SymctrlError("The diagram has too many paths and loops to list. Use the method elimination.") from None
    field = field_of(graph)
    gains = [field.element(loop.gain) for loop in loops]

    def determinant(members: Sequence[tuple[int, ...]]) -> Element:
        return sum((prod(-gains[n] for n in one) for one in members), field.domain.one)

    whole = determinant(sets)
    if not whole:
        raise SymctrlError(NO_SOLUTION)
    apart = [[one for one in sets if not any(loops[n].touches(path) for n in one)] for path in paths]
    cofactors = [determinant(members) for members in apart]
    top = sum((field.element(p.gain) * c for p, c in zip(paths, cofactors, strict=True)), field.domain.zero)
    G = field.fraction(top / whole)

    def steps() -> Iterator[Step]:
        path_stem, loop_stem = (found[0] for found in stems(graph))
        P = [name(f"{path_stem}_{n}", path.gain) for n, path in enumerate(paths, 1)]
        L = [name(f"{loop_stem}_{n}", loop.gain) for n, loop in enumerate(loops, 1)]
        yield _graph_step(graph)
        if not paths:
            heading = say("No path leads from {} to {}.", name(graph.input), name(graph.output))
            yield step(heading, chain(_ratio(graph), G))
            return
        heading = say("List the forward paths from {} to {}. None passes a signal twice.", *_ends(graph))
        yield step(heading, _routes(P, paths, "path"))
        Delta = name("Delta", field.fraction(whole))
        minors = [name(f"Delta_{n}", field.fraction(c)) for n, c in enumerate(cofactors, 1)]
        if not loops:
            heading = say("There are no loops, so {}, and the gains of the paths add up.", equal(Delta, 1))
            yield step(heading, chain(_ratio(graph), total(P), total(p.gain for p in paths), G))
            return
        yield step("List the loops, each with the signs along it.", _routes(L, loops, "loop"))
        yield _determinant_step(Delta, L, sets)
        yield step(
            say("For each path, {} is what remains of {} without the loops that touch it.", name("Delta_k"), Delta),
            [_expansion(minor, L, members) for minor, members in zip(minors, apart, strict=True)],
        )
        terms = list(zip(P, minors, strict=True))
        yield step(
            "Mason's rule puts these together.",
            chain(
                _ratio(graph),
                over(total(p * minor for p, minor in terms), Delta),
                over(total(times(p.meaning, minor.meaning) for p, minor in terms), Delta.meaning),
                G,
            ),
        )

    work.show(steps)
    return _finished(work, graph, G)


def _ends(graph: FlowGraph) -> tuple[Name, Name]:
    return name(graph.input), name(graph.output)


def _graph_step(graph: FlowGraph) -> Step:
    rows = [[joined("→", name(edge.source), name(edge.target)), edge.gain] for edge in graph.edges]
    return step(
        "Each signal is a node of the signal-flow graph, and each term of its equation a branch into it.",
        table(rows, ["branch", "gain"]),
        loop_figures.flow_graph(graph),
    )


def _routes(labels: Sequence[Name], routes: Sequence[Route], what: str) -> Iterator[Any]:
    for label, route in zip(labels, routes, strict=True):
        yield say(f"The {what} {{}} has the gain:", joined("→", *map(name, route.signals)))
        yield chain(label, times(*(edge.gain for edge in route.edges)), route.gain)


def _expansion(label: Name, L: Sequence[Name], sets: Sequence[tuple[int, ...]]) -> Chain:
    formula = node(1)
    for size, group in groupby(sets, len):
        terms = total(times(*(L[n] for n in members)) for members in group)
        formula = formula - terms if size % 2 else formula + (Group(terms) if hasattr(terms, "terms") else terms)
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


def by_elimination(work: Work, graph: FlowGraph) -> Results:
    field = field_of(graph)
    rows: dict[str, _Row] = {signal: {} for signal in graph.signals}
    for edge in graph.edges:
        _add(rows[edge.target], edge.source, field.element(edge.gain))
    solution = cache(lambda: block_diagram_checks.all_signals(graph))

    def signal(text: str) -> Name:
        return name(text, solution()[text])

    def equation(own: str, row: _Row, *before: Node) -> Chain:
        return chain(signal(own), *before, side(row))

    def side(row: _Row, **put: Node) -> Node:
        terms = sorted(row.items(), key=lambda term: term[0] != graph.input)
        return total(times(field.expr(gain), put.get(other) or signal(other)) for other, gain in terms)

    def collecting(own: str, row: _Row, solved: _Row) -> Step:
        rest = {other: gain for other, gain in row.items() if other != own}
        return step(
            say("{} stands on both sides of its equation, which is a loop. Solve for it.", name(own)),
            chain(times(total([1, field.expr(-row[own])]), signal(own)), side(rest)),
            equation(own, solved),
        )

    def substituting(own: str, row: _Row, changes: list[tuple[str, _Row, _Row]]) -> Step:
        if not changes:
            return step(say("No other equation holds {}, so it is not needed.", name(own)))
        lines = [equation(other, new, side(old, **{own: side(row)})) for other, old, new in changes]
        return step(say("Put {} into the other equations.", equal(name(own), side(row))), lines)

    while rows:
        own = _next(rows, graph.output, field)
        row = rows.pop(own)
        if own in row:
            solved = {other: gain / (field.domain.one - row[own]) for other, gain in row.items() if other != own}
            work.show(collecting, own, row, solved)
            row = solved
        changes = [(other, old, _with(old, own, row)) for other, old in rows.items() if own in old]
        rows.update({other: new for other, _, new in changes})
        if rows:
            work.show(substituting, own, row, changes)
    G = field.fraction(row.get(graph.input, field.domain.zero))
    work.show(step, "Only the input is left. Divide by it.", chain(_ratio(graph), G))
    return _finished(work, graph, G)


def _add(row: _Row, signal: str, gain: Element) -> None:
    row[signal] = row[signal] + gain if signal in row else gain
    if not row[signal]:
        del row[signal]


def _with(row: _Row, signal: str, value: _Row) -> _Row:
    result = {other: gain for other, gain in row.items() if other != signal}
    for other, gain in value.items():
        _add(result, other, row[signal] * gain)
    return result


def _next(rows: dict[str, _Row], output: str, field: BlockField) -> str:
    """The signal whose elimination makes the fewest new terms; the output comes last."""
    open_ones = [own for own in rows if own != output] or [output]
    solvable = [own for own in open_ones if rows[own].get(own) != field.domain.one]
    if not solvable:
        raise SymctrlError(
            NO_SOLUTION
            if len(rows) == 1
            else f"{open_ones[0]} drops out of its own equation, so it cannot be eliminated. Use the method mason."
        )
    return min(solvable, key=lambda own: len(rows[own]) * sum(own in row for row in rows.values()))


def _usual_method(graph: FlowGraph) -> str:
    try:
        loops = flow_graph.loops(graph)
        counts = len(flow_graph.forward_paths(graph)), len(loops), len(flow_graph.non_touching(loops)) // 3
    except TooTangled:
        return "elimination"
    return "mason" if max(counts) <= _LISTED else "elimination"


TASK = Task(
    name="block_diagram",
    title="Block diagram",
    summary="The transfer function between two signals of a block diagram or a signal-flow graph.",
    givens=(
        Given(
            "graph",
            {
                "equations": 'one for each signal, such as "E = R - H*Y; Y = G*E"',
                "input": "the signal that comes from outside; other inputs are set to zero",
                "output": "the signal that is wanted",
            },
            read_diagram,
        ),
    ),
    results=(Result("G", "the output over the input, in lowest terms"),),
    methods={"mason": by_mason, "elimination": by_elimination},
    choose=_usual_method,
    verify=block_diagram_checks.verify,
    checkpoints=block_diagram_checks.checkpoints,
    example={"equations": "E = R - Y; V = G1*E - H*W; W = G2*V; Y = G3*W", "input": "R", "output": "Y"},
)
