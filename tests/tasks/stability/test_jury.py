"""Jury tables."""

import pytest
import sympy as sp

import symctrl
from tests.tasks.helpers import assert_last_line_is_named, assert_refused

K = sp.Symbol("K")
JURY = {"p": "z^4 - 1.2z^3 + 0.07z^2 + 0.3z - 0.08"}
GAIN = {"p": "z^2 + (K - 1)z + 1/4"}


@pytest.mark.parametrize("method", ["determinants", "ratios"])
@pytest.mark.parametrize(
    ("p", "counts"),
    [
        ("(z - 1/2)(z + 1/3)(z - 2)", (2, 0, 1)),
        ("(z - 2)(z - 1/2)", (1, 0, 1)),
        ("(z^2 + 1)^2 z", (1, 4, 0)),
        ("(z - 1)(z + 1)(z + 3)", (0, 2, 1)),
        ("-z^3", (3, 0, 0)),
    ],
)
def test_jury_counts_known_roots(p, counts, method):
    results = symctrl.jury(p, method=method).results
    assert (results["inside"], results["on"], results["outside"]) == counts


def test_the_table_and_the_range_keep_a_gain():
    table = symctrl.jury("z^3 - z^2 + K").results["table"]
    assert table == sp.Matrix([[K, 0, -1, 1], [1, -1, 0, K], [K**2 - 1, 1, -K, 0]])
    assert symctrl.jury("z^2 + (K - 1)z + 1/4").result == sp.Gt(K, sp.Rational(-1, 4)) & sp.Lt(K, sp.Rational(9, 4))


def test_counts_along_a_gain_take_in_a_root_at_minus_one():
    results = symctrl.jury("z^2 + (K - 3/2)z + 1/2").results  # at K = 3 it is (z + 1)(z + 1/2)
    assert [results[key].subs("K", 3) for key in ("inside", "on", "outside")] == [1, 1, 0]


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("jury", {"p": "s^2 + s + 1"}, "use routh"),
        ("jury", {"p": "z^12 + 1/2", "method": "determinants"}, "Use ratios"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("task", "given", "work"),
    [
        ("jury", JURY, ["P(1) = 0.09 > 0", "P(-1) = 1.89 > 0", "|-0.08| < 1", "The system is stable."]),
        ("jury", JURY, ["b3 = -0.994", "b0 = -0.204", "|b3| > |b0|", "c2 = 0.946", "c0 = 0.315", "so it is stable"]),
        ("jury", JURY, ["b0 = -0.9936, b3 = -0.204", "|b0| > |b3|", "All roots lie inside the unit circle."]),
        (
            "jury",
            {"p": "z^3 + z^2/2 + 2z + 1/4"},
            ["Two roots lie outside the unit circle, one root inside", "unstable"],
        ),
        ("jury", GAIN, ["p(1) = K + 1/4 > 0", "K > -1/4", "p(-1) = 9/4 - K", "K < 9/4", "stable for -0.25 < K < 2.25"]),
        ("jury", JURY, ["P(-1) = 1.89 > 0, n = 4 is even", "|a4| = 0.08 < 1", "so it is stable"]),
        (
            "jury",
            {"p": "z^2 + (K/2 - 1)z + K/4"},
            ["P(1) = 0.75K > 0", "P(-1) = 2 - 0.25K > 0", "stable for 0 < K < 4"],
        ),
    ],
)
def test_right_work_is_right(task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("words", "task", "given", "work"),
    [
        ("odd powers", "jury", JURY, ["p(-1) = -1.89"]),
        ("products of the determinant", "jury", {"p": "2z^3 + z^2 + 4z + 1/2"}, ["b0 = 15/4"]),
        ("ends do not belong", "jury", GAIN, ["stable for -1/4 <= K <= 9/4"]),
        ("are not enough", "jury", {"p": "z^3 - z^2 + K"}, ["stable: 0 < K < 2"]),
        ("", "jury", {"p": "z^2 + 3z - 1"}, ["2 roots outside"]),
    ],
)
def test_mistake_is_named(words, task, given, work):
    assert_last_line_is_named(task, given, work, words)
