"""A signal that is written interval by interval, as students and books do."""

import pytest

import symctrl

# The response of 1/(s + 1) to a pulse of length 1.
PULSE = {"F": "(1 - e^(-s))/(s (s + 1))"}
EARLY, LATE = "1 - e^{-t}", "(e - 1) e^{-t}"
LAYOUTS = [
    "For t < 1: f(t) = EARLY | For t >= 1: f(t) = LATE",
    "For t < 1, f(t) = EARLY | For t >= 1, f(t) = e^(1 - t) - e^-t | = LATE",
    "For t < 1 | f(t) = EARLY | For t >= 1 | f(t) = e^(1 - t) - e^-t | f(t) = LATE",
    "For 0 < t < 1 we have f(t) = EARLY | For t > 1 we have f(t) = LATE",
    "For t < 1 only one term is on: | f(t) = EARLY | For t >= 1 both are: | So f(t) = LATE",
    "For t in [0, 1): f(t) = EARLY | For t ∈ [1, ∞): f(t) = LATE",
    "For t < 1: | f(t) = EARLY | Otherwise: | f(t) = LATE",
    "0 <= t < 1: f(t) = EARLY | t >= 1: f(t) = LATE",
    "Case 1: t < 1 | f(t) = EARLY | Case 2: t > 1 | f(t) = LATE",
    "Case 1 (t < 0): f(t) = 0 | Case 2 (0 ≤ t < 1): f(t) = EARLY | Case 3 (t ≥ 1): f(t) = LATE",
    "(i) 0 < t < 1: we get f(t) = EARLY | (ii) t > 1: then f(t) = LATE",
    "f(t) = EARLY, 0 <= t < 1 | f(t) = LATE, t >= 1",
    "f(t) = EARLY (0 < t < 1) | f(t) = LATE (t > 1)",
    r"\text{For } t < 1: \quad f(t) &= EARLY \\ | \text{For } t \ge 1: \quad f(t) &= LATE",
    r"f(t) &= EARLY \qquad 0 \le t < 1 \\ | f(t) &= LATE \qquad t \geq 1",
]


def judged(layout, early=EARLY, late=LATE):
    work = layout.replace("EARLY", early).replace("LATE", late).split(" | ")
    return symctrl.check("inverse_laplace", work=work, **PULSE)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_interval_is_judged_within_its_times(layout):
    assert judged(layout).correct is True, str(judged(layout))
    assert judged(layout, early="1 + e^{-t}").correct is False
    assert judged(layout, late="(e + 1) e^{-t}").correct is False


@pytest.mark.parametrize(("level", "correct"), [(1, True), (2, False)])
def test_a_summary_behind_the_last_interval_is_about_all_times(level, correct):
    summary = f"So f(t) = ({level} - e^-t) u(t) - ({level} - e^(1 - t)) u(t - 1)"
    assert judged(f"For t < 1: | f(t) = EARLY | For t >= 1: | f(t) = LATE | {summary}").correct is correct


@pytest.mark.parametrize(("step", "slip"), [("e^(1 - t) - e^-t", None), ("e^(1 - t) + e^-t", 1)])
def test_one_interval_alone_is_unfinished_or_wrong(step, slip):
    verdict = judged(f"For t >= 1: f(t) = {step} = LATE")
    assert verdict.correct is not True
    assert verdict.first_error == slip


def test_a_formula_that_is_stated_twice_is_judged_twice():
    work = ["f(t) = e^-t, t >= 0", "f(t) = e^-2t, t > 0"]
    assert symctrl.check("inverse_laplace", F="1/(s + 1)", work=work).first_error == 2


def test_a_signal_may_go_without_its_argument():
    pulse = {"A": "-1", "B": "1", "C": "1", "u": "u(t) - u(t - 1)", "x0": "0"}
    assert symctrl.check("response", work=[f"For t < 1: y = {EARLY}", f"For t > 1: y = {LATE}"], **pulse).correct


@pytest.mark.parametrize(
    "layout",
    [
        "For k even: f[k] = 1 | For k odd: f[k] = ODD",
        "f[k] = ODD for odd k | f[k] = 1 for even k",
        "f[k] = 1, k even | f[k] = ODD, k odd",
        "If k is even: | f[k] = 1 | Otherwise: | f[k] = ODD",
    ],
)
def test_even_and_odd_samples_may_be_given_apart(layout):
    works = (layout.replace("ODD", value).split(" | ") for value in "01")
    assert [symctrl.check("inverse_z", F="z^2/(z^2 - 1)", work=work).correct for work in works] == [True, False]


@pytest.mark.parametrize("ending", [", k >= 1", " (k > 0)", ", k = 1, 2, 3, ..."])
def test_a_range_of_samples_needs_no_word(ending):
    assert symctrl.check("inverse_z", F="1/(z - 0.5)", work=[f"f[k] = 0.5^(k - 1){ending}"]).correct is True


def test_a_latex_matrix_in_the_last_interval_is_no_aside():
    column = r"x[k] = \begin{{bmatrix}} {} \\ {} \end{{bmatrix}}".format
    work = ["For $k < 3$:", column(1, 2), r"For $3 \le k < 4$:", column(2, 2), r"For $k \ge 4$:", column(2, 2)]
    givens = {"A": "[1 0; 0 1] for k < 2; [0 1; 0 1] otherwise", "discrete": True, "x0": "[1; 2]"}
    assert symctrl.check("response", work=work, **givens).correct is True


def test_a_single_entry_with_cases_is_read_back_in_words():
    verdict = symctrl.check("transition_matrix", A="1 for k < 3; 2 otherwise", discrete=True, answer="1")
    assert "{1, if k < 3; 2, otherwise}" in str(verdict)
