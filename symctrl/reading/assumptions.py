"""Reading `assume`."""

import re
from typing import Any

import sympy as sp

from symctrl.errors import SymctrlError
from symctrl.reading.build import Builder
from symctrl.reading.conditions import refuse_missing_comma
from symctrl.reading.reader import Reader
from symctrl.reading.syntax.tree import Tree, branch
from symctrl.reading.text import Text

_IN_WORDS = {"positive": "> 0", "negative": "< 0", "real": "< oo"}
_DENIED = {"positive": "<= 0", "negative": ">= 0", "zero": "!= 0"}
_WORDS = re.compile(
    rf"(?:\b(?:is|are)\s+)?\b(?:(?:strictly\s+)?({'|'.join(_IN_WORDS)})"
    rf"|(?:non[- ]?|not\s+)({'|'.join(_DENIED)}))\b(?!\()"
)


def declare_names(reader: Reader, given: Any) -> None:
    """`Ts > 0` says that Ts is one name."""
    for text in given if isinstance(given, (list, tuple)) else [given]:
        if isinstance(text, str):
            reader.names.declared.update(re.findall(r"(?:^|[,<>=])\s*([A-Za-z]\w*)\s*(?=$|[,<>=!])", text))


def read_assumptions(reader: Reader, given: Any) -> list[sp.Rel]:
    if isinstance(given, (list, tuple, set)):
        return [relation for item in given for relation in read_assumptions(reader, item)]
    if given is None or (isinstance(given, str) and not given.strip()):
        return []
    if isinstance(given, str):
        if seconds := re.search(r"=\s*([\d.]+)\s*s\s*(?:[,;]|$)", given):
            raise SymctrlError(f"assume takes no units. Write {seconds[1]}, or {seconds[1]}*s if s is the variable.")
        in_signs = _WORDS.sub(lambda match: _IN_WORDS.get(match[1]) or _DENIED[match[2]], given)
        condition = reader.text("assume", in_signs, lambda text: _read(reader, text))
    elif isinstance(given, (bool, sp.logic.boolalg.Boolean)) and not isinstance(given, sp.Symbol):
        condition = reader.objects.plain(sp.S(given))
    else:
        raise SymctrlError('assume must be text such as "m > 0, 0 < zeta < 1", or sympy relations.')
    if condition is sp.false:
        raise SymctrlError("The assumptions contradict each other.")
    relations = [] if condition is sp.true else sorted(sp.And.make_args(condition), key=sp.default_sort_key)
    if not all(relation.is_Relational for relation in relations):
        raise SymctrlError("assume cannot hold an 'or'. Solve the problem once for each alternative.")
    return relations


def _read(reader: Reader, text: Text) -> sp.Basic:
    scope = reader.scope.but(matrices=False)
    tree = text.formula(scope)
    items, waiting = [], []
    for item in tree.children if tree.kind == "list" else [tree]:
        refuse_missing_comma(item, text.source)
        if item.kind == "name":  # m, c, k > 0
            waiting.append(item)
        elif item.kind == "relation" and item.children[0].kind == "name":
            items += [item, *(_about(name, item) for name in waiting)]
            waiting = []
        else:
            items.append(item)
    return Builder(text.source, scope).condition(branch("list", *items, *waiting))


def _about(name: Tree, relation: Tree) -> Tree:
    return branch("relation", name, *relation.children[1:], text=relation.text)
