"""Matrices, cases and fractions that were printed over several lines, in the grammar's own spelling."""

import re

_TOP = re.compile("⎡([^⎤]*)⎤|⎛([^⎞]*)⎞")
_CASES = re.compile("^.*⎧.*\n(?:.*⎨.*\n)*.*⎩.*", re.MULTILINE)
_MIDDLES, _BOTTOMS = "⎢⎜", "⎣⎝"
_RULE = re.compile(r"\s*[-─]{3,}\s*")
_CAPTION = re.compile(
    r"\s*+(?:\w+ =|<TransferFunction>.*+|(?:Inputs|Outputs) \(.*+|Sample time:.*+|dt = .*+|Model Properties|"
    r"(?:Continuous|Discrete)-time .*+|Transfer function.*+)?\s*"
)
_COMMON_FACTOR = re.compile(r"\s*(?:\w+ =\s*)?(1\.0e[-+]\d+) \*\s*\n(.*)", re.DOTALL)


def from_console(text: str) -> str:
    """A transfer function as MATLAB and python-control print it, or a matrix under MATLAB's common factor."""
    if "\n" not in text:
        return text
    if scaled := _COMMON_FACTOR.fullmatch(text):
        return f"{scaled[1]} * [{scaled[2].strip()}]"
    lines = [line for line in text.split("\n") if not _CAPTION.fullmatch(line)]
    if len(lines) == 3 and _RULE.fullmatch(lines[1]):
        return f"({lines[0].strip()})/({lines[2].strip()})"
    return text


def unstack(text: str) -> str:
    """The text with each such matrix as `[a, b; c, d]`. Lines keep their numbers; emptied ones stay blank."""
    text = _CASES.sub(_cases_in_line, text) if "⎧" in text else text
    if not _TOP.search(text):
        return text
    lines = text.split("\n")
    top = 0
    while top < len(lines):
        top = _unstack_from(lines, top) if _TOP.search(lines[top]) else top + 1
    return "\n".join(lines)


def _cases_in_line(match: re.Match[str]) -> str:
    rows = [re.split("[⎧⎨⎩]", line, maxsplit=1) for line in match[0].split("\n")]
    cases = (re.sub(r"(?<!\s)\s+(?=if |otherwise)", ", ", case.strip()) for _, case in rows)
    return max((label for label, _ in rows), key=str.strip) + "{" + "; ".join(cases) + "}" + "\n" * (len(rows) - 1)


def _unstack_from(lines: list[str], top: int) -> int:
    """Join the matrices of one formula, of which the tallest begins in line `top`."""
    tallest = _TOP.search(lines[top])
    bottom = _bottom(lines, top, tallest.start()) if tallest else None
    if bottom is None:
        return top + 1
    found = []
    for row in range(top, bottom + 1):
        for match in _TOP.finditer(lines[row]):
            last = _bottom(lines, row, match.start())
            if last is not None:
                found.append((match.start(), match.end(), row, last))
    width = max(map(len, lines[top : bottom + 1]))
    cells = [list(line.ljust(width)) for line in lines[top : bottom + 1]]
    written = {}
    for start, end, first, last in found:
        rows = [lines[row][start + 1 : end - 1].replace("│", " ").strip() for row in range(first, last + 1)]
        entries = [re.split(r"\s{2,}", row) for row in rows if row.strip("─┼ ")]
        if all(len(row) == 1 for row in entries):  # with no commas, blanks would seem to part entries
            entries = [[f"({cell})" if " " in cell else cell] for (cell,) in entries]
        written[start] = "[" + "; ".join(", ".join(row) for row in entries) + "]"
        for row in range(first, min(last, bottom) + 1):
            cells[row - top][start:end] = [""] * (end - start)
    main = max(cells, key=lambda line: len("".join(line).strip()))
    for start, matrix in written.items():
        main[start] = matrix
    lines[top : bottom + 1] = ["".join(main).rstrip(), *[""] * (bottom - top)]
    return bottom + 1


def _bottom(lines: list[str], top: int, column: int) -> int | None:
    for row in range(top + 1, len(lines)):
        bracket = lines[row][column : column + 1] or " "
        if bracket in _BOTTOMS:
            return row
        if bracket not in _MIDDLES:
            break
    return None
