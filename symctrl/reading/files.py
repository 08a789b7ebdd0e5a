"""Files as people save them: any common encoding and line ending, and CSV from spreadsheets."""

import codecs
import csv
import io
import os
import re
import unicodedata
from collections.abc import Callable

from symctrl import limits
from symctrl.errors import SymctrlError

Warn = Callable[[str], None]
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = {
    b"PK\x03\x04": "an Office or zip file",
    b"%PDF": "a PDF",
    b"\xd0\xcf\x11\xe0": "an Office file",
    b"{\\rtf": "an RTF file",
}
_DOUBTFUL_CELLS = {
    r"\d[.,]\d{3}[.,]\d|\d[ \u00a0\u202f'’]\d{3}\b": "with its thousands marked. Save it without separators.",
    r"^\([\d.,]+\)$": "which in accounting means a negative number. Write it with a minus sign, or without brackets.",
    r"^(?:#.*|n/a|null)$": "which is a missing value or a spreadsheet's error.",
}
_NUMBER = re.compile(r"[-+−–]?[\d.,]*\d\.?(?:[eE][-+]?\d+)?(?:/\d+)?")


def read_file(path: str | os.PathLike[str], encoding: str | None, warn: Warn) -> str:
    try:
        with open(path, "rb") as file:
            return decode(file.read(limits.FILE_BYTES + 1), os.fspath(path), encoding, warn)
    except OSError as error:
        raise SymctrlError(f"Cannot read {os.fspath(path)}: {error.strerror}.") from None


def decode(data: bytes, name: str, encoding: str | None, warn: Warn) -> str:
    if len(data) > limits.FILE_BYTES:
        raise SymctrlError(f"{name} is over the limit of {limits.FILE_BYTES} bytes.")
    for start, kind in _ARCHIVES.items():
        if data.startswith(start):
            raise SymctrlError(f"{name} is {kind}. Save it as plain text or CSV.")
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if not (marked or encoding) and data.count(0) > len(data) // 4:
        marked = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(marked or encoding or "utf-8")
    except LookupError:
        raise SymctrlError(f"There is no encoding called {encoding}.") from None
    except UnicodeDecodeError as error:
        if marked or encoding:
            raise SymctrlError(f"{name} is not {marked or encoding}: see byte {error.start}.") from None
        text = data.decode("utf-8", "replace")
        if sum(not character.isascii() for character in text) > 2 * text.count("\ufffd"):
            line = data.count(b"\n", 0, error.start) + 1
            warn(f"{name} has bytes that are not UTF-8, first in line {line}; they were replaced.")
        else:
            text = data.decode("cp1252", "replace")
            hint = "If its letters look wrong, name its code page with --encoding."
            warn(f"{name} is not UTF-8, so it was read as Windows-1252. {hint}")
    text = re.sub(r"\r+\n|\r", "\n", unicodedata.normalize("NFC", text).lstrip("\ufeff")).rstrip("\x1a\0")
    text = re.sub(r"(?m)^```\w*$", "", text)  # the fence of a block copied from Markdown
    if "\0" in text:
        raise SymctrlError(f"{name} is not a text file.")
    return text


def table_as_matrix(text: str, name: str, warn: Warn) -> str:
    """The cells of a CSV file, written as a matrix."""
    if "[" in text or "\\begin" in text:
        return text
    declared = re.match(r'"?sep=(.)"?\n', text)
    text = "\n".join(
        line for line in text[declared.end() if declared else 0 :].split("\n") if not line.startswith("# ")
    )
    unquoted = re.sub(r'"[^"]*"', "", text)
    delimiter = declared[1] if declared else next((d for d in "\t;|," if d in unquoted), None)
    if delimiter is None and '"' not in text:
        return text
    try:
        rows = [
            [cell.strip() for cell in row]
            for row in csv.reader(io.StringIO(text), delimiter=delimiter or ",", skipinitialspace=True)
        ]
    except csv.Error as error:
        raise SymctrlError(f"{name} is not a CSV file: {error}.") from None
    rows = _without_headings([row for row in rows if any(row)], name, warn)
    width = max(map(len, rows), default=0)
    rows = [[*row, *[""] * (width - len(row))] for row in rows]
    filled = [j for j in range(width) if any(row[j] for row in rows)]
    columns = range(filled[0], filled[-1] + 1) if filled else range(0)
    points = any(re.search(r"\d\.\d", cell) for row in rows for cell in row)
    for i, row in enumerate(rows, 1):
        for j in (j for j in columns if not row[j]):
            raise SymctrlError(f"{name} has an empty cell in row {i}, column {j + 1}. Write 0 for a zero.")
    lines = (", ".join(f"({_number(row[j], name, points)})" for j in columns) for row in rows)
    return "[" + ";\n".join(lines) + "]" if rows else ""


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
