"""A derivation's figures by themselves, and the way to matplotlib, which may be missing."""

import os
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from symctrl.derivation.blocks import Block, Cases, Figure, Prose
from symctrl.derivation.derivation import Derivation
from symctrl.derivation.step import Step
from symctrl.errors import SymctrlError
from symctrl.render.files import write_whole
from symctrl.render.notation import Notation
from symctrl.render.text import TextWriter

MATPLOTLIB = "matplotlib, which comes with symctrl's extra plot (or: pip install matplotlib)"
_FORMS = ("png", "svg", "pdf", "jpg", "jpeg", "eps")


def plotting() -> ModuleType | None:
    try:
        return import_module("symctrl.render.figures.plotting")
    except ImportError:
        return None


def plain_words(notation: Notation) -> Callable[[Prose], str]:
    writer = TextWriter(notation, notation.style)

    def words(prose: Prose) -> str:
        return "".join(p if isinstance(p, str) else writer.math.line(p).replace("-", "−") for p in writer.run(prose))

    return words


def figures_in(items: Iterable[Step | Block]) -> Iterator[Figure]:
    for item in items:
        if isinstance(item, Step):
            yield from figures_in((*item.blocks, *item.substeps))
        elif isinstance(item, Cases):
            yield from figures_in(block for _, blocks in item.branches for block in blocks)
        elif isinstance(item, Figure):
            yield item


def plot(derivation: Derivation, options: dict[str, Any], on_screen: bool = True) -> Any:
    figures = list(figures_in(derivation.steps))
    if not figures:
        raise SymctrlError(f"This solution of {derivation.task} has no figure.")
    if not any(figure.draw for figure in figures):
        raise SymctrlError(f"The figure needs {figures[0].needs}.")
    if (module := plotting()) is None:
        raise SymctrlError(f"The figure needs {MATPLOTLIB}.")
    words = plain_words(Notation.of(options).in_style(derivation._source.style))
    return module.drawn([figure.draw() for figure in figures if figure.draw], words, on_screen)


def form_of(path: str | os.PathLike[str]) -> str:
    form = Path(path).suffix.lower().removeprefix(".")
    if form not in _FORMS:
        raise SymctrlError(f"The ending of {os.fspath(path)} names no picture. Use one of .{', .'.join(_FORMS)}.")
    return form


def save_plot(derivation: Derivation, path: str | os.PathLike[str], options: dict[str, Any]) -> None:
    form, figure = form_of(path), plot(derivation, options | {"ascii": False}, on_screen=False)
    write_whole(path, import_module("symctrl.render.figures.plotting").saved(figure, form))
