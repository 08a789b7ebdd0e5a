"""The block diagram of a realization whose states form chains of integrators, as the canonical forms' do."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import sympy as sp

from symctrl.algebra.models.transfer import with_outputs
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.walking import expressions
from symctrl.derivation.blocks import Figure, say
from symctrl.derivation.display import Node, Rounded, name, node, over, power
from symctrl.derivation.drawing import XY, Diagram, Part

_MOST_STATES, _LONGEST_GAIN = 5, 12
_STAGE, _GAIN = 3.0, 1.7  # the room for an integrator with its sum and its tap, and for a gain in line with it
# Places along a stage, measured from its sum.
_INPUT_GAIN, _BLOCK, _STATE_LABEL, _TAP, _FORWARD_GAIN = -1.3, 1.15, 1.87, 2.2, 3.45


def realization_diagram(model: StateSpace) -> Figure | None:
    """None where it would be too crowded to read."""
    if model.B is None or model.C is None or (model.C.rows, model.B.cols) != (1, 1) or model.A.rows > _MOST_STATES:
        return None
    if any(_gain(entry) is None for entry in expressions(model.matrices)):
        return None
    parts = "unit delays" if model.discrete else "integrators"
    return Figure(say(f"The realization, built from {parts}, gains and sums."), lambda: _Sketch(model).diagram())


def _gain(value: sp.Expr) -> Node | None:
    if value.has(sp.I) or (value.free_symbols and len(str(value)) > _LONGEST_GAIN):
        return None
    return node(value) if len(str(value)) <= _LONGEST_GAIN else Rounded(node(value))


def _chains(A: sp.MatrixBase) -> Iterator[list[int]]:
    """The diagonal blocks of A, each with its states in the order in which the signal passes them."""
    cuts = [n for n in range(A.rows + 1) if not A[:n, n:].values() and not A[n:, :n].values()]
    for start, end in pairwise(cuts):
        states = list(range(start, end))
        falling = all(A[n, n + 1] == 1 for n in states[:-1]) or any(A[n + 1, n] != 1 for n in states[:-1])
        yield states[::-1] if falling else states


class _Sketch:
    """Each connection runs along a lane of its own, from a vertical line at its source to one at its sum."""

    def __init__(self, model: StateSpace) -> None:
        self.model = model
        self.source: XY = (0.0, 0.0)
        self.sink: XY = (0.0, 0.0)
        self.parts: list[Part] = []
        self.wires: list[tuple[XY, ...]] = []
        self.taps: dict[XY, list[float]] = defaultdict(list)
        self.sums: dict[XY, list[float]] = defaultdict(list)

    def diagram(self) -> Diagram:
        A, B, C, D = with_outputs(self.model).matrices.values()
        chains = list(_chains(A))
        left = 0.9 + _GAIN * any(B[chain[0]] not in (0, 1) for chain in chains)
        right = max(self._places(chain, left)[-1] for chain in chains) + _STAGE - 0.3
        right += _GAIN * any(C[chain[-1]] not in (0, 1) for chain in chains)
        self.sink, y = (right, 0.0), 0.0
        for index, chain in enumerate(chains):
            above = len(chain) - 1 if any(C[n] for n in chain[:-1]) or any(B[n] for n in chain[1:]) else 0
            if not index and D[0] != 0:
                self._lane(self.source, self.sink, above + 1.0, D[0], right / 2)
            y -= above * bool(index)
            y -= self._chain(chain, self._places(chain, left), y) + 1.2
        self.parts += [
            Part((-1.2, 0.0), "label", say("{}", name("u"))),
            Part((right + 1.3, 0.0), "label", say("{}", name("y"))),
        ]
        self.wires += [((-1.2, 0.0), self.source), (self.sink, (right + 1.3, 0.0))]
        self._junctions()
        return Diagram(tuple(self.parts), tuple(self.wires))

    def _places(self, chain: list[int], left: float) -> list[float]:
        places = [left]
        for before, after in pairwise(chain):
            places.append(places[-1] + _STAGE + _GAIN * (self.model.A[after, before] not in (0, 1)))
        return places

    def _chain(self, chain: list[int], places: list[float], y: float) -> int:
        """Draw one chain, and return how many lanes it has below it."""
        A, B, C, _ = with_outputs(self.model).matrices.values()
        x, depth = self.model.time.frequency, 0
        sums, taps = [(place, y) for place in places], [(place + _TAP, y) for place in places]
        for n, (state, place) in enumerate(zip(chain, places, strict=True)):
            block = (place + _BLOCK, y)
            self.parts.append(Part(block, "block", say("{}", power(x, -1) if self.model.discrete else over(1, x))))
            self.parts.append(Part((place + _STATE_LABEL, y + 0.28), "label", say("{}", name(f"x_{state + 1}"))))
            self.wires += [(sums[n], block), (block, taps[n])]
            self._lane(self.source, sums[n], y + n, B[state], place + _INPUT_GAIN)
            self._lane(taps[n], self.sink, y + len(chain) - 1 - n, C[state], place + _FORWARD_GAIN)
            for m, target in enumerate(chain):
                lane = y if m == n + 1 else y - (n - m + 1)
                self._lane(taps[n], sums[m], lane, A[target, state], place + (_FORWARD_GAIN if m > n else _BLOCK))
                depth = max(depth, n - m + 1) if A[target, state] != 0 else depth
        return depth

    def _lane(self, tap: XY, total: XY, y: float, gain: Any, x: float) -> None:
        if gain == 0:
            return
        self.taps[tap].append(y)
        self.sums[total].append(y)
        way = tuple(dict.fromkeys([tap, (tap[0], y)]))
        if gain == 1:
            self.wires.append((*way, (total[0], y)))
        else:
            self.parts.append(Part((x, y), "block", say("{}", _gain(gain))))
            self.wires += [(*way, (x, y)), ((x, y), (total[0], y))]

    def _junctions(self) -> None:
        for (x, home), lanes in self.taps.items():
            forks = {y for y in lanes if min(lanes) < y < home or home < y < max(lanes)}
            ways = {(y > home) - (y < home) for y in lanes}
            self.parts += [Part((x, y), "branch") for y in (*forks, *[home] * (len(ways) > 1))]
        for (x, home), lanes in self.sums.items():
            sides = sorted(y for y in lanes if y < home), sorted((y for y in lanes if y > home), reverse=True)
            for side in sides:
                self.parts += [Part((x, y), "sum") for y in side[1:]]
                self.wires += [((x, far), (x, near)) for far, near in pairwise([*side, home])]
            if sum(map(bool, sides)) + (home in lanes) > 1:
                self.parts.append(Part((x, home), "sum"))
