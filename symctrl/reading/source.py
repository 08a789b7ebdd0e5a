"""A piece of typed text, and errors that point into it."""

from dataclasses import dataclass

from symctrl import limits
from symctrl.errors import SymctrlError

TOO_DEEP = f"it is nested deeper than the limit of {limits.NESTING}."
_EXCERPT = 36  # characters on each side of the place


class ReadError(SymctrlError):
    """Text that cannot be read; `reason` is the message without the excerpt, and `span` its place in `source`."""

    reason = ""
    source: "Source | None" = None
    span = (0, 0)


@dataclass(frozen=True)
class Source:
    label: str
    text: str

    def error(self, reason: str, start: int, end: int | None = None) -> ReadError:
        start = min(start, len(self.text))
        line_start = self.text.rfind("\n", 0, start) + 1
        line = self.text[line_start:].split("\n", 1)[0]
        column = start - line_start
        left = max(column - _EXCERPT, 0)
        shown = "".join(c if c.isprintable() else " " for c in line[left : column + _EXCERPT])
        ahead, behind = "..." * (left > 0), "..." * (len(line) > column + _EXCERPT)
        width = max(min((end or start) - start, len(shown) - column + left), 1)
        marker = " " * (len(ahead) + column - left) + "^" * width
        place = f", line {self.text.count(chr(10), 0, start) + 1}" if "\n" in self.text.strip() else ""
        error = ReadError(f"Cannot read {self.label}{place}: {reason}\n    {ahead}{shown}{behind}\n    {marker}")
        error.reason, error.source, error.span = reason, self, (start, max(end or start, start + 1))
        return error
