"""Other readings of the blanks in a matrix, where MATLAB's rules give it the wrong shape."""

import re
from functools import partial

from symctrl.checking.page.brackets import split_outside

_NUMBER_AHEAD_OF_NAME = re.compile(r"(?<![\w^.-])(-?[\d.]*[1-9][\d.]*) +(?=[^\W\d])")
_MATRIX_BODY = re.compile(r"\[([^\[\]]*(?:;| {2})[^\[\]]*)\]")


def blanks_as_products(text: str) -> list[str]:
    """A number and a name are one entry; or only commas and wide gaps part two entries."""
    by_gaps = (_MATRIX_BODY.sub(partial(_with_commas, gap), text) for gap in (3, 2))
    return [_NUMBER_AHEAD_OF_NAME.sub(r"\1*", text), *by_gaps]


def _with_commas(gap: int, matrix: re.Match[str]) -> str:
    parts = split_outside(re.sub(rf"(?<=[^\s,;]) {{{gap},}}(?=[^\s,;])", ",", matrix[1]), "[,;]")
    return "[" + "".join(part if index % 2 else f"({part})" for index, part in enumerate(parts)) + "]"
