"""The options that all formats share."""

import re
from dataclasses import dataclass, fields, replace
from typing import Any

from symctrl.derivation.style import Style
from symctrl.errors import SymctrlError, suggestion

CHOICES = {
    "detail": ("full", "outline", "answer"),
    "imaginary": ("j", "i"),
    "brackets": ("square", "round"),
    "index": ("k", "n"),
}
_SPARE_LETTERS = {"p": ("r", "rho"), "z": ("n", "nu")}
_MOST_DIGITS = 50
_LEAST_WIDTH = 40


@dataclass(frozen=True)
class Notation:
    """`decimals` is True to round every number, False for fractions, None to follow what was typed."""

    detail: str = "full"
    digits: int = 4
    decimals: bool | None = None
    imaginary: str = "j"
    brackets: str = "square"
    index: str = "k"
    ascii: bool = False
    width: int = 100
    figures: bool = True
    style: Style = Style()

    def in_style(self, style: Style) -> "Notation":
        """A letter that is the name of a parameter cannot be the index or the imaginary unit too."""
        imaginary = next((unit for unit in (self.imaginary, "j", "i", "I") if unit not in style.names), self.imaginary)
        return replace(self, style=style, imaginary=imaginary, index="k" if self.index in style.names else self.index)

    def root_name(self, usual: str) -> str:
        """Beside a parameter p_2, the pole p_1 is called r_1; beside a parameter p, any root is called r."""
        letter, underscore, number = usual.partition("_")
        for candidate in (letter, *_SPARE_LETTERS.get(letter, ())):
            if not any(re.fullmatch(candidate + r"_?\d+" * bool(number), taken) for taken in self.style.names):
                return candidate + underscore + number
        return usual

    @classmethod
    def of(cls, options: dict[str, Any]) -> "Notation":
        names = [field.name for field in fields(cls) if field.name != "style"]
        for name, value in options.items():
            if name not in names:
                raise SymctrlError(f"There is no output option {name}.{suggestion(name, names)}")
            if name in CHOICES and value not in CHOICES[name]:
                raise SymctrlError(f"{name} must be one of {', '.join(CHOICES[name])}, not {value!r}.")
            if name in ("decimals", "figures") and value not in (True, False, None):
                raise SymctrlError(f"{name} must be True or False, not {value!r}.")
        notation = cls(**options)
        if not isinstance(notation.digits, int) or not 1 <= notation.digits <= _MOST_DIGITS:
            raise SymctrlError(f"digits must be a whole number from 1 to {_MOST_DIGITS}.")
        if not isinstance(notation.width, int) or notation.width < _LEAST_WIDTH:
            raise SymctrlError(f"width must be a whole number of at least {_LEAST_WIDTH}.")
        return notation
