"""From a page of work, in plain text, LaTeX or Markdown, to its lines of formulas."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile

from symctrl.checking.page.intervals import joined_intervals
from symctrl.checking.page.wrapping import continues, without_indent
from symctrl.reading.syntax.pasted import unstack

_MATRIX = r"(?:[bpvB]?matrix|smallmatrix|array|cases)"
_OPENING = re.compile(rf"\\begin\{{{_MATRIX}\}}|\\?[(\[{{]")
_CLOSING = re.compile(rf"\\end\{{{_MATRIX}\}}|\\?[)\]}}]")
_BRACKET = re.compile(rf"\\\\(?:\[[^\]]*\])?|{_OPENING.pattern}|{_CLOSING.pattern}")
_SCAFFOLDING = re.compile(
    r"(?:\\noindent\{)?\\setlength\{[^{}]*\}\{[^{}]*\}(?:\\fbox\{)?|\\end\{minipage\}\}*"
    rf"|\\(?:begin|end)\{{(?!{_MATRIX}\}})[A-Za-z*]+\}}(?:\{{[^{{}}]*\}})?"
    r"|\\(?:label|tag|rule\{[^}]*\}|vspace|hspace|(?:sub)*section|paragraph|usepackage|documentclass)\*?(?:\[[^\]]*\])?\{[^{}]*\}"
    r"|\\(?:item|sloppy|begingroup|endgroup|allowdisplaybreaks|noindent|maketitle|hline|nonumber|notag|displaystyle|newline|par)\b|\$\$|(?<!\\)\\[\[\]]"
)
_MARKDOWN = re.compile(
    # A line that is indented far is a wrapped one, which may begin with > or a minus.
    r"^(?!\s{6,}[->]\s)\s*(?:>+\s*|[*•]\s+|"
    r"-\s+(?=\$|(?!(?:sinh?|cosh?|tan|exp|sqrt|ln|delta)\b)[A-Za-z]{2}|(?:(?!Σ|\\sum).)*=)|"
    r"\(?(?:\d+\.)*\d+[.)]\s+(?=\S.*[A-Za-z])|\(?[a-h]\)\s+|(?:step|line)\s*\d+\s*[:.]\s*)",
    re.I,
)
_ROW_TABLE = re.compile(r"\\begin\{array\}\{[^}]*\}(?=[^$]{0,80}?\bs\s*\^\s*\{?\d+\}?\s*&)(.*?)\\end\{array\}", re.S)
_MATRIX_BODY = re.compile(r"\[([^\[\]]*(?:;| {2})[^\[\]]*)\]")
_TALL = re.compile("[⎡⎢⎣⎛⎜⎝]")
_PLACEHOLDER = re.compile(r"[\[(]([a-z])_\{?(?:\\mathit\{)?ij\}*[\])]")
_LOWERED = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
# Behind a number, and with nothing but more of the sentence to follow, % is a unit.
_AFTER_PER_CENT = r"$|[,;.)=≈]|(?:and|at|of|band|criterion|tolerance|rule|settling|overshoot)\b"
_COMMENT = re.compile(rf"(?<=\s)(?:#|//|(?!(?<=[\d)] )%\s*(?:{_AFTER_PER_CENT}))%(?!OS\b)).*")
_LONGEST_MATRIX = 120


@dataclass(frozen=True)
class RawLine:
    number: int
    typed: str
    text: str


def outside_brackets(text: str) -> str:
    """The text with all that is inside brackets blanked out, so that a search finds only the top level."""
    result, depth, position = [], 0, 0
    for match in _BRACKET.finditer(text):
        result.append(text[position : match.start()] if depth <= 0 else "\0" * (match.start() - position))
        row_end = match[0].startswith("\\\\")
        result.append(match[0] if row_end and depth <= 0 else "\0" * len(match[0]))
        depth += 0 if row_end else 1 if _OPENING.fullmatch(match[0]) else -1
        position = match.end()
    return "".join([*result, text[position:] if depth <= 0 else "\0" * (len(text) - position)])


def split_outside(text: str, pattern: str) -> list[str]:
    """Split at a pattern outside all brackets; the separators are at the odd places."""
    parts, position = [], 0
    for match in re.finditer(pattern, outside_brackets(text)):
        parts += [text[position : match.start()], text[match.start() : match.end()]]
        position = match.end()
    return [*parts, text[position:]]


def blanks_as_products(text: str) -> list[str]:
    """Other readings of a formula's matrices: a number and a name are one entry; only commas or wide gaps part two."""

    def by_commas(gap: int, matrix: re.Match[str]) -> str:
        parts = split_outside(re.sub(rf"(?<=[^\s,;]) {{{gap},}}(?=[^\s,;])", ",", matrix[1]), "[,;]")
        return "[" + "".join(part if index % 2 else f"({part})" for index, part in enumerate(parts)) + "]"

    joined = re.sub(r"(?<![\w^.-])(-?[\d.]*[1-9][\d.]*) +(?=[^\W\d])", r"\1*", text)
    return [joined, *(_MATRIX_BODY.sub(partial(by_commas, gap), text) for gap in (3, 2))]


def _open_matrices(text: str) -> int:
    return (
        text.count("[")
        - text.count("]")
        + len(re.findall(rf"\\begin\{{{_MATRIX}", text))
        - len(re.findall(rf"\\end\{{{_MATRIX}", text))
    )


def read_lines(work: str | Sequence[str]) -> list[RawLine]:
    """Each item of a list is one line, however many lines of text it takes."""
    items = [work] if isinstance(work, str) else list(work)
    typed = [(n, line) for n, item in enumerate(items, 1) for line in re.split(r"\r\n|\r|\n", item.lstrip("\ufeff"))]
    numbers = [index if isinstance(work, str) else n for index, (n, _) in enumerate(typed, 1)]
    page = "\n".join(line for _, line in typed)
    page = re.sub(r"\A.*?\\begin\{document\}", lambda match: "\n" * match[0].count("\n"), page, flags=re.S)
    page = _ROW_TABLE.sub(lambda match: match[1], unstack(page))
    cleaned = [_cleaned(line) for line in page.split("\n")]
    lines: list[RawLine] = []
    for index, text in _whole_matrices(cleaned):
        own = typed[index][1].strip()
        for part in _rows(text):
            shown = (
                own
                if text.strip() == part.strip() and "\n" not in text and not _TALL.search(own)
                else " ".join(part.split())
            )
            if lines and continues(lines[-1].text.rstrip(), part):
                joined = f"{lines[-1].text.rstrip()} {without_indent(part)}"
                lines[-1] = RawLine(lines[-1].number, f"{lines[-1].typed} {part.strip()}", joined)
            else:
                lines.append(RawLine(numbers[index], shown, part))
    lines = _with_listed_entries(lines)
    texts = joined_intervals([line.text for line in lines], lambda text: split_outside(text, r"=|≈|\\approx")[-1])
    return [replace(line, text=text) for line, text in zip(lines, texts, strict=True) if text or not line.text]


def _rows(text: str) -> list[str]:
    """The rows of an alignment; those of a matrix stay together."""
    parts = re.split(r"(\\\\(?:\[[^\]]*\])?|\\cr\b)", text)
    rows = parts[:1]
    for separator, part in zip(parts[1::2], parts[2::2], strict=True):
        rows += [rows.pop() + separator + part] if _open_matrices(rows[-1]) > 0 else [part]
    return [row for row in rows if row.strip("& \t\n{}")]


def _with_listed_entries(lines: list[RawLine]) -> list[RawLine]:
    """A wide matrix is printed as [m_ij], and its entries below it; put them back."""
    for index, line in enumerate(lines):
        place = _PLACEHOLDER.search(line.text)
        entries: dict[int, list[str]] = {}
        later = lines[index + 1 :] if place else []
        chained = list(takewhile(lambda one: re.match(r"[=≈]|\\approx", without_indent(one.text)), later))
        rest = later[len(chained) :]
        while (
            place
            and rest
            and (
                entry := re.match(
                    rf"\s*{place[1]}_?\{{?(\d+(?=,)|\d),?(\d+)\}}?\s*&?=(.*)", rest[0].text.translate(_LOWERED)
                )
            )
        ):
            entries.setdefault(int(entry[1]), []).append(f"({rest.pop(0).text.partition('=')[2]})")
        if place and entries:
            matrix = "[" + "; ".join(", ".join(row) for row in entries.values()) + "]"
            filled = RawLine(line.number, line.typed, line.text[: place.start()] + matrix + line.text[place.end() :])
            return [*lines[:index], *_with_listed_entries([filled, *chained, *rest])]
    return lines


def _cleaned(line: str) -> str:
    if re.match(r"\s*(?:#|%(?!OS\b)|```|~~~|[-=─┼|: ]{3,}$)", line):
        return ""
    line = _COMMENT.sub("", _SCAFFOLDING.sub(" ", line))
    line = (
        re.sub(r"(?<![\w)\]])\*\*(\S.*?)\*\*(?![\w(])", r"\1", line)
        .replace("`", "")
        .replace("{}", " ")
        .replace("{:}", ":")
    )
    return re.sub(r"\\[()]", "$", _MARKDOWN.sub("", line)).rstrip(" ✓✔□∎")


def _whole_matrices(lines: list[str]) -> Iterator[tuple[int, str]]:
    """Join the lines of a matrix. A bracket that never closes stays on its own line, to be reported there."""
    index = 0
    while index < len(lines):
        end, depth = index, _open_matrices(lines[index])
        while depth > 0 and end + 1 < min(len(lines), index + _LONGEST_MATRIX):
            end += 1
            if "=" in lines[end].partition("]")[0].partition("\\end")[0]:
                break
            depth += _open_matrices(lines[end])
        end = end if depth <= 0 else index
        yield index, "\n".join(lines[index : end + 1])
        index = end + 1
