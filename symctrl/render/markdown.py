"""Markdown with LaTeX formulas, in the subset that both GitHub and Jupyter show."""

import re
from base64 import b64encode
from collections.abc import Callable

from symctrl.derivation.blocks import Prose, Table
from symctrl.derivation.drawing import Drawing
from symctrl.derivation.step import Step
from symctrl.derivation.style import Style
from symctrl.render import latex_math
from symctrl.render.document import Document
from symctrl.render.figures.export import MATPLOTLIB, plain_words, plotting
from symctrl.render.fitting import Line, alignable
from symctrl.render.latex import aligned, array_rows
from symctrl.render.notation import Notation
from symctrl.render.writer import Cells, Run, Writer

_WIDTH = 46.0


def escape(text: str) -> str:
    """Text that Markdown will show as it stands. In a span, a dollar sign starts no formula."""
    entities = " ".join(text.splitlines()).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"[\\`*_\[\]#|~]", r"\\\g<0>", entities).replace("$", "<span>$</span>")


class MarkdownWriter(Writer):
    """Steps are numbered paragraphs rather than lists, in which GitHub does not typeset displays."""

    def __init__(self, notation: Notation, style: Style) -> None:
        super().__init__(notation, style)
        self.math = latex_math.LatexMath(markdown=True)

    def room(self, depth: int) -> float:
        return _WIDTH

    def paragraph(self, run: Run, depth: int) -> str:
        return "".join(escape(part) if isinstance(part, str) else f"${self.math(part).strip()}$" for part in run)

    def display(self, groups: list[list[Line]], depth: int) -> str:
        bodies = (" \\cr ".join(aligned(run, self.math)) for run in alignable(groups, _WIDTH))
        return "\n\n".join(f"$$\n\\begin{{aligned}} {body} \\end{{aligned}}\n$$" for body in bodies)

    def ruled(self, table: Table, cells: Cells, depth: int) -> str:
        return "\n\n".join(f"$$\n{' '.join(array.split())}\n$$" for array in array_rows(table, cells, self.math))

    def figure(self, caption: Prose, draw: Callable[[], Drawing], depth: int) -> str:
        """GitHub shows no picture that is held in the text itself."""
        return self.undrawn(caption, "(It is drawn in the PDF, in HTML and in Jupyter.)", depth)

    def _step(self, step: Step, number: str) -> list[str]:
        heading, blocks = self.heading(step, 0)
        parts = [(f"**{number}** " if number else "") + self.paragraph(heading, 0), *self.blocks(blocks, 0)]
        for index, substep in enumerate(step.substeps, 1):
            parts += self._step(substep, f"{number}{index}.")
        return parts

    def step(self, step: Step) -> str:
        return "\n\n".join(self._step(step, ""))

    def document(self, document: Document) -> str:
        parts = [f"## {escape(document.title)}"]
        for section in document.sections:
            parts += [*[f"### {escape(section.heading)}"] * bool(section.heading), *self.blocks(section.blocks, 0)]
            parts += [part for number, step in enumerate(section.steps, 1) for part in self._step(step, f"{number}.")]
        return "\n\n".join(parts)


class NotebookWriter(MarkdownWriter):
    def figure(self, caption: Prose, draw: Callable[[], Drawing], depth: int) -> str:
        if (module := plotting()) is None:
            return self.undrawn(caption, f"To be drawn, it needs {MATPLOTLIB}.", depth)
        picture = b64encode(module.svg(draw(), plain_words(self.notation)).encode()).decode()
        words = self.paragraph(self.run(caption), depth)
        return f'<img alt="Figure" src="data:image/svg+xml;base64,{picture}">\n\n{words}'
