"""Figures in plain TikZ, so that a document stays one file."""

from collections.abc import Iterable, Iterator
from math import atan2, degrees

from symctrl.derivation.drawing import XY, Curve, Diagram, Drawing, Plot
from symctrl.render.figures import ticks
from symctrl.render.figures.canvas import GAP, LETTER, Canvas, Words, canvases, color_of, legend_of
from symctrl.render.figures.wiring import SUM_RADIUS, UNIT, Wiring
from symctrl.render.latex_text import escape

_WIDEST, _LEFT_MARGIN = 11.5, 2.3
_LINES = {
    "solid": "thick",
    "thin": "thin",
    "dashed": "semithick, dashed",
    "guide": "thin, densely dashed",
    "stems": "semithick",
}
_SHAPES = {
    "pole": r"\draw[thick] {0} +(-0.1,-0.1) -- +(0.1,0.1) +(-0.1,0.1) -- +(0.1,-0.1);",
    "zero": r"\draw[thick, fill=white] {0} circle (0.1);",
    "dot": r"\fill {0} circle (0.06);",
    "plus": r"\draw[thick, red!75!black] {0} +(-0.13,0) -- +(0.13,0) +(0,-0.13) -- +(0,0.13);",
    "none": "",
}


def picture(drawing: Drawing, room: float, latex_of: Words, text_of: Words) -> str:
    """`room` is the width of the line in centimetres."""
    if isinstance(drawing, Plot):
        return _environment("", _plot(drawing, min(room - _LEFT_MARGIN, _WIDEST), latex_of, text_of))
    wiring = Wiring(drawing, text_of)
    left, right, _, _ = wiring.bounds()
    scale = min(1, (room - 0.3) / (UNIT * (right - left)))
    options = f", x={UNIT}cm, y={UNIT}cm" + f", scale={scale:.3f}, transform shape" * (scale < 1)
    return _environment(options, _diagram(drawing, wiring, latex_of))


def _environment(options: str, lines: Iterable[str]) -> str:
    body = "".join(f"  {line}\n" for line in lines if line)
    start = rf"\begin{{tikzpicture}}[font=\footnotesize, >=stealth, line join=round, inner sep=0pt{options}]"
    return f"{start}\n{body}\\end{{tikzpicture}}"


def _at(place: XY) -> str:
    return f"({place[0]:.3f},{place[1]:.3f})"


def _path(places: Iterable[XY]) -> str:
    joints = list(map(_at, places))
    return " --\n    ".join(" -- ".join(joints[start : start + 6]) for start in range(0, len(joints), 6))


def _color(curve: Curve) -> str:
    red, green, blue = bytes.fromhex(color_of(curve))
    return f"color={{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _plot(plot: Plot, width: float, latex_of: Words, text_of: Words) -> Iterator[str]:
    top = 0.0
    for canvas in canvases(plot, width):
        legend, rows = _legend(canvas, latex_of, text_of)
        top -= canvas.height + 0.45 * rows
        yield rf"\begin{{scope}}[yshift={top:.3f}cm]"
        yield from _frame(canvas, latex_of)
        for curve in sorted(canvas.panel.curves, key=lambda curve: curve.style != "guide"):
            yield from _curve(canvas, curve)
        yield from (_SHAPES[mark.shape].format(_at(canvas.place(mark.at))) for mark in canvas.marks())
        for point, label, (across, up) in canvas.labels(text_of):
            x, y = canvas.place(point)
            anchor = f"{('', 'south', 'north')[up]} {('', 'west', 'east')[across]}".strip()
            style = f"anchor={anchor}, fill=white, fill opacity=0.75, text opacity=1, inner sep=0.5pt"
            yield rf"\node[{style}] at {_at((x + GAP * across, y + GAP * up))} {{{latex_of(label)}}};"
        yield from legend
        yield r"\end{scope}"
        top -= 0.4 if canvas.shares_axis else 1.3


def _frame(canvas: Canvas, latex_of: Words) -> Iterator[str]:
    panel, width, height = canvas.panel, canvas.width, canvas.height
    for value in (*ticks.minor(panel.x), *canvas.x_ticks):
        x = canvas.place((value, panel.y.low))[0]
        labelled = value in canvas.x_ticks
        shade = 45 if not value else 16 if labelled else 7
        yield rf"\draw[black!{shade}] {_path([(x, 0), (x, height)])};"
        if labelled and not canvas.shares_axis:
            yield rf"\node[anchor=north] at {_at((x, -0.12))} {{{escape(ticks.written(value))}}};"
    for value in canvas.y_ticks:
        y = canvas.place((panel.x.low, value))[1]
        yield rf"\draw[black!{16 if value else 45}] {_path([(0, y), (width, y)])};"
        yield rf"\node[anchor=east] at {_at((-0.12, y))} {{{escape(ticks.written(value))}}};"
    yield rf"\draw (0,0) rectangle {_at((width, height))};"
    if not canvas.shares_axis:
        yield rf"\node[anchor=north] at {_at((width / 2, -0.55))} {{{latex_of(panel.x.label)}}};"
    indent = 0.35 + 0.17 * max([4, *(len(ticks.written(value)) for value in canvas.y_ticks)])
    yield rf"\node[rotate=90, anchor=south] at {_at((-indent, height / 2))} {{{latex_of(panel.y.label)}}};"


def _curve(canvas: Canvas, curve: Curve) -> Iterator[str]:
    style = f"{_LINES[curve.style]}, {_color(curve)}"
    if curve.style == "stems":
        foot = min(max(canvas.place((canvas.panel.x.low, 0))[1], 0), canvas.height)
        for x, y in filter(canvas.holds, map(canvas.place, curve.points)):
            yield rf"\filldraw[{style}] {_path([(x, foot), (x, y)])} circle (0.045);"
        return
    yield from (rf"\draw[{style}] {_path(run)};" for run in canvas.runs(curve))
    for tail, tip in canvas.arrows(curve):
        (x0, y0), (x, y) = canvas.place(tail), canvas.place(tip)
        turned = f"shift={{{_at((x, y))}}}, rotate={degrees(atan2(y - y0, x - x0)):.1f}"
        yield rf"\fill[{_color(curve)}, {turned}] (0.08,0) -- (-0.16,0.085) -- (-0.11,0) -- (-0.16,-0.085) -- cycle;"


def _legend(canvas: Canvas, latex_of: Words, text_of: Words) -> tuple[list[str], int]:
    """Above the panel, where it hides nothing; and its number of rows."""
    places, x, row = [], 0.0, 0
    entries = legend_of(canvas.panel)
    for label, _ in entries:
        width = 1.1 + LETTER * len(text_of(label))
        x, row = (0.0, row + 1) if x and x + width > canvas.width + 0.4 else (x, row)
        places.append((x, row))
        x += width
    lines = []
    for (label, curve), (x, own_row) in zip(entries, places, strict=True):
        y = canvas.height + 0.3 + 0.45 * (row - own_row)
        lines.append(rf"\draw[{_LINES[curve.style]}, {_color(curve)}] {_path([(x, y), (x + 0.55, y)])};")
        lines.append(rf"\node[anchor=mid west] at {_at((x + 0.68, y))} {{{latex_of(label)}}};")
    return lines, row + bool(entries)


def _diagram(diagram: Diagram, wiring: Wiring, latex_of: Words) -> Iterator[str]:
    for wire, has_arrow in wiring.wires():
        yield rf"\draw[semithick{', ->' * has_arrow}] {_path(wire)};"
    for part in diagram.parts:
        at, (across, up) = _at(part.at), wiring.half_size(part)
        if part.shape == "block":
            yield rf"\draw[semithick] {at} +{_at((-across, -up))} rectangle +{_at((across, up))};"
        elif part.shape == "sum":
            yield rf"\draw[semithick] {at} circle ({SUM_RADIUS}) +(-0.1,0) -- +(0.1,0) +(0,-0.1) -- +(0,0.1);"
        elif part.shape == "branch":
            yield rf"\fill {at} circle (0.055);"
        if part.label is not None:
            yield rf"\node at {at} {{{latex_of(part.label)}}};"
