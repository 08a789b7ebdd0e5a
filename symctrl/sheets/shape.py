"""Tests of the shape of a sheet's or an answer file's items, which name the line of what is amiss."""

from collections.abc import Collection
from typing import Any

from symctrl.errors import SymctrlError, suggestion
from symctrl.sheets.typed_yaml import Item, plain

_VERSION = 1


class Shape:
    def __init__(self, name: str) -> None:
        self.name = name

    def error(self, item: Item, reason: str) -> SymctrlError:
        return SymctrlError(f"{self.name}, line {item.line}: {reason}")

    def mapping(self, item: Item, what: str, keys: Collection[str] | None = None) -> dict[str, Item]:
        if not isinstance(item.value, dict):
            raise self.error(item, f"{what} must be lines of the form key: value.")
        for key, child in item.value.items():
            if keys is not None and key not in keys:
                hint = suggestion(key, keys) or f" Its keys are {', '.join(keys)}."
                raise self.error(child, f"{what} has no key {key}.{hint}")
        return item.value

    def text(self, items: dict[str, Item], key: str) -> str:
        item = items.get(key)
        if item is not None and not isinstance(item.value, str):
            raise self.error(item, f"{key} must be text.")
        return "" if item is None else str(item.value).strip()

    def require_version(self, items: dict[str, Item]) -> None:
        if self.text(items, "version") not in ("", str(_VERSION), f"{_VERSION}.0"):
            raise self.error(
                items["version"],
                f"this symctrl reads version {_VERSION}, not {items['version'].value}. Update symctrl.",
            )

    def attempt(self, items: dict[str, Item]) -> dict[str, Any]:
        found: dict[str, Any] = {
            key: plain(items[key]) for key in ("answer", "work") if key in items and items[key].value
        }
        if len(found) > 1:
            raise self.error(items["work"], "give either answer or work, not both.")
        return found
