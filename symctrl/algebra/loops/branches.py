"""The branches of a root locus in floats, each followed from its pole as the gain rises."""

from cmath import isfinite, rect
from collections.abc import Iterator, Sequence
from math import prod, sqrt

_FINENESS = 90  # the least number of steps across the landmarks
_DEEPEST = 24
FAR = 6  # in sizes of the landmarks: beyond this, a branch is out of sight


class Branches:
    """The roots of prod(s - poles) + K lead prod(s - zeros). In this form, floats serve at any order."""

    def __init__(self, poles: list[complex], zeros: list[complex], lead: float, size: float, detail: float) -> None:
        """`size` holds all the landmarks, and `detail` those of the closest view."""
        self.poles, self.zeros, self.lead, self.size, self.detail = poles, zeros, lead, size, detail
        self.count = max(len(poles), len(zeros))

    def roots(self, gain: float, near: Sequence[complex]) -> list[complex]:
        """By Aberth's iteration, each in the place of the nearest of `near`."""
        roots = [root + rect(1e-4 * self.detail, 0.7 + 2.4 * n) for n, root in enumerate(near)]
        for _ in range(300):
            largest = 0.0
            for n, root in enumerate(roots):
                try:
                    ratio = gain * self.lead * prod(root - x for x in self.zeros) / prod(root - x for x in self.poles)
                    slope = sum(1 / (root - x) for x in self.poles) + ratio * sum(1 / (root - x) for x in self.zeros)
                    change = 1 / (slope / (1 + ratio) - sum(1 / (root - x) for m, x in enumerate(roots) if m != n))
                except (ZeroDivisionError, OverflowError):
                    continue
                if isfinite(change):
                    roots[n] -= change
                    largest = max(largest, abs(change) / (abs(root) + self.detail))
            if largest < 1e-7:
                break
        return _matched(near, roots)

    def _gap(self, before: Sequence[complex], after: Sequence[complex]) -> float:
        """The longest step of a branch that is in sight; it is allowed to grow with the distance."""
        steps = zip(before, after, strict=True)
        return max(
            (
                abs(a - b) / max(self.detail, min(abs(a), abs(b)))
                for a, b in steps
                if min(abs(a), abs(b)) < FAR * self.size
            ),
            default=0.0,
        )

    def _follow(
        self, low: float, high: float, start: list[complex], depth: int
    ) -> Iterator[tuple[float, list[complex]]]:
        end = self.roots(high, start)
        if depth == _DEEPEST or self._gap(start, end) < 1 / _FINENESS:
            yield high, end
            return
        middle = sqrt(low * high)
        first = list(self._follow(low, middle, start, depth + 1))
        yield from first
        yield from self._follow(middle, high, first[-1][1], depth + 1)

    def traced(self, landmarks: Sequence[float]) -> list[tuple[float, list[complex]]]:
        """Gains with their roots, from where the branches start to where they end. The landmarks are among them."""
        typical = self.size ** (len(self.poles) - len(self.zeros)) / abs(self.lead)
        low, high = min([typical, *landmarks]) / 7, max([typical, *landmarks]) * 7
        outside = [rect(self.size, 1 + 2.4 * n) for n in range(self.count - len(self.poles))]
        start = self.roots(low, [*self.poles, *outside])
        while not self._rests(start, self.poles) and low > 1e-200:
            start = self.roots(low := low / 10, start)
        found = [(low, start)]
        for gain in (*sorted(set(landmarks)), high):
            found += self._follow(found[-1][0], gain, found[-1][1], 0)
        while not self._rests(found[-1][1], self.zeros) and found[-1][0] < 1e200:
            found += self._follow(found[-1][0], 10 * found[-1][0], found[-1][1], 0)
        return found

    def _rests(self, roots: Sequence[complex], ends: Sequence[complex]) -> bool:
        arrived = [root for root in roots if any(abs(root - end) < max(self.detail, abs(end)) / 400 for end in ends)]
        return len(arrived) >= len(ends) and all(r in arrived or abs(r) > FAR * self.size for r in roots)


def _matched(before: Sequence[complex], after: Sequence[complex]) -> list[complex]:
    pairs = sorted((abs(a - b), n, m) for n, a in enumerate(before) for m, b in enumerate(after))
    partner: dict[int, int] = {}
    for _, n, m in pairs:
        if n not in partner and m not in partner.values():
            partner[n] = m
    return [after[partner[n]] for n in range(len(before))]
