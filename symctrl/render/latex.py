"""LaTeX: a fragment to paste, or a complete document."""

from collections.abc import Callable, Sequence
from itertools import chain

from symctrl.derivation.blocks import Prose, Table
from symctrl.derivation.drawing import Drawing
from symctrl.derivation.step import Step
from symctrl.derivation.style import Style
from symctrl.render.boxes import Box, is_atom
from symctrl.render.document import Document, Section
from symctrl.render.figures import tikz
from symctrl.render.figures.export import plain_words
from symctrl.render.fitting import Line, alignable
from symctrl.render.latex_math import LatexMath
from symctrl.render.latex_text import escape
from symctrl.render.notation import Notation
from symctrl.render.writer import Cells, Run, Writer

_PACKAGES = r"% Needs \usepackage{amsmath,amssymb} and \usepackage[T1]{fontenc}"
_PREAMBLE = r"""\documentclass[11pt,a4paper]{article}
\usepackage[utf8]{inputenc}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=2.2cm]{geometry}
\usepackage{amsmath,amssymb}
\allowdisplaybreaks
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5ex}
\AtBeginDocument{\setlength{\abovedisplayskip}{1ex plus 0.5ex}\setlength{\belowdisplayskip}{1ex plus 0.5ex}}
\sloppy
"""
# Line widths in em: that of the preamble above, and that of a plain article, into which a fragment must fit.
PAGE_WIDTH, FRAGMENT_WIDTH = 43.0, 34.5
_INDENTS = (0, 2.5, 4.7, 6.6, 8.3)
_BOX = r"\noindent{\setlength{\fboxsep}{1.2ex}\fbox{\begin{minipage}{\dimexpr\linewidth-2\fboxsep-2\fboxrule}"
_EM = 0.35  # centimetres, in the smallest usual type
_IF_TIKZ = r"\ifdefined\tikzpicture"
_MOST_TABLE_ROWS = 20
_MOST_BOXED_ROWS = 22


def complete(body: str) -> str:
    drawing = "\\IfFileExists{tikz.sty}{\\usepackage{tikz}}{}\n" * (_IF_TIKZ in body)
    return f"{_PREAMBLE}{drawing}\n\\begin{{document}}\n\n{body}\n\n\\end{{document}}\n"


def fragment(body: str, whole: bool) -> str:
    """A whole derivation may have alignments that are longer than a page."""
    packages = _PACKAGES + r", and for its figures \usepackage{tikz}" * (_IF_TIKZ in body)
    if not whole:
        return f"{packages}\n{body}"
    return f"{packages}\n\\begingroup\\allowdisplaybreaks\\sloppy\n{body}\n\\par\\endgroup"


def aligned(groups: list[list[Line]], math: LatexMath) -> list[str]:
    """The rows of an align environment."""
    rows = []
    for line in chain.from_iterable(groups):
        left, right = "" if line.left is None else math(line.left), math(line.right_side).strip()
        if line.right and is_atom(line.right[0], "space"):  # or else a leading minus would be spaced as a sign
            right = right.replace(r"\quad ", r"\quad {}", 1)
        rows.append(f"{left} &{right}".strip())
    return rows


def array_rows(table: Table, cells: Cells, math: LatexMath) -> list[str]:
    """One `array` for each page-sized part of a table."""
    rows = []
    for i, row in enumerate(cells, -bool(table.header)):
        codes = ["" if cell is None else math(cell, "cell") for cell in row]
        rows.append(" & ".join(rf"\boldsymbol{{{c}}}" if (i, j) in table.marked else c for j, c in enumerate(codes)))
    gap, strut = "[0.6ex]", r"\rule{0pt}{2.6ex}"
    if math.markdown:
        gap = strut = ""
    elif any("dfrac" in row for row in rows):
        gap, strut = "[2.2ex]", r"\rule{0pt}{4ex}"
    head = f"  {rows.pop(0)} {math.new_row} \\hline\n" if table.header else ""
    columns = "c" + "|" * table.stub + "c" * (len(cells[0]) - 1)
    parts = (rows[start : start + _MOST_TABLE_ROWS] for start in range(0, len(rows), _MOST_TABLE_ROWS))
    bodies = (strut + f" {math.new_row}{gap}\n  ".join(part) for part in parts)
    return [f"\\begin{{array}}{{{columns}}}\n{head}  {body}\n\\end{{array}}" for body in bodies]


class LatexWriter(Writer):
    def __init__(self, notation: Notation, style: Style, page: float = FRAGMENT_WIDTH) -> None:
        super().__init__(notation, style)
        self.math, self.page = LatexMath(), page

    def room(self, depth: int) -> float:
        return self.page - _INDENTS[min(depth, len(_INDENTS) - 1)] - 0.5

    def paragraph(self, run: Run, depth: int) -> str:
        return "".join(escape(part) if isinstance(part, str) else self._inline(part) for part in run)

    def _inline(self, box: Box) -> str:
        return "$" + self.math(box).replace(r",\enspace ", r",\allowbreak\enspace ") + "$"

    def display(self, groups: list[list[Line]], depth: int) -> str:
        parts: list[tuple[str, list[str]]] = []
        for run in alignable(groups, self.room(depth)):
            if len(run) > 1 or len(run[0]) > 1:
                parts.append(("align*", aligned(run, self.math)))
            elif parts and parts[-1][0] == "gather*":
                parts[-1][1].append(self._unaligned(run[0][0]))
            else:
                parts.append(("gather*", [self._unaligned(run[0][0])]))
        return "\n".join(_environment(name, rows) for name, rows in parts)

    def _unaligned(self, line: Line) -> str:
        return f"{'' if line.left is None else self.math(line.left)} {self.math(line.right_side).strip()}".strip()

    def ruled(self, table: Table, cells: Cells, depth: int) -> str:
        return "\n".join(f"\\[\n{array}\n\\]" for array in array_rows(table, cells, self.math))

    def figure(self, caption: Prose, draw: Callable[[], Drawing], depth: int) -> str:
        """It is guarded, so that a document without TikZ still compiles."""

        def words(prose: Prose) -> str:
            return self.paragraph(self.run(prose), depth)

        picture = tikz.picture(draw(), self.room(depth) * _EM, words, plain_words(self.notation))
        return (
            f"\\begin{{center}}\n{_IF_TIKZ}\n{picture}\n\\else (This figure needs the package tikz.)\\fi\n"
            f"\\par\\nopagebreak{{\\small {words(caption)}\\par}}\n\\end{{center}}"
        )

    def _step(self, step: Step, depth: int) -> str:
        heading, blocks = self.heading(step, depth)
        return _joined(
            [self.paragraph(heading, depth), *self.blocks(blocks, depth), self._steps(step.substeps, depth + 1)]
        )

    def _steps(self, steps: Sequence[Step], depth: int) -> str:
        if not steps or depth >= len(_INDENTS):  # LaTeX nests lists four deep
            return "\n\n".join(self._step(step, depth) for step in steps)
        items = "\n\n".join(f"\\item {self._step(step, depth)}" for step in steps)
        return f"\\begin{{enumerate}}\n{items}\n\\end{{enumerate}}"

    def step(self, step: Step) -> str:
        return self._step(step, 0)

    def _section(self, section: Section) -> str:
        heading = rf"\subsubsection*{{{escape(section.heading)}}}"
        body = _joined([*self.blocks(section.blocks, int(section.boxed)), self._steps(section.steps, 1)])
        if section.boxed and _fits_a_box(body):
            tight = r"\setlength{\abovedisplayskip}{0pt}" if body.startswith(("\\begin", "\\[")) else ""
            body = f"{_BOX}{tight}\n{body}\n\\end{{minipage}}}}}}"
        return f"{heading}\n{body}" if section.heading else body

    def document(self, document: Document) -> str:
        return "\n\n".join([rf"\section*{{{escape(document.title)}}}", *map(self._section, document.sections)])


def _joined(parts: Sequence[str]) -> str:
    """A blank line only between two paragraphs: next to a display it would add space."""
    result = ""
    for part in filter(None, parts):
        if result:
            beside_display = part.startswith(("\\[", "\\begin")) or result.endswith(("\\]", "*}"))
            result += "\n" if beside_display else "\n\n"
        result += part
    return result


def _fits_a_box(body: str) -> bool:
    """A box cannot be broken between pages."""
    half_rows = body.count(r"\\") + 2 * body.count("\\begin")
    return half_rows <= 2 * _MOST_BOXED_ROWS and body.count("\n") <= _MOST_BOXED_ROWS


def _environment(name: str, rows: list[str]) -> str:
    if len(rows) == 1:
        return f"\\[\n  {rows[0]}\n\\]"
    body = " \\\\\n  ".join("{}" + row if row.startswith("[") else row for row in rows)
    return f"\\begin{{{name}}}\n  {body}\n\\end{{{name}}}"
