"""Text for a terminal."""

import textwrap
from collections.abc import Callable, Sequence

from symctrl.derivation.blocks import Prose, Table
from symctrl.derivation.drawing import Drawing
from symctrl.derivation.step import Step
from symctrl.derivation.style import Style
from symctrl.render.boxes import Box
from symctrl.render.document import Document
from symctrl.render.fitting import Line
from symctrl.render.notation import Notation
from symctrl.render.text_math import Picture, TextMath, beside
from symctrl.render.writer import Cells, Run, Writer

_INDENT = 3
_UNBREAKABLE = "\0"


class TextWriter(Writer):
    shares_lines = False
    longest_inline = 0.9

    def __init__(self, notation: Notation, style: Style) -> None:
        super().__init__(notation, style)
        self.math = TextMath(notation.ascii)

    def measure(self, box: Box) -> float:
        return self.math.width(box)

    def room(self, depth: int) -> float:
        return self.notation.width - _INDENT * depth - 4

    def inline(self, run: Run, blank: str = " ") -> str:
        return "".join(self.math.words(p) if isinstance(p, str) else self.math.line(p).replace(" ", blank) for p in run)

    def paragraph(self, run: Run, depth: int, label: str = "") -> str:
        margin = " " * (_INDENT * depth)
        first = (margin[_INDENT:] + label).ljust(len(margin)) if label else margin
        text = self.inline(run, _UNBREAKABLE)
        wrapped = textwrap.fill(
            text, self.notation.width, initial_indent=first, subsequent_indent=margin, break_on_hyphens=False
        )
        return (wrapped or first).replace(_UNBREAKABLE, " ")

    def display(self, groups: list[list[Line]], depth: int) -> str:
        pictures = []
        for lines in groups:
            blank = Picture((" " * self.math.picture(lines[0].left).width if lines[0].left else "",))
            for line in lines:
                left = self.math.picture(line.left) if line.left else blank
                pictures.append(beside([left, self.math.picture(line.right_side)]))
        rows: list[str] = []
        for index, picture in enumerate(pictures):
            apart = index and len(picture.lines) > 1 and len(pictures[index - 1].lines) > 1
            rows += [""] * apart + list(picture.lines)
        return self._indented(rows, depth)

    def _indented(self, rows: Sequence[str], depth: int) -> str:
        return "\n".join((" " * (_INDENT * depth + 4) + row).rstrip() for row in rows)

    def ruled(self, table: Table, cells: Cells, depth: int) -> str:
        texts = [["" if cell is None else self.math.line(cell) for cell in row] for row in cells]
        widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
        rows = []
        for row in texts:
            first, *rest = (text.ljust(width) for text, width in zip(row, widths, strict=True))
            rows.append(first + (" │ " if table.stub else "   ") + "   ".join(rest))
        if table.header:
            rule = "─" * len(rows[0])
            rows.insert(1, rule[: widths[0] + 1] + "┼" + rule[widths[0] + 2 :] if table.stub else rule)
        return self._indented([self.math.words(row) for row in rows], depth)

    def figure(self, caption: Prose, draw: Callable[[], Drawing], depth: int) -> str:
        return self.undrawn(caption, "(To see it, use --plot FILE or .plot(), or save as .pdf or .html.)", depth)

    def _step(self, step: Step, number: str, depth: int) -> list[str]:
        heading, blocks = self.heading(step, depth)
        parts = [self.paragraph(heading, depth, f"{number} " if number else ""), *self.blocks(blocks, depth)]
        for index, substep in enumerate(step.substeps, 1):
            parts += self._step(substep, f"{number}{index}.", depth + 1)
        return parts

    def step(self, step: Step) -> str:
        return "\n".join(self._step(step, "", 0))

    def document(self, document: Document) -> str:
        title = self.math.words(document.title)
        parts = [f"{title}\n{'=' * len(title)}"]
        for section in document.sections:
            parts.append(
                "\n".join([*filter(None, [self.math.words(section.heading)]), *self.blocks(section.blocks, 1)])
            )
            parts += ["\n".join(self._step(step, f"{number}.", 1)) for number, step in enumerate(section.steps, 1)]
        return "\n\n".join(parts)
