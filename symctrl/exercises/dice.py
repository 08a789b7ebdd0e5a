"""Chance that is the same in every process and version of Python, which `random` does not promise."""

import hashlib
from collections.abc import Iterable
from itertools import count
from typing import TypeVar

Item = TypeVar("Item")


class Untidy(Exception):
    """These draws would give an awkward problem, so the maker starts again with the next ones."""


def require(condition: object) -> None:
    if not condition:
        raise Untidy


class Dice:
    def __init__(self, key: str) -> None:
        self._key, self._throws = key, count()

    def between(self, low: int, high: int) -> int:
        digest = hashlib.sha256(f"{self._key} {next(self._throws)}".encode()).digest()
        return low + int.from_bytes(digest, "big") % (high - low + 1)

    def pick(self, items: Iterable[Item]) -> Item:
        return self.several(items, 1)[0]

    def several(self, items: Iterable[Item], how_many: int) -> list[Item]:
        left = list(items)
        return [left.pop(self.between(0, len(left) - 1)) for _ in range(how_many)]

    def nonzero(self, largest: int) -> int:
        return self.between(1, largest) * self.pick((1, -1))

    def coin(self) -> bool:
        return self.pick((True, False))
