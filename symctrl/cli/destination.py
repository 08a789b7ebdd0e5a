"""Where a command's output goes, and in which form."""

import os
import shutil
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from symctrl.cli import console
from symctrl.errors import SymctrlError
from symctrl.render import formats
from symctrl.render.notation import CHOICES, Notation

_NOTATION = (*CHOICES, "digits", "decimals", "ascii", "figures")
_NARROWEST, _WIDEST = 60, 140  # columns of text on a terminal


@dataclass(frozen=True)
class Destination:
    """`path` is None for standard output. `options` are those of a `Notation`."""

    path: str | None
    form: str
    options: dict[str, Any]

    @classmethod
    def of(cls, parsed: dict[str, Any]) -> "Destination":
        """What can be amiss with it is found here, before any work is done."""
        path, form, options = parsed["output"], parsed["format"], notation_options(parsed)
        if path in (None, "", "-"):
            options.setdefault("ascii", not console.knows_unicode(sys.stdout))
            if sys.stdout.isatty():
                options["width"] = min(max(shutil.get_terminal_size().columns - 1, _NARROWEST), _WIDEST)
            return cls(None, form or "text", options)
        is_pdf = path.lower().endswith(".pdf")
        if is_pdf and form not in (None, "latex"):
            raise SymctrlError(f"{path} is to be a PDF, so the format cannot be {form}.")
        if not os.path.isdir(folder := os.path.dirname(path) or "."):
            raise SymctrlError(f"Cannot write {path}: there is no folder {folder}.")
        return cls(path, form if form and not is_pdf else formats.form_of(path), options)

    def spare(self, inputs: Iterable[str]) -> None:
        """Refuse to write over a file that was read."""
        if self.path and os.path.isfile(self.path) and any(os.path.samefile(self.path, path) for path in inputs):
            raise SymctrlError(f"{self.path} is also read by this command. Choose another name for the output.")

    def rendered(self, item: Any) -> str:
        return (formats.file_text if self.path else formats.render)(item, self.form, **self.options)

    def deliver(self, text: str) -> None:
        if self.path:
            formats.write(self.path, text, self.form)
        else:
            console.show(text)


def notation_options(parsed: dict[str, Any]) -> dict[str, Any]:
    options = {key: parsed[key] for key in _NOTATION if parsed[key] is not None}
    Notation.of(options)
    return options
