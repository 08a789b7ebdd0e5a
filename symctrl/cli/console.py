"""Printing to a console that may not know Unicode."""

import sys
from typing import TextIO


def knows_unicode(stream: TextIO) -> bool:
    try:
        "⎡λ₁↔✓".encode(stream.encoding or "utf-8")
    except (UnicodeError, LookupError):
        return False
    return True


def _write(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    stream.write(text.rstrip("\n").encode(encoding, "backslashreplace").decode(encoding) + "\n")
    stream.flush()


def show(text: str) -> None:
    _write(text, sys.stdout)


def warn(text: str) -> None:
    _write(f"symctrl: {text}", sys.stderr)


def progress(done: int, total: int) -> None:
    """One line that counts up on a terminal; in a log, a line for each tenth of a long run."""
    if sys.stderr.isatty():
        sys.stderr.write(f"\r{done} of {total} done" if done < total else "\r" + " " * 30 + "\r")
    elif total >= 10 and done * 10 // total != (done - 1) * 10 // total:
        sys.stderr.write(f"{done} of {total} done\n")
    sys.stderr.flush()
