"""Notes on text that can be read, but has probably lost its raised characters, as text copied from a PDF does."""

import re
from collections.abc import Iterable, Iterator

_FLAT_POWER = re.compile(r"(?<![A-Za-z_\\.])([sz])([2-9])(?![\w.])")
_FLAT_EXPONENTIAL = re.compile(r"(?<![A-Za-su-z_\\])e[-−]([\d.]*[a-z]?t)(?![A-Za-z_])")


def doubts_about(texts: Iterable[str]) -> Iterator[str]:
    text = "\n".join(texts)
    power = _FLAT_POWER.search(text)
    if power and f"{power[1]}1" not in text:
        yield f"{power[0]} was read as a name. For a power, write {power[1]}^{power[2]}."
    if decay := _FLAT_EXPONENTIAL.search(text):
        yield f"{decay[0]} has no ^, so it is no exponential. For one, write e^(-{decay[1]})."
