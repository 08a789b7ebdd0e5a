"""A panel on paper, in centimetres: its size, what is left of its curves, and where its labels go."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from math import dist, hypot, isfinite, log10

from symctrl.derivation.blocks import Prose
from symctrl.derivation.drawing import XY, Axis, Curve, Mark, Panel, Plot
from symctrl.render.figures import ticks

_COLORS = ("1F5FA8", "C8502A", "2E8B57", "8250A8", "A8801F", "1F98A8")
LETTER, _LINE, GAP = 0.15, 0.34, 0.12  # a letter's width, a label's height, and its distance from its point
_SIDES = ((1, 1), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0))
_TALLEST, _LOW = 8.5, 6.2  # the heights of a panel with equal scales: a lone one with curves, and any other
_UNSEEN = 0.004  # a bend that is smaller does not show
Words = Callable[[Prose], str]
_Rectangle = tuple[float, float, float, float]


def _share(axis: Axis, value: float) -> float:
    if axis.log:
        return log10(value / axis.low) / log10(axis.high / axis.low) if value > 0 else -1e6
    return (value - axis.low) / (axis.high - axis.low)


class Canvas:
    def __init__(self, panel: Panel, width: float, among: int, shares_axis: bool) -> None:
        """`among` panels stand one above the other. One that `shares_axis` leaves the x labels to the next."""
        self.shares_axis = shares_axis
        self.panel, self.width, self.height = panel, width, width * (0.52 if among == 1 else 0.36)
        if panel.equal:
            aspect = (panel.y.high - panel.y.low) / (panel.x.high - panel.x.low)
            self.width = min(width, (_TALLEST if among == 1 and panel.curves else _LOW) / aspect)
            self.height = self.width * aspect
        self.x_ticks = ticks.major(panel.x, self.width, 1.3)
        self.y_ticks = ticks.major(panel.y, self.height, 1.3 if panel.equal else 0.8)

    def place(self, point: XY) -> XY:
        return _share(self.panel.x, point[0]) * self.width, _share(self.panel.y, point[1]) * self.height

    def holds(self, place: XY) -> bool:
        return -1e-6 <= place[0] <= self.width + 1e-6 and -1e-6 <= place[1] <= self.height + 1e-6

    def runs(self, curve: Curve) -> list[list[XY]]:
        """The visible parts of a curve, without the points that make no visible difference."""
        runs: list[list[XY]] = []
        for start, end in pairwise(map(self.place, curve.points)):
            if visible := self._clipped(start, end):
                if not runs or dist(runs[-1][-1], visible[0]) > 1e-9:
                    runs.append([visible[0]])
                runs[-1].append(visible[1])
        return list(map(_thinned, runs))

    def _clipped(self, start: XY, end: XY) -> tuple[XY, XY] | None:
        if not all(map(isfinite, (*start, *end))):
            return None
        first, last = 0.0, 1.0
        for a, b, size in zip(start, end, (self.width, self.height), strict=True):
            if a == b:
                if not -1e-6 <= a <= size + 1e-6:
                    return None
                continue
            enters, leaves = sorted((-a / (b - a), (size - a) / (b - a)))
            first, last = max(first, enters), min(last, leaves)
        return (_between(start, end, first), _between(start, end, last)) if first <= last else None

    def arrows(self, curve: Curve) -> Iterator[tuple[XY, XY]]:
        """The tail and the tip of each visible arrow."""
        for index in curve.arrows:
            tip = self.place(curve.points[index])
            behind = (point for point in curve.points[:index][::-1] if dist(self.place(point), tip) > 0.05)
            if self.holds(tip) and (tail := next(behind, None)):
                yield tail, curve.points[index]

    def marks(self) -> list[Mark]:
        return [mark for mark in self.panel.marks if self.holds(self.place(mark.at))]

    def labels(self, text_of: Words) -> Iterator[tuple[XY, Prose, tuple[int, int]]]:
        """Each label with its point, and the side of it on which the least is in the way."""
        obstacles = [(self.place(mark.at), 6.0) for mark in self.marks()]
        for curve in self.panel.curves:
            weight = 0.15 if curve.style == "guide" else 1.0
            obstacles += [(place, weight) for run in self.runs(curve) for place in _along(run)]
        taken: list[_Rectangle] = []
        for mark in self.marks():
            if mark.label is None:
                continue
            boxes = [_beside(self.place(mark.at), LETTER * len(text_of(mark.label)), side) for side in _SIDES]
            best = min(boxes, key=lambda box: self._cost(box, obstacles, taken))
            taken.append(best)
            yield mark.at, mark.label, _SIDES[boxes.index(best)]

    def _cost(self, box: _Rectangle, obstacles: Sequence[tuple[XY, float]], taken: Sequence[_Rectangle]) -> float:
        left, bottom, right, top = box
        outside = max(-left, 0) + max(-bottom, 0) + max(right - self.width, 0) + max(top - self.height, 0)
        covered = sum(weight for (x, y), weight in obstacles if left <= x <= right and bottom <= y <= top)
        overlaps = sum(left < x1 and x0 < right and bottom < y1 and y0 < top for x0, y0, x1, y1 in taken)
        return covered + 60 * overlaps + 150 * outside


def canvases(plot: Plot, width: float) -> Iterator[Canvas]:
    for panel, below in zip(plot.panels, [*plot.panels[1:], None], strict=True):
        yield Canvas(panel, width, len(plot.panels), shares_axis=below is not None and below.x == panel.x)


def _between(start: XY, end: XY, share: float) -> XY:
    if share == 1:
        return end
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])


def _along(run: Sequence[XY]) -> Iterator[XY]:
    for start, end in pairwise(run):
        count = int(dist(start, end) / 0.1) + 1
        yield from (_between(start, end, n / count) for n in range(count))


def _beside(place: XY, width: float, side: tuple[int, int]) -> _Rectangle:
    x, y = place[0] + side[0] * (GAP + width / 2), place[1] + side[1] * (GAP + _LINE / 2)
    return x - width / 2, y - _LINE / 2, x + width / 2, y + _LINE / 2


def _thinned(run: list[XY]) -> list[XY]:
    """By Douglas and Peucker's rule."""
    kept, spans = {0, len(run) - 1}, [(0, len(run) - 1)]
    while spans:
        first, last = spans.pop()
        gaps = ((_distance(run[n], run[first], run[last]), n) for n in range(first + 1, last))
        gap, farthest = max(gaps, default=(0, 0))
        if gap > _UNSEEN:
            kept.add(farthest)
            spans += [(first, farthest), (farthest, last)]
    return [run[index] for index in sorted(kept)]


def _distance(point: XY, start: XY, end: XY) -> float:
    across, up = end[0] - start[0], end[1] - start[1]
    along = ((point[0] - start[0]) * across + (point[1] - start[1]) * up) / (hypot(across, up) ** 2 or 1)
    return dist(point, _between(start, end, min(max(along, 0), 1)))


def legend_of(panel: Panel) -> list[tuple[Prose, Curve]]:
    return list({curve.label: (curve.label, curve) for curve in panel.curves if curve.label is not None}.values())


def color_of(curve: Curve) -> str:
    return "8A8A8A" if curve.style == "guide" else _COLORS[curve.color % len(_COLORS)]
