"""One HTML file that needs no script, font or network."""

from collections.abc import Callable, Sequence
from html import escape
from importlib.resources import files

from symctrl.derivation.blocks import Prose, Table
from symctrl.derivation.drawing import Drawing
from symctrl.derivation.step import Step
from symctrl.render.boxes import Box, Row
from symctrl.render.document import Document
from symctrl.render.figures.export import MATPLOTLIB, plain_words, plotting
from symctrl.render.fitting import Line, alignable
from symctrl.render.mathml import mathml
from symctrl.render.writer import Cells, Run, Writer

_WIDTH = 46.0


def complete(title: str, body: str) -> str:
    style = files(__package__).joinpath("page.css").read_text("utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>\n{style}</style>\n</head>\n<body>\n{body}\n</body>\n</html>\n"
    )


def _displayed(box: Box | None) -> str:
    return "" if box is None or box == Row("product", ()) else f'<math displaystyle="true">{mathml(box)}</math>'


class HtmlWriter(Writer):
    """Alignments and ruled tables are HTML tables, since browsers disagree on MathML's."""

    def room(self, depth: int) -> float:
        return _WIDTH - 1.8 * depth

    def paragraph(self, run: Run, depth: int) -> str:
        parts = (escape(part) if isinstance(part, str) else f"<math>{mathml(part)}</math>" for part in run)
        text = "".join(parts).replace(" ✓", "&#160;✓")  # it must not stand on a line alone
        return f"<p>{text}</p>"

    def display(self, groups: list[list[Line]], depth: int) -> str:
        tables = []
        for run in alignable(groups, self.room(depth)):
            lines = (line for group in run for line in group)
            rows = (
                f"<tr><td>{_displayed(line.left)}</td><td>{_displayed(line.right_side)}</td></tr>" for line in lines
            )
            tables.append(f'<table class="chain" role="presentation">{"".join(rows)}</table>')
        return f'<div class="display">{"".join(tables)}</div>'

    def ruled(self, table: Table, cells: Cells, depth: int) -> str:
        rows = []
        for i, row in enumerate(cells, -bool(table.header)):
            tags = ["th" if i < 0 or (table.stub and not j) else "td" for j in range(len(row))]
            marks = [' class="marked"' if (i, j) in table.marked else "" for j in range(len(row))]
            inner = (
                f"<{tag}{mark}>{_displayed(cell)}</{tag}>" for tag, mark, cell in zip(tags, marks, row, strict=True)
            )
            rows.append(f"<tr>{''.join(inner)}</tr>")
        head = f"<thead>{rows.pop(0)}</thead>" if table.header else ""
        kind = "ruled stub" if table.stub else "ruled"
        return f'<div class="display"><table class="{kind}">{head}<tbody>{"".join(rows)}</tbody></table></div>'

    def figure(self, caption: Prose, draw: Callable[[], Drawing], depth: int) -> str:
        if (module := plotting()) is None:
            return self.undrawn(caption, f"To be drawn, it needs {MATPLOTLIB}.", depth)
        picture = module.svg(draw(), plain_words(self.notation))
        return f"<figure>{picture}<figcaption>{self.paragraph(self.run(caption), depth)}</figcaption></figure>"

    def _step(self, step: Step, depth: int) -> str:
        heading, blocks = self.heading(step, depth)
        parts = [self.paragraph(heading, depth), *self.blocks(blocks, depth)]
        if step.substeps:
            parts.append(
                f"<details open><summary>Working</summary>\n{self._steps(step.substeps, depth + 1)}\n</details>"
            )
        return "\n".join(parts)

    def _steps(self, steps: Sequence[Step], depth: int) -> str:
        return "\n".join(["<ol>", *(f"<li>{self._step(step, depth)}</li>" for step in steps), "</ol>"])

    def step(self, step: Step) -> str:
        return self._step(step, 0)

    def document(self, document: Document) -> str:
        parts = [f"<h2>{escape(document.title)}</h2>"]
        for section in document.sections:
            body = "\n".join(
                [*self.blocks(section.blocks, 0), *([self._steps(section.steps, 1)] if section.steps else [])]
            )
            parts += [
                *[f"<h3>{escape(section.heading)}</h3>"] * bool(section.heading),
                f'<div class="boxed">{body}</div>' if section.boxed else body,
            ]
        return "\n".join(parts)
