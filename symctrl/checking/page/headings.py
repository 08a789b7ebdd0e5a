"""How far the words of a heading reach."""

import re
from collections.abc import Iterator, Sequence

from symctrl.checking.labels import label_key
from symctrl.checking.page.statements import Statement

# A line's text and its statements. A heading is a line with no statement.
Said = tuple[str, list[Statement]]

_LONGEST = 5  # words in a heading that does not end in a colon
_SENTENCE_END = re.compile(r"(?<=[^.\s])(?<!e\.g)(?<!i\.e)(?<!cf)\.\s+(?=[A-Z$])")


def words_beside(lines: Sequence[Said]) -> Iterator[list[str]]:
    """For each statement of each line, its sentence behind the heading above it.

    A heading holds until other words come, but not for the work's last line on a name that it has already had.
    """
    last_use = {label_key(one.label): one for _, found in lines for one in found}
    heading, used = "", set[str]()
    for text, found in lines:
        if not found:
            is_heading = text.rstrip(" $}").endswith(":") or len(text.split()) <= _LONGEST
            heading, used = text.rstrip(" :.") + ": " if is_heading else "", set()
        elif re.search("[A-Za-z]{2}", found[0].lead) and found[0].lead.lower() not in ("so", "then", "and"):
            heading = ""
        keys = [label_key(one.label) for one in found]
        is_last = (key in used and last_use[key] is one for key, one in zip(keys, found, strict=True))
        yield [heading * (not last) + _sentence_of(one, text) for one, last in zip(found, is_last, strict=True)]
        used.update(keys)


def _sentence_of(statement: Statement, text: str) -> str:
    """The whole line, where its formula is no longer spelled as it was typed."""
    formula = re.sub(r"\s", "", statement.members[-1])
    own = [one for one in _SENTENCE_END.split(text) if formula in re.sub(r"\s", "", one)]
    return " ".join(own) or text
