"""CSV files as spreadsheets save them, written as a matrix."""

import csv
import io
import re

from symctrl.errors import SymctrlError
from symctrl.reading.files import Warn

_DOUBTFUL_CELLS = {
    r"\d[.,]\d{3}[.,]\d|\d[ \u00a0\u202f'’]\d{3}\b": "with its thousands marked. Save it without separators.",
    r"^\([\d.,]+\)$": "which in accounting means a negative number. Write it with a minus sign, or without brackets.",
    r"^(?:#.*|n/a|null)$": "which is a missing value or a spreadsheet's error.",
}
_NUMBER = re.compile(r"[-+−–]?[\d.,]*\d\.?(?:[eE][-+]?\d+)?(?:/\d+)?")
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2},\d{3}")


def table_as_matrix(text: str, name: str, warn: Warn) -> str:
    rows = None if "[" in text or "\\begin" in text else _cells(text, name)
    if rows is None:
        return text
    rows = _without_margins(_without_headings([row for row in rows if any(row)], name, warn), name)
    cells = [cell for row in rows for cell in row]
    points = any(re.search(r"\d\.\d", cell) for cell in cells)
    lines = [", ".join(f"({_number(cell, name, points)})" for cell in row) for row in rows]
    with_commas = [cell for cell in cells if "," in cell]
    if with_commas and all(map(_THOUSANDS.fullmatch, with_commas)):
        warn(f"In {name}, the comma of {with_commas[0]} was read as a decimal point, not as a mark of thousands.")
    return "[" + ";\n".join(lines) + "]" if rows else ""


def _cells(text: str, name: str) -> list[list[str]] | None:
    """None if nothing marks the text as CSV."""
    declared = re.match(r'"?sep=(.)"?\n', text)
    lines = text[declared.end() if declared else 0 :].split("\n")
    text = "\n".join(line for line in lines if not line.startswith("# "))
    unquoted = re.sub(r'"[^"]*"', "", text)
    delimiter = declared[1] if declared else next((d for d in "\t;|," if d in unquoted), None)
    if delimiter is None and '"' not in text:
        return None
    try:
        rows = csv.reader(io.StringIO(text), delimiter=delimiter or ",", skipinitialspace=True)
        return [[cell.strip() for cell in row] for row in rows]
    except csv.Error as error:
        raise SymctrlError(f"{name} is not a CSV file: {error}.") from None


def _without_margins(rows: list[list[str]], name: str) -> list[list[str]]:
    """Leave out empty columns at the sides. No cell between them may be empty."""
    filled = [j for row in rows for j, cell in enumerate(row) if cell]
    columns = range(min(filled), max(filled) + 1) if filled else range(0)
    for i, row in enumerate(rows, 1):
        for j in columns:
            if j >= len(row) or not row[j]:
                raise SymctrlError(f"{name} has an empty cell in row {i}, column {j + 1}. Write 0 for a zero.")
    return [row[columns.start : columns.stop] for row in rows]


def _without_headings(rows: list[list[str]], name: str, warn: Warn) -> list[list[str]]:
    """Leave out a title above the table, and a row of names above rows of numbers that are square without it."""

    def filled(row: list[str]) -> list[str]:
        return [cell for cell in row if cell]

    while len(rows) > 1:
        first, width = filled(rows[0]), len(filled(rows[-1]))
        wordy = not any(map(_NUMBER.fullmatch, first))
        numeric = all(_NUMBER.fullmatch(cell) for row in rows[1:] for cell in filled(row))
        title = len(first) == 1 and (width > 1 or re.search(r"[A-Za-z]{3} ", first[0]))
        if not wordy or not (title or (numeric and len(rows) != width and (len(rows) > 2 or width == 1))):
            break
        warn(f"In {name}, the row that begins with {first[0][:30]!r} was taken for a heading and left out.")
        rows = rows[1:]
    return rows


def _number(cell: str, name: str, points: bool) -> str:
    """Inside a cell a comma is a decimal comma, unless the file has decimal `points`."""
    cell = cell.removeprefix("'")
    for pattern, fault in _DOUBTFUL_CELLS.items():
        if re.search(pattern, cell, re.IGNORECASE):
            raise SymctrlError(f"{name} has the cell {cell}, {fault}")
    if points and re.search(r"\d,\d", cell):
        raise SymctrlError(f"{name} has both decimal points and the number {cell}. Write all numbers in one way.")
    return re.sub(r"(?<=\d),(?=\d)", ".", cell)
