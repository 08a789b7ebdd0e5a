"""One step of a derivation."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from symctrl.derivation.blocks import Block, Prose
from symctrl.derivation.printable import Printable
from symctrl.derivation.style import Style


@dataclass(frozen=True, repr=False)
class Step(Printable):
    """A heading that says what is done and why, the working, and any smaller steps.

    `title` and `substeps` are public; `heading`, `blocks` and `style` are internal, and may change.

    >>> import symctrl
    >>> symctrl.expm("[0 1; -2 -3]").steps[1].title
    'The determinant is the characteristic polynomial.'
    """

    heading: Prose
    blocks: tuple[Block, ...] = ()
    substeps: tuple["Step", ...] = ()
    style: Style = Style()

    @property
    def title(self) -> str:
        """The heading as plain text."""
        return self._render("title", {})

    def __repr__(self) -> str:
        return f"<Step: {self.title}>"


def step(heading: str | Prose, *content: Any) -> Step:
    """A step from blocks and steps, which may come in nested iterables; None is passed over."""
    items = list(flatten(content))
    blocks = tuple(item for item in items if not isinstance(item, Step))
    substeps = tuple(item for item in items if isinstance(item, Step))
    return Step(Prose(heading) if isinstance(heading, str) else heading, blocks, substeps)


def flatten(content: Any) -> Iterator[Any]:
    if isinstance(content, str):
        yield Prose(content)
    elif isinstance(content, Iterable):
        for item in content:
            yield from flatten(item)
    elif content is not None:
        yield content


def styled(original: Step, style: Style) -> Step:
    return replace(original, style=style, substeps=tuple(styled(substep, style) for substep in original.substeps))
