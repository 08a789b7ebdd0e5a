"""The checkpoints, names and slips that the tasks on loops share."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.sections import Shape
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.tasks.classical.unit_display import in_degrees

CONTROLLER_NAMES = ("C(s)", "C", "G_c(s)", "G_c", "D(s)", "F(s)", "G_R(s)")
GAIN_APART = "This is the compensator without its gain, which some books keep apart. Here C includes it."


def function_checkpoint(loop: Loop) -> Checkpoint:
    x = loop.variable
    return Checkpoint("G", (f"G({x})", "G", f"L({x})"), loop.expr)


def plant_checkpoint(plant: Loop) -> Checkpoint:
    """In a design, the name L is left to the writer, who mostly means the loop with its controller."""
    return Checkpoint("G", ("G(s)", "G", "G_p(s)"), plant.expr)


def spelled(loop: Loop, pattern: str, *frequencies: str, letters: str = "GLH") -> tuple[str, ...]:
    """Names such as |G(jω)|, in each letter for the loop and for the frequency."""
    places = [f"e^(j{w})" if loop.discrete else f"j{w}" for w in frequencies or ("ω", "w")]
    return tuple(pattern.format(f"{G}({place})") for G in letters for place in places)


def response_checkpoint(loop: Loop, letters: str = "GLH") -> Checkpoint:
    """G(jω) as a function of ω."""
    value = loop.expr.xreplace({loop.variable: loop.boundary.place})
    return Checkpoint("response", spelled(loop, "{}", letters=letters), value)


def curve_checkpoints(shape: Shape) -> Iterator[Checkpoint]:
    """G and its frequency response, with the gain and the phase, as functions of ω."""
    loop = shape.loop
    yield function_checkpoint(loop)
    yield response_checkpoint(loop)
    yield Checkpoint("gain_curve", (*spelled(loop, "|{}|"), "M(ω)", "A(ω)"), shape.gain, unit="ratio")
    yield Checkpoint(
        "phase_curve",
        ("φ(ω)", "φ(w)", *spelled(loop, "arg({})")),
        in_degrees(shape.phase),
        others=tuple(in_degrees(shape.phase) + turn for turn in (360, -360)),
        unit="deg",
    )


def giving(description: str, value: Any) -> Mistake:
    """A wrong rule whose value does not depend on the earlier lines."""
    return Mistake(description, lambda seen: value)


def in_decibels(gain: Any) -> Mistake:
    return Mistake(
        "This is the value in decibels. Write dB behind it, or give the ratio.",
        lambda seen: 20 * sp.log(gain) / sp.log(10),
    )


def squared(frequency: Any) -> Mistake:
    return Mistake("This is the square of the frequency.", lambda seen: frequency**2)


def in_hertz(frequency: Any) -> Mistake:
    return Mistake("This is the frequency in Hz, and rad/s is meant.", lambda seen: frequency / (2 * sp.pi))


def crossover_names(*indices: str) -> tuple[str, ...]:
    return tuple(f"{letter}_{index}" for index in indices for letter in ("omega", "w", "W"))


STABLE_PHRASES = (
    (r"\b(?:un|not\s+(?:asymptotically\s+)?|marginally\s+)stable\b(?=\s*(?:[.!,;]|$|because|since|as\b))", "no"),
    (
        r"(?:\bis\s+|\bso\s+|^|(?<=[,;:>⇒])\s*)(?:asymptotically\s+)?stable\b(?=\s*(?:[.!,;]|$|because|since|as\b))",
        "yes",
    ),
)


# What is said of the open loop or the plant is no verdict on the closed loop.
OPEN_LOOP_REMARK = Checkpoint(
    "remark",
    ("remark",),
    None,
    phrases=(
        (
            r"(?:\bopen[- ]loop(?:\s+system)?|\bplant|\bG(?:\(\w\))?)\s+(?:is\s+)?(?:un|not\s+|marginally\s+)?stable\b",
            "none",
        ),
    ),
)
