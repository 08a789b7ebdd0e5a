"""Row operations in a line of work, in one spelling: R2 = R2 - 3R1, or R2 ↔ R3."""

import re
from collections.abc import Collection, Iterator

_ROW_NAME = re.compile(r"(?<![A-Za-z\\])(?:[Rr]ow\s*|[Rr]_?)(?:\{([1-9])\}|([1-9₁-₉]))(?![\d(])")
_FACTOR = r"(?:(?:[\d./]+|\\[dt]?frac\{\w+\}\{\w+\}|\([^()R]*\)|[a-z½])\s*(?:(?:[*·]|\\cdot)\s*)?)?"
_TERM = rf"{_FACTOR}R\d(?:\s*/\s*(?:\d+|\(-\d+\)))?"
_SUM = rf"(?:[-−]\s*)?{_TERM}(?:\s*[-−+]\s*{_TERM}){{0,8}}"
_RIGHT = r"→|->|\\to\b|\\rightarrow\b"
_LEFT = r"←|<-|\\leftarrow\b|\\gets\b|:?="
_OPERATION = re.compile(
    r"(?:^|(?<=[,;:(\]$~→])|(?<=[a-z]{2}\s)|(?<=\s\s))\s*(?:"
    rf"(?P<one>R\d)\s*(?:↔|<->|\\leftrightarrow\b)\s*(?P<other>R\d)"
    r"|[Ss]wap\s+(?P<first>R\d)\s+(?:and|with)\s+(?P<second>R\d)"
    rf"|(?P<source>{_SUM})\s*(?:{_RIGHT})\s*(?P<into>R\d)"
    rf"|(?P<target>R\d)'?\s*(?:{_LEFT}|{_RIGHT})\s*(?P<value>{_SUM})"
    rf"|(?P<plain>{_SUM})"
    r")(?=\s*(?:$|[,;:.)$\[→~]|->|\\begin|[a-z]{2}))"
)
_LABELLED_ARROW = re.compile(r"\\xrightarrow\s*\{((?:[^{}]|\{[^{}]*\})*)\}")

Operation = tuple[str, str, str]  # a row, = or ↔, and what takes its place


def around_operations(text: str, parameters: Collection[str]) -> Iterator[str | Operation]:
    """The operations of a line, and the stretches of text between them."""
    if not _ROW_NAME.search(text) or any(_ROW_NAME.fullmatch(name) for name in parameters):
        yield text
        return
    plain = _ROW_NAME.sub(lambda match: f"R{ord(match[1] or match[2]) % 16}", text)
    plain, position = re.sub(r"[^\S\n]{4,}", "   ", _LABELLED_ARROW.sub(r"; \1; ", plain)), 0
    for match in _OPERATION.finditer(plain):
        if operation := _operation(match):
            yield plain[position : match.start()].rstrip("( ")
            yield operation
            position = match.end()
    yield plain[position:].lstrip("),;: ") if position else text


def _operation(match: re.Match[str]) -> Operation | None:
    if match["one"] or match["first"]:
        return match["one"] or match["first"], "↔", match["other"] or match["second"]
    value = (match["source"] or match["value"] or match["plain"]).strip()
    rows = re.findall(r"R\d", value)
    target = match["into"] or match["target"] or rows[0]
    return (target, "=", value) if target in rows and value != target else None
