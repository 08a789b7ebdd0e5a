"""A gain that is written as a control law: u = -6x1 - 3x2 + 8r says that K = [6 3] and N = 8."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from symctrl.derivation.checkpoint import Checkpoint

_NOW = r"(?:\(t\)|\[k\]|\(k\))?"
# The last member of a chain that ends the line.
_LAW = rf"(?<![\w\\])u(?:\^?\{{?\*\}}?)?{_NOW}\s*=\s*(?:(?:(?!\b(?:and|with|where)\b)[^=,;])*=\s*)*([^=]+?)[\s.$]*$"
_HAT = r"(?:\\hat\s*\{?{0}\}?|{0}̂|{0}_?hat|{0})"
_NAMED_GAIN = re.compile(r"(?<![A-Za-z\\])(?:[kKlLfFgG]_?\{?\d|[KLFPRB](?![a-z]))")


def with_law(gain: Checkpoint, signal: str = "x", has_reference: bool = False) -> Checkpoint:
    """The checkpoint of a gain on `signal`, which then also reads control laws."""
    spelling: Any = _LAW, _Law(gain.names[0], signal, gain.value.shape, has_reference).rewritten
    return replace(gain, spellings=(*gain.spellings, spelling))


@dataclass(frozen=True)
class _Law:
    letter: str
    signal: str
    shape: tuple[int, int]
    has_reference: bool

    def rewritten(self, match: re.Match[str]) -> str:
        """A law that only names its gains, or that has other terms, stays as it is."""
        is_member = re.search(r"[-+*/=]\s*$", match.string[: match.start()])
        factors = None if is_member else self._factors(match[1].replace("−", "-"))
        if not factors:
            return match[0]
        sign, size = factors.pop("r", ("", ""))
        reference = f" N = {sign}{size};" if self.has_reference and re.match(r"[\d(]", size) else ""
        gain = self._gain({place: ("" if sign else "-") + (size or "1") for place, (sign, size) in factors.items()})
        return match[0] if gain is None else f"; {self.letter} = {gain};{reference}"

    def _factors(self, text: str) -> dict[str, tuple[str, str]] | None:
        """The sign and the size of the factor on r, on each numbered entry of the signal, or on all of it."""
        signal = _HAT.replace("{0}", self.signal)
        term = re.compile(rf"(.*?)\s*(?:[*·]|\\cdot)?\s*(?:{signal}(?:_?\{{?(\d)\}}?|([₁-₉]))?|(r)){_NOW}(\s*/\s*\d+)?")
        other_signals = re.compile(rf"(?<![A-Za-z\\])(?:{self.signal}|r(?![a-z]))")
        factors = {}
        for sign, part in _terms(text):
            found = term.fullmatch(part)
            if found is None or other_signals.search(found[1]) or _NAMED_GAIN.search(found[1]):
                return None
            place = found[2] or found[4] or (str(ord(found[3]) - ord("₀")) if found[3] else "")
            if place in factors:
                return None
            factors[place] = sign, f"({found[1] or 1}){found[5]}" if found[5] else found[1]
        return factors

    def _gain(self, factors: dict[str, str]) -> str | None:
        places = [str(n + 1) for n in range(self.shape[1])]
        if list(factors) == [""]:
            is_written_out = self.shape == (1, 1) or re.search(r"\[|\\begin", factors[""])
            return factors[""] if is_written_out and not re.fullmatch(r"-?[klf]", factors[""]) else None
        if not factors or self.shape[0] > 1 or not set(factors) <= set(places):
            return None
        return f"[{', '.join(factors.get(place, '0') for place in places)}]"


def _terms(text: str, negated: bool = False) -> Iterator[tuple[str, str]]:
    """Each term of a sum, with "-" or "" for its sign. A sum in brackets is opened."""
    depth, start = 0, 0
    for index, character in enumerate(text + "+"):
        depth += (character in "([{") - (character in ")]}")
        is_sign = character in "+-" and not depth and not text[:index].rstrip().endswith(("^", "*", "/"))
        if is_sign and text[start:index].strip(" +-"):
            part = text[start:index].strip()
            is_negative, part = part.startswith("-") != negated, part.lstrip("+- ")
            if re.fullmatch(r"\((?:[^()]|\([^()]*\))*\)", part):
                yield from _terms(part[1:-1], is_negative)
            else:
                yield "-" * is_negative, part
            start = index
