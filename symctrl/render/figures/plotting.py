"""Figures in matplotlib. Importing this module fails where the extra `plot` is not installed."""

import io
import re
import warnings
from collections.abc import Sequence
from math import ceil
from typing import Any, NamedTuple
from zlib import crc32

import matplotlib
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from symctrl.derivation.drawing import XY, Curve, Diagram, Drawing, Plot
from symctrl.render.figures import ticks
from symctrl.render.figures.canvas import GAP, Canvas, Words, canvases, color_of, legend_of
from symctrl.render.figures.wiring import SUM_RADIUS, UNIT, Wiring

_INCH, _WIDTH, _LEFT, _RIGHT = 2.54, 13.0, 2.2, 0.6  # centimetres
_FONT_SIZE = 9
_LINES = {"solid": ("-", 1.6), "thin": ("-", 0.8), "dashed": ("--", 1.2), "guide": ("--", 0.8), "stems": ("-", 1.1)}
_SHAPES: dict[str, dict[str, Any]] = {
    "pole": {"marker": "x", "markersize": 7, "markeredgewidth": 1.5, "color": "black"},
    "zero": {"marker": "o", "markersize": 7, "markeredgewidth": 1.3, "color": "black", "markerfacecolor": "white"},
    "dot": {"marker": "o", "markersize": 4, "color": "black"},
    "plus": {"marker": "+", "markersize": 10, "markeredgewidth": 1.6, "color": "#B01818"},
    "none": {"marker": ""},
}


class _Slot(NamedTuple):
    """`bottom` counts from the top of the page. The labels need a `margin` on the left."""

    axes: Any
    left: float
    bottom: float
    width: float
    height: float
    margin: float


class _Page:
    """Axes one below the other, each of a size in centimetres, so that labels fall as the canvas planned them."""

    def __init__(self, figure: Any) -> None:
        self.figure, self.height = figure, 0.0
        self._slots: list[_Slot] = []

    def axes(self, left: float, width: float, height: float, above: float, below: float, margin: float) -> Any:
        axes = self.figure.add_axes((0, 0, 1, 1), label=str(len(self._slots)))
        self._slots.append(_Slot(axes, left, self.height + above + height, width, height, margin))
        self.height += above + height + below
        return axes

    def finish(self) -> None:
        first = min(slot.left - slot.margin for slot in self._slots)
        full = max(slot.left + slot.width for slot in self._slots) + _RIGHT - first
        self.figure.set_size_inches(full / _INCH, self.height / _INCH)
        for axes, left, bottom, width, height, _ in self._slots:
            axes.set_position(((left - first) / full, 1 - bottom / self.height, width / full, height / self.height))


def drawn(drawings: Sequence[Drawing], text_of: Words, on_screen: bool = False) -> Any:
    """A matplotlib figure; with `on_screen`, one that `pyplot.show()` knows of."""
    if on_screen:
        from matplotlib import pyplot

    page = _Page(pyplot.figure() if on_screen else Figure())
    for drawing in drawings:
        if isinstance(drawing, Plot):
            _plot(page, drawing, text_of)
        else:
            _diagram(page, drawing, text_of)
    page.finish()
    return page.figure


def saved(figure: Any, form: str) -> bytes:
    stream = io.BytesIO()
    undated = {"svg": {"Date": None, "Creator": None, "Format": None, "Type": None}, "pdf": {"CreationDate": None}}
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "symctrl"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a parameter's name may be in any script
        figure.savefig(stream, format=form, dpi=150, metadata=undated.get(form))
    return stream.getvalue()


def svg(drawing: Drawing, text_of: Words) -> str:
    """An `svg` element whose ids differ from those of other figures on the same page."""
    text = saved(drawn([drawing], text_of), "svg").decode()
    text = re.sub(r'<style.*?</style>|(?<=<g) id="[^"]*"', "", text[text.index("<svg") :], flags=re.S)
    text = re.sub(r'(?<= id=")|(?<=href="#)|(?<=url\(#)', f"f{crc32(text.encode()):x}", text)
    return re.sub(r"\s*\n\s*", " ", text).replace("<svg ", '<svg stroke-linejoin="round" ', 1).strip()


def _lowered(text: str) -> str:
    """Indices that Unicode lacks are set by matplotlib. Nothing else may reach its parser of formulas."""
    return re.sub(r"_([A-Za-z0-9]+)", r"$_{\\mathrm{\1}}$", text.replace("$", "＄").replace("\\", "＼"))


def _plot(page: _Page, plot: Plot, text_of: Words) -> None:
    for canvas in canvases(plot, _WIDTH):
        legend = legend_of(canvas.panel)
        widest_entry = max((1.4 + 0.17 * len(text_of(label)) for label, _ in legend), default=1)
        columns = max(1, int(canvas.width / widest_entry))
        above = 0.3 + 0.5 * ceil(len(legend) / columns)
        left = _LEFT + (_WIDTH - canvas.width) / 2
        axes = page.axes(left, canvas.width, canvas.height, above, 0.15 if canvas.shares_axis else 1.35, _LEFT)
        _frame(axes, canvas, text_of)
        lines = {id(curve): _curve(axes, canvas, curve) for curve in canvas.panel.curves}
        for mark in canvas.marks():
            axes.plot(*mark.at, linestyle="", zorder=4, clip_on=False, **_SHAPES[mark.shape])
        _labels(axes, canvas, text_of)
        if legend:
            handles = [lines[id(curve)] for _, curve in legend]
            names = [_lowered(text_of(label)) for label, _ in legend]
            where = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0, "ncols": columns}
            axes.legend(handles, names, frameon=False, fontsize=_FONT_SIZE, **where)


def _labels(axes: Any, canvas: Canvas, text_of: Words) -> None:
    for point, label, (across, up) in canvas.labels(text_of):
        axes.annotate(
            _lowered(text_of(label)),
            point,
            (across * GAP * 72 / _INCH, up * GAP * 72 / _INCH),
            textcoords="offset points",
            ha=("center", "left", "right")[across],
            va=("center", "bottom", "top")[up],
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.5},
            annotation_clip=False,
            fontsize=8,
        )


def _frame(axes: Any, canvas: Canvas, text_of: Words) -> None:
    x, y = canvas.panel.x, canvas.panel.y
    axes.set(xscale="log" if x.log else "linear", yscale="log" if y.log else "linear")
    axes.set_xticks(canvas.x_ticks, ["" if canvas.shares_axis else ticks.written(value) for value in canvas.x_ticks])
    axes.set_yticks(canvas.y_ticks, list(map(ticks.written, canvas.y_ticks)))
    axes.minorticks_off()
    axes.set(xlim=(x.low, x.high), ylim=(y.low, y.high), axisbelow=True)
    axes.tick_params(labelsize=8.5, length=0, pad=5)
    axes.grid(color="#DADADA", linewidth=0.6)
    axes.vlines(ticks.minor(x), y.low, y.high, color="#EFEFEF", linewidth=0.5, zorder=0)
    for axis, rule in ((x, axes.axvline), (y, axes.axhline)):
        if not axis.log and axis.low < 0 < axis.high:
            rule(0, color="#8A8A8A", linewidth=0.7, zorder=1)
    axes.set_xlabel("" if canvas.shares_axis else _lowered(text_of(x.label)), fontsize=_FONT_SIZE)
    axes.set_ylabel(_lowered(text_of(y.label)), fontsize=_FONT_SIZE)


def _curve(axes: Any, canvas: Canvas, curve: Curve) -> Any:
    xs, ys = [x for x, _ in curve.points], [y for _, y in curve.points]
    (dashes, width), color = _LINES[curve.style], f"#{color_of(curve)}"
    if curve.style == "stems":
        axes.vlines(xs, 0, ys, color=color, linewidth=width)
        return axes.plot(xs, ys, "o", color=color, markersize=3.5)[0]
    for tail, tip in canvas.arrows(curve):
        style = {"arrowstyle": "-|>", "color": color, "linewidth": 0, "mutation_scale": 15, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", tip, tail, arrowprops=style)
    return axes.plot(xs, ys, dashes, color=color, linewidth=width, zorder=1.5 if curve.style == "guide" else 2)[0]


def _diagram(page: _Page, diagram: Diagram, text_of: Words) -> None:
    wiring = Wiring(diagram, text_of)
    left, right, bottom, top = wiring.bounds()
    room = _LEFT + _WIDTH + _RIGHT
    unit = min(UNIT * 1.25, (room - 0.4) / (right - left))
    axes = page.axes((room - unit * (right - left)) / 2, unit * (right - left), unit * (top - bottom), 0.3, 0.3, _RIGHT)
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.set_axis_off()

    def line(*places: XY) -> None:
        axes.plot(*zip(*places, strict=True), color="black", linewidth=0.9)

    for wire, has_arrow in wiring.wires():
        line(*wire)
        if has_arrow:
            head = {"arrowstyle": "-|>", "color": "black", "linewidth": 0, "shrinkA": 0, "shrinkB": 0}
            axes.annotate("", wire[-1], wire[-2], arrowprops=head | {"mutation_scale": 11 * unit})
    for part in diagram.parts:
        (x, y), (across, up) = part.at, wiring.half_size(part)
        if part.shape == "block":
            axes.add_patch(Rectangle((x - across, y - up), 2 * across, 2 * up, fill=False, linewidth=0.9))
        elif part.shape == "sum":
            axes.add_patch(Circle(part.at, SUM_RADIUS, fill=False, linewidth=0.9))
            line((x - 0.1, y), (x + 0.1, y))
            line((x, y - 0.1), (x, y + 0.1))
        elif part.shape == "branch":
            axes.add_patch(Circle(part.at, 0.05, color="black"))
        if part.label is not None:
            axes.text(x, y, _lowered(text_of(part.label)), ha="center", va="center", fontsize=8.2 * unit)
