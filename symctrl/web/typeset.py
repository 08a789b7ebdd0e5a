"""Derivations and verdicts as pieces of HTML, for a page that folds and reveals them."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from symctrl.derivation.blocks import Block, Prose, chain
from symctrl.derivation.drawing import Drawing
from symctrl.derivation.step import Step
from symctrl.derivation.style import Style
from symctrl.derivation.verdict import Line
from symctrl.render.document import remarks_on
from symctrl.render.html import HtmlWriter
from symctrl.render.notation import Notation

_NARROWEST, WIDEST = 27, 46  # below that, a formula reads better scrolled than broken
_INDENT = 1.5
_INLINE = 19  # a formula this long still fits into a sentence on a phone


class PageWriter(HtmlWriter):
    """Breaks formulas to the reader's `width`, in ems. Figures are slow, so it only collects them and leaves room."""

    def __init__(self, style: Style, width: int = WIDEST) -> None:
        super().__init__(Notation(), style)
        self.width = min(max(width, _NARROWEST), WIDEST)
        self.longest_inline = max(self.longest_inline, _INLINE / self.width)
        self.postponed: list[Callable[[], str]] = []

    def room(self, depth: int) -> float:
        return self.width - _INDENT * min(depth, 3)

    def figure(self, caption: Prose, draw: Callable[[], Drawing], depth: int) -> str:
        self.postponed.append(partial(super().figure, caption, draw, depth))
        return f'<div class="pending" data-figure="{len(self.postponed) - 1}">Drawing the figure…</div>'

    def html(self, blocks: Iterable[Block], depth: int = 0) -> str:
        return "\n".join(self.blocks(blocks, depth))

    def tree(self, step: Step, depth: int = 1) -> dict[str, Any]:
        heading, blocks = self.heading(step, depth)
        return {
            "heading": self.paragraph(heading, depth),
            "body": self.html(blocks, depth),
            "substeps": [self.tree(substep, depth + 1) for substep in step.substeps],
        }

    def marked(self, line: Line) -> dict[str, Any]:
        return {
            "number": line.number,
            "text": line.text,
            "status": line.status,
            "reading": self.html(map(chain, line.reading), 2),
            "remarks": self.html([remarks_on(line)], 2),
        }
