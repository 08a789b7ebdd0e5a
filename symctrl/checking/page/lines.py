"""From a page of work, in plain text, LaTeX or Markdown, to its lines of formulas."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from symctrl.checking.page.brackets import open_matrices
from symctrl.checking.page.intervals import joined_intervals
from symctrl.checking.page.markup import body_of, title_in, without_markup
from symctrl.checking.page.spellings import PLAIN_DIGITS
from symctrl.checking.page.wrapping import continues, without_indent
from symctrl.reading.syntax.pasted import unstack

_TALL = re.compile("[⎡⎢⎣⎛⎜⎝]")
_PLACEHOLDER = re.compile(r"[\[(]([a-z])_\{?(?:\\mathit\{)?ij\}*[\])]")
_LONGEST_MATRIX = 120  # lines
_WIDEST_GAP = 40  # a wider one says no more, and patterns would take long over it
_LONG_GAP = re.compile(rf"[^\S\n]{{{_WIDEST_GAP},}}")


@dataclass(frozen=True)
class RawLine:
    """`typed` is what the verdict quotes, and `text` what is read. A `title` above it states nothing itself."""

    number: int
    typed: str
    text: str
    title: str = ""


def read_lines(work: str | Sequence[str]) -> list[RawLine]:
    """Each item of a list is one line, however many lines of text it takes."""
    items = [work] if isinstance(work, str) else list(work)
    typed = [(n, line) for n, item in enumerate(items, 1) for line in re.split(r"\r\n|\r|\n", item.lstrip("\ufeff"))]
    page = body_of(unstack("\n".join(line for _, line in typed)))
    page = _LONG_GAP.sub(lambda gap: gap[0][:_WIDEST_GAP], page)
    lines: list[RawLine] = []
    title = ""
    for index, text in _whole_matrices([without_markup(line) for line in page.split("\n")]):
        item, own = typed[index]
        title = title_in(own) or title
        for row in _rows(text):
            if lines and continues(lines[-1].text.rstrip(), row):
                lines[-1] = _continued(lines[-1], row)
                continue
            is_as_typed = text.strip() == row.strip() and "\n" not in text and not _TALL.search(own)
            quoted = own.strip() if is_as_typed else " ".join(row.split())
            lines.append(RawLine(index + 1 if isinstance(work, str) else item, quoted, row, title))
            title = ""
    lines = _with_listed_entries(lines)
    texts = joined_intervals([line.text for line in lines])
    return [replace(line, text=text) for line, text in zip(lines, texts, strict=True) if text or not line.text]


def _continued(line: RawLine, rest: str) -> RawLine:
    return replace(line, typed=f"{line.typed} {rest.strip()}", text=f"{line.text.rstrip()} {without_indent(rest)}")


def _whole_matrices(lines: list[str]) -> Iterator[tuple[int, str]]:
    """Join the lines of a matrix. A bracket that never closes stays on its own line, to be reported there."""
    index = 0
    while index < len(lines):
        end, depth = index, open_matrices(lines[index])
        while depth > 0 and end + 1 < min(len(lines), index + _LONGEST_MATRIX):
            end += 1
            if "=" in lines[end].partition("]")[0].partition("\\end")[0]:
                break
            depth += open_matrices(lines[end])
        end = end if depth <= 0 else index
        yield index, "\n".join(lines[index : end + 1])
        index = end + 1


def _rows(text: str) -> list[str]:
    """The rows of an alignment; those of a matrix stay together."""
    parts = re.split(r"(\\\\(?:\[[^\]]*\])?|\\cr\b)", text)
    rows = parts[:1]
    for separator, part in zip(parts[1::2], parts[2::2], strict=True):
        if open_matrices(rows[-1]) > 0:
            rows[-1] += separator + part
        else:
            rows.append(part)
    return [row for row in rows if row.strip("& \t\n{}")]


def _with_listed_entries(lines: list[RawLine]) -> list[RawLine]:
    """A wide matrix is printed as [m_ij], and its entries below it; put them back."""
    for index, line in enumerate(lines):
        if not (place := _PLACEHOLDER.search(line.text)):
            continue
        later = lines[index + 1 :]
        chained = list(takewhile(lambda one: re.match(r"[=≈]|\\approx", without_indent(one.text)), later))
        rows, rest = _listed_entries(place[1], later[len(chained) :])
        if rows:
            matrix = "[" + "; ".join(", ".join(row) for row in rows) + "]"
            filled = replace(line, text=line.text[: place.start()] + matrix + line.text[place.end() :])
            return [*lines[:index], *_with_listed_entries([filled, *chained, *rest])]
    return lines


def _listed_entries(letter: str, lines: list[RawLine]) -> tuple[list[list[str]], list[RawLine]]:
    """The entries with which the lines begin, row by row, and the lines behind them."""
    label = re.compile(rf"\s*{letter}_?\{{?(\d+(?=,)|\d),?\d+\}}?\s*&?=")
    rows: dict[str, list[str]] = {}
    for index, line in enumerate(lines):
        if not (entry := label.match(line.text.translate(PLAIN_DIGITS))):
            return list(rows.values()), lines[index:]
        rows.setdefault(entry[1], []).append(f"({line.text.partition('=')[2]})")
    return list(rows.values()), []
