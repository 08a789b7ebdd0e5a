"""Files as people save them: in any common encoding, and with any line ending."""

import codecs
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
        text = _not_utf8(data, name, error.start, warn)
    text = re.sub(r"(?<!\r)\r+\n|\r", "\n", unicodedata.normalize("NFC", text).lstrip("\ufeff")).rstrip("\x1a\0")
    text = re.sub(r"(?m)^```\w*$", "", text)  # the fence of a block copied from Markdown
    if "\0" in text:
        raise SymctrlError(f"{name} is not a text file.")
    return text


def _not_utf8(data: bytes, name: str, first_fault: int, warn: Warn) -> str:
    """UTF-8 with a few stray bytes, or else Windows-1252."""
    text = data.decode("utf-8", "replace")
    if sum(not character.isascii() for character in text) > 2 * text.count("\ufffd"):
        line = data.count(b"\n", 0, first_fault) + 1
        warn(f"{name} has bytes that are not UTF-8, first in line {line}; they were replaced.")
        return text
    hint = "If its letters look wrong, name its code page with --encoding."
    warn(f"{name} is not UTF-8, so it was read as Windows-1252. {hint}")
    return data.decode("cp1252", "replace")
