"""Where an axis has its ticks, and what they say."""

from math import ceil, floor, log10

from symctrl.derivation.drawing import Axis
from symctrl.derivation.letters import RAISED


def major(axis: Axis, length: float, spacing: float) -> list[float]:
    """Round values, at least `spacing` apart on an axis that is `length` long."""
    most = max(length / spacing, 2)
    if axis.log:
        low, high = log10(axis.low), log10(axis.high)
        return [10.0**power for power in _multiples(ceil((high - low) / most) or 1, low, high)]
    least = (axis.high - axis.low) / most
    if axis.step:
        factors = (1, 2, 4, 8) if axis.step % 45 == 0 else (1, 2, 5)
        step = next(axis.step * f * 10**n for n in range(400) for f in factors if axis.step * f * 10**n >= 0.75 * least)
    else:
        decade = 10.0 ** floor(log10(least))
        step = next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= least * 0.8)
    return _multiples(step, axis.low, axis.high)


def minor(axis: Axis) -> list[float]:
    if not axis.log or axis.high > axis.low * 1e8:
        return []
    decades = range(floor(log10(axis.low)), ceil(log10(axis.high)))
    return [value for power in decades for n in range(2, 10) if axis.low <= (value := n * 10.0**power) <= axis.high]


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [n * step for n in range(ceil(low / step - 1e-9), floor(high / step + 1e-9) + 1)]


def written(value: float) -> str:
    if not value or 1e-3 <= abs(value) * (1 + 1e-9) < 1e5:
        return f"{value:.8g}".replace("-", "−")
    digits, power = f"{value:.6e}".split("e")
    digits = digits.rstrip("0").rstrip(".").replace("-", "−")
    ahead = digits[:-1] if digits in ("1", "−1") else f"{digits}·"
    return f"{ahead}10{''.join(RAISED[character] for character in str(int(power)))}"
