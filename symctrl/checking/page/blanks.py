"""Other readings of the blanks in a matrix, where MATLAB's rules give it the wrong shape."""

import re
from functools import partial

from symctrl.checking.page.brackets import outside_brackets, split_outside

_NUMBER_AHEAD_OF_NAME = re.compile(r"(?<![\w^.-])(-?[\d.]*[1-9][\d.]*) +(?=[^\W\d])")
_AHEAD_OF_A_NUMBER = re.compile(r"(?<![A-Za-z]{3})(?<=[\w\0]) +\d")  # nobody multiplies so, though sin 2t is one entry
_MATRIX_BODY = re.compile(r"\[([^\[\]]*(?:;| {2})[^\[\]]*)\]")


def blanks_as_products(text: str) -> list[str]:
    """A number and a name are one entry; or only commas and wide gaps part two entries."""
    by_gaps = (_MATRIX_BODY.sub(partial(_with_commas, gap), text) for gap in (3, 2))
    return [_NUMBER_AHEAD_OF_NAME.sub(r"\1*", text), *by_gaps]


def _with_commas(gap: int, matrix: re.Match[str]) -> str:
    parts = split_outside(re.sub(rf"(?<=[^\s,;]) {{{gap},}}(?=[^\s,;])", ",", matrix[1]), "[,;]")
    if any(_AHEAD_OF_A_NUMBER.search(outside_brackets(part)) for part in parts):
        return matrix[0]
    return "[" + "".join(part if index % 2 else f"({part})" for index, part in enumerate(parts)) + "]"
