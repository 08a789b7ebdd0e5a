"""The values of a command: typed, in files, or on standard input."""

import os
import re
import sys
from typing import TYPE_CHECKING, Any

from symctrl import limits
from symctrl.cli import console
from symctrl.cli.parser import GIVEN
from symctrl.errors import SymctrlError
from symctrl.reading import files
from symctrl.reading.spreadsheets import table_as_matrix

if TYPE_CHECKING:
    from symctrl.tasks.declaration import Task

_REPEATABLE = ("equation", "equations", "assume")
_LOOKS_LIKE_CSV = re.compile(r'\s*(?:"[^"\n]*"\s*[,;\t]|"?sep=)')


class Inputs:
    """`paths` are the files that have been read."""

    def __init__(self, encoding: str | None) -> None:
        self.encoding = encoding
        self.paths: list[str] = []

    def file_text(self, path: str) -> str:
        """The text of a file, or for - of standard input."""
        if path != "-":
            self.paths.append(path)
            return files.read_file(path, self.encoding, console.warn)
        if sys.stdin is None or sys.stdin.closed:
            raise SymctrlError("There is no standard input to read.")
        return files.decode(sys.stdin.buffer.read(limits.FILE_BYTES + 1), "standard input", self.encoding, console.warn)

    def value(self, text: str) -> str:
        if text != "-" and not text.startswith("@"):
            if text.lower().endswith((".csv", ".tsv", ".txt", ".tex", ".md")) and os.path.isfile(text):
                raise SymctrlError(f"To read the file {text}, write @{text}.")
            return text
        path = text.removeprefix("@")
        content = self.file_text(path)
        is_table = path.lower().endswith((".csv", ".tsv")) or _LOOKS_LIKE_CSV.match(content)
        return table_as_matrix(content, path, console.warn) if is_table else content

    def givens(self, task: "Task", parsed: dict[str, Any], may_read_input: bool = True) -> dict[str, Any]:
        """A task that was given nothing reads its first given from a pipe."""
        first = next(iter(task.keys))
        typed = {key.removeprefix(GIVEN): found for key, found in parsed.items() if key.startswith(GIVEN)}
        typed = {key: found for key, found in typed.items() if found is not None}
        if parsed["first"] is not None:
            typed[first] = [parsed["first"], *typed.get(first, [])]
        has_first = typed.keys() & (task.givens[0].keys.keys() - set(task.flags))
        is_piped = may_read_input and not has_first and sys.stdin and not sys.stdin.isatty()
        piped = self.value("-") if is_piped else ""
        givens = {key: self._given(key, found) for key, found in typed.items()}
        return {first: piped} | givens if piped.strip() else givens

    def _given(self, key: str, found: bool | list[str]) -> bool | str | list[str]:
        if isinstance(found, bool):
            return found
        if len(found) > 1 and key not in _REPEATABLE:
            raise SymctrlError(f"{key} is given twice.")
        texts = list(map(self.value, found))
        return texts if len(texts) > 1 else texts[0]
