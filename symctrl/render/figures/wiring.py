"""A block diagram on paper: the sizes of its parts, and its wires from edge to edge."""

from collections.abc import Iterator
from math import dist

from symctrl.derivation.drawing import XY, Diagram, Part
from symctrl.render.figures.canvas import Words

UNIT = 0.9  # centimetres
SUM_RADIUS = 0.17


class Wiring:
    def __init__(self, diagram: Diagram, text_of: Words) -> None:
        self.diagram, self.text_of = diagram, text_of
        self._at = {part.at: part for part in diagram.parts if part.shape != "branch"}

    def half_size(self, part: Part) -> XY:
        if part.label is None:
            return SUM_RADIUS, SUM_RADIUS
        return max(0.34, 0.085 * len(self.text_of(part.label)) + 0.14), 0.32

    def bounds(self) -> tuple[float, float, float, float]:
        """Left, right, bottom and top."""
        places = [place for wire in self.diagram.wires for place in wire]
        for part in self.diagram.parts:
            (x, y), (across, up) = part.at, self.half_size(part)
            places += [(x - across, y - up), (x + across, y + up)]
        xs, ys = zip(*places, strict=True)
        return min(xs) - 0.1, max(xs) + 0.1, min(ys) - 0.1, max(ys) + 0.1

    def wires(self) -> Iterator[tuple[list[XY], bool]]:
        """Each wire, and whether it ends in an arrow."""
        for wire in self.diagram.wires:
            yield [self._edge(wire[0], wire[1]), *wire[1:-1], self._edge(wire[-1], wire[-2])], wire[-1] in self._at

    def _edge(self, centre: XY, toward: XY) -> XY:
        if centre not in self._at:
            return centre
        (across, up), length = self.half_size(self._at[centre]), dist(centre, toward)
        return centre[0] + across * (toward[0] - centre[0]) / length, centre[1] + up * (toward[1] - centre[1]) / length
