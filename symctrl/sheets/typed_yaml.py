"""YAML whose values are the text that was typed.

Formulas are full of characters that YAML reserves, so each plain value is put in quotes before
PyYAML sees it. The lines keep their numbers, and PyYAML only ever builds nodes, never objects.
"""

import json
import re
from dataclasses import dataclass
from typing import TypeAlias

import yaml

from symctrl.errors import SymctrlError

_LISTS_OF_TEXT = ("work", "equation")
_ENTRY = re.compile(r"""( *(?:- +)*)(?:([^\s:#'"\[{|>&*-][^:#]*?|"[^"]*"|'[^']*') *:(?: +|$))?(.*)""")
_QUOTED = re.compile(r"""("(?:[^"\\]|\\.)*"|'(?:[^']|'')*') *(?:#.*)?""")
_CURLY = re.compile(r"[“„‘](.*)[”“’] *(?:#.*)?")
_FOR_YAML = re.compile(
    r"""[|>][-+0-9]* *(?:#.*)?|[&*][\w-]+ *(?:#.*)?|"""
    r"""\{ *["']?\w+["']? *:.*|\[ *(?:["'{]\w*["']? *:.*|["'].*|\] *)|#.*|"""
)
_ANCHOR = re.compile(r"""&[\w-]+ +(?=[\["'(\d])""")
_DEEPEST = 8
_MOST_VALUES = 200_000


@dataclass(frozen=True)
class Item:
    """A text, a list or a mapping, with the line of its key."""

    value: "Value"
    line: int


Value: TypeAlias = str | list[Item] | dict[str, Item]


def load(text: str, name: str) -> Item:
    quoted = "\n".join(_quoted_lines(text.split("\n")))
    try:
        root = yaml.compose(quoted, Loader=yaml.BaseLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        reason = getattr(error, "problem", None) or getattr(error, "reason", "")
        place = f"{name}, line {mark.line + 1}" if mark else name
        advice = "Check the indentation. A text of several lines goes under key: |"
        raise SymctrlError(f"{place}: this is not YAML ({reason}). {advice}") from None
    except RecursionError:
        raise SymctrlError(f"{name} is nested too deeply.") from None
    if root is None:
        raise SymctrlError(f"{name} is empty.")
    return _Converter(quoted, name).item(root, root.start_mark.line + 1, 0)


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip(" "))


def _with_plain_blanks(line: str) -> str:
    """Tabs and no-break spaces, in the indentation and behind a key, as the blanks that YAML wants."""
    line = re.sub(r"^[ \t\u00a0]*(?:-[ \t\u00a0]+)?", lambda m: m[0].replace("\u00a0", " ").expandtabs(2), line)
    return re.sub(r"^([ -]*\w+:)[\t\u00a0]+", r"\1 ", line.rstrip())


def _quoted_lines(lines: list[str]) -> list[str]:
    lines = list(map(_with_plain_blanks, lines))
    result: list[str] = []
    text_list = None  # the indentation of a key whose list items are whole lines of text
    while len(result) < len(lines):
        line = lines[len(result)]
        entry = _ENTRY.fullmatch(line)
        if not entry or not line.strip() or line.lstrip().startswith("#") or line in ("---", "...") or line[0] == "%":
            result.append(line)
            continue
        lead, key, value = entry.groups()
        if text_list is not None and line.lstrip().startswith("- ") and _indent(line) >= text_list:
            lead, key, value = " " * _indent(line) + "- ", None, line.lstrip()[2:].strip()
        else:
            text_list = len(lead) if key in _LISTS_OF_TEXT and value[:1] in ("", "#") else None
        stands_alone = not key and "-" not in lead
        depth = len(lead) if key else _indent(line)
        if stands_alone and lead and value[0] not in "{[":  # a text under its key goes on at the same depth
            depth -= 1
        further = _continuation(lines[len(result) + 1 :], depth, value)
        if _is_for_yaml(key, value, further) or (stands_alone and value[0] in "{["):
            result += [line, *(further if value and value[0] in "|>[{\"'" else [])]
        else:
            anchor = found[0] if (found := _ANCHOR.match(value)) else ""
            head = line.removesuffix(value) + anchor
            result += [head + _as_string(value[len(anchor) :], further), *[""] * len(further)]
    return result


def _is_for_yaml(key: str | None, value: str, further: list[str]) -> bool:
    """Whether a value is YAML's own syntax, rather than text to put in quotes."""
    may_be_list = key in (*_LISTS_OF_TEXT, "problems", "answers")
    is_list = may_be_list and re.fullmatch(r"\[.*\]|\[", value) and "=" not in value.partition("]")[2]
    return bool(_FOR_YAML.fullmatch(value) or is_list or (value[:1] in "\"'" and further))


def _continuation(following: list[str], depth: int, value: str) -> list[str]:
    """The deeper lines that a value runs on over; a bracket may also close further left."""
    count, open_brackets = 0, value.count("[") - value.count("]")
    for index, line in enumerate(following):
        if line.strip() and _indent(line) <= depth and not (open_brackets > 0 and line.strip().startswith("]")):
            break
        if value[:1] not in "|>[{" and re.match(r" *[A-Za-z_]\w*:(?: |$)", line):
            break
        open_brackets += line.count("[") - line.count("]")
        count = index + 1 if line.strip() else count
    return following[:count]


def _as_string(value: str, further: list[str]) -> str:
    if not further and (match := _QUOTED.fullmatch(value)):
        # In a formula a backslash starts a LaTeX command, not one of YAML's escapes.
        latex = (
            match[1].startswith('"')
            and re.search(r"(?<!\\)\\(?:[a-zA-Z]{2}|[^\\\"nt])", match[1])
            and not re.search(r"\\(?:u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|n(?!e[q ]|u\b|o))", match[1])
        )
        return json.dumps(match[1][1:-1], ensure_ascii=False) if latex else match[1]
    if not further and (match := _CURLY.fullmatch(value)):
        return json.dumps(match[1], ensure_ascii=False)
    parts = (re.sub(r"(?:^|\s+)#(?:\s.*|$)", "", part.strip()) for part in (value, *further))
    return json.dumps("\n".join(parts), ensure_ascii=False)


class _Converter:
    def __init__(self, text: str, name: str) -> None:
        self.text, self.name, self.count = text, name, 0

    def item(self, node: yaml.Node, line: int, depth: int) -> Item:
        self.count += 1
        if depth > _DEEPEST or self.count > _MOST_VALUES:
            raise SymctrlError(f"{self.name}, line {line}: this is nested too deeply, or repeated too often.")
        if isinstance(node, yaml.ScalarNode):
            return Item(node.value, line)
        if isinstance(node, yaml.SequenceNode):
            source = self.text[node.start_mark.index : node.end_mark.index]
            if node.flow_style and node.value and not re.search(r"""[\[,]\s*["'{]|=""", source):
                return Item(source, line)
            return Item([self.item(child, child.start_mark.line + 1, depth + 1) for child in node.value], line)
        mapping: dict[str, Item] = {}
        merged: dict[str, Item] = {}
        for key, child in node.value:
            where = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarNode) or key.value in mapping:
                problem = f"{key.value} is given twice" if isinstance(key, yaml.ScalarNode) else "a key must be a word"
                raise SymctrlError(f"{self.name}, line {where}: {problem}.")
            item = self.item(child, where, depth + 1)
            if key.value == "<<" and isinstance(item.value, dict):
                merged |= item.value
            else:
                mapping[key.value] = item
        return Item(merged | mapping, line)


def plain(item: Item) -> object:
    """Without the line numbers."""
    if isinstance(item.value, dict):
        return {key: plain(child) for key, child in item.value.items()}
    return [plain(child) for child in item.value] if isinstance(item.value, list) else item.value
