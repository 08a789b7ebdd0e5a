"""Eliminating the signals of a block diagram one by one."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from symctrl.algebra.field import Element
from symctrl.algebra.loops.blocks import BlockField
from symctrl.algebra.loops.flow_graph import FlowGraph
from symctrl.algebra.models.diagrams import NO_SOLUTION, all_signals, field_of
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Name, Node, equal, name, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.models.diagram_spellings import ratio_label
from symctrl.tasks.work import Work

_Row = dict[str, Element]  # a signal as a sum of others, each with its gain


def show_elimination(work: Work, graph: FlowGraph) -> sp.Expr:
    field = field_of(graph)
    rows: dict[str, _Row] = {signal: {} for signal in graph.signals}
    for edge in graph.edges:
        _add(rows[edge.target], edge.source, field.element(edge.gain))
    working = _Working(graph, field)
    while rows:
        own = _next_signal(rows, graph.output, field)
        row = rows.pop(own)
        if own in row:
            solved = {other: gain / (field.domain.one - row[own]) for other, gain in row.items() if other != own}
            work.show(working.collecting_step, own, row, solved)
            row = solved
        before = {other: old for other, old in rows.items() if own in old}
        after = {other: _substituted(old, own, row) for other, old in before.items()}
        rows |= after
        if rows:
            work.show(working.substituting_step, own, row, before, after)
    G = field.fraction(row.get(graph.input, field.domain.zero))
    work.show(step, "Only the input is left. Divide by it.", chain(ratio_label(graph), G))
    return G


@dataclass
class _Working:
    graph: FlowGraph
    field: BlockField

    @cached_property
    def _values(self) -> dict[str, sp.Expr]:
        return all_signals(self.graph)

    def _signal(self, text: str) -> Name:
        return name(text, self._values[text])

    def _side(self, row: _Row, put: Mapping[str, Node] | None = None) -> Node:
        """With the input first, and the formulas in `put` in place of their signals."""
        terms = sorted(row.items(), key=lambda term: term[0] != self.graph.input)
        return total(
            times(self.field.expr(gain), (put or {}).get(other) or self._signal(other)) for other, gain in terms
        )

    def collecting_step(self, own: str, row: _Row, solved: _Row) -> Step:
        rest = {other: gain for other, gain in row.items() if other != own}
        return step(
            say("{} stands on both sides of its equation, which is a loop. Solve for it.", name(own)),
            chain(times(total([1, self.field.expr(-row[own])]), self._signal(own)), self._side(rest)),
            chain(self._signal(own), self._side(solved)),
        )

    def substituting_step(self, own: str, row: _Row, before: dict[str, _Row], after: dict[str, _Row]) -> Step:
        if not before:
            return step(say("No other equation holds {}, so it is not needed.", name(own)))
        value = self._side(row)
        lines = [
            chain(self._signal(x), self._side(old, {own: value}), self._side(after[x])) for x, old in before.items()
        ]
        return step(say("Put {} into the other equations.", equal(name(own), value)), lines)


def _add(row: _Row, signal: str, gain: Element) -> None:
    row[signal] = row[signal] + gain if signal in row else gain
    if not row[signal]:
        del row[signal]


def _substituted(row: _Row, signal: str, value: _Row) -> _Row:
    result = {other: gain for other, gain in row.items() if other != signal}
    for other, gain in value.items():
        _add(result, other, row[signal] * gain)
    return result


def _next_signal(rows: dict[str, _Row], output: str, field: BlockField) -> str:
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
