"""Hand calculations of loops, as students write them."""

import pytest

import symctrl

LOOP = "feedback", {"G": "10/(s(s+2))", "H": "1/(s+5)"}
EQUATIONS = "X1 = R - H1*X2; X2 = G1*X1; X3 = X2 - H2*X4; X4 = G2*X3; Y = X4 + G3*R"
DIAGRAM = "block_diagram", {"equations": EQUATIONS, "input": "R", "output": "Y"}
NESTED = "block_diagram", {"equations": "E = R - Y; V = 10E - 2W; W = V/(s+1); Y = W/s", "input": "R", "output": "Y"}
CHANGE = "sensitivity", {"G": "K/(s^2 + a s + K)", "parameter": "a"}
STEP = "step_info", {"G": "100/(s^2 + 15s + 100)"}
RAMP = "steady_state_error", {"G": "20/(s(s+2)(s+5))", "r": "ramp"}
UNSTABLE = "steady_state_error", {"G": "12/(s(s+1)(s+2))", "r": "ramp"}
LOCUS = "root_locus", {"G": "1/(s(s+1)(s+2))"}
CIRCLE = "root_locus", {"G": "(s+2)/(s^2+2s+3)"}
CLOSED = "10(s+5)/(s^3+7s^2+10s+10)"


def checked(problem, text):
    task, givens = problem
    return symctrl.check(task, work=text.split(" | "), **givens)


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (LOOP, f"G(s) = 10/(s(s+2)) | GH = 10/(s(s+2)(s+5)) | T(s) = G/(1+GH) = {CLOSED} | s^3+7s^2+10s+10 = 0"),
        (LOOP, f"E = R - HY | Y = GE = G(R - HY) | Y(1 + GH) = GR | Y/R = G/(1+GH) | = {CLOSED}"),
        (LOOP, f"G = {CLOSED}"),
        (
            DIAGRAM,
            "P1 = G3 | P2 = G1G2 | L1 = -G2H2, L2 = -G1H1 | Δ = 1 - (L1 + L2) + L1L2 = 1 + G1H1 + G2H2 + G1G2H1H2 | "
            "Δ1 = Δ, Δ2 = 1 | Y/R = (P1Δ1 + P2Δ2)/Δ = G3 + G1G2/(1 + G1H1 + G2H2 + G1G2H1H2)",
        ),
        (DIAGRAM, "X2 = G1(R - H1 X2) | X2(1 + G1H1) = G1 R | Y(s)/R(s) = G1G2/((1+G1H1)(1+G2H2)) + G3"),
        (CHANGE, "dT/da = -Ks/(s^2+as+K)^2 | S_a^T = -as/(s^2+as+K)"),
        (STEP, "%OS = 2.838, Tp = 0.475 s, Ts = 0.533 s"),
        (
            STEP,
            "ωn = sqrt(100) = 10 rad/s | 2ζωn = 15 | ζ = 0.75 | ωd = ωn sqrt(1-ζ^2) = 6.61 | tp = π/ωd = 0.475 s | "
            "Mp = e^(-πζ/sqrt(1-ζ^2)) = 0.0284 = 2.84% | ts = 4/(ζωn) = 0.533 s | tr = 1.8/ωn = 0.18",
        ),
        (RAMP, "The system is type 1. | Kv = lim_{s->0} s G(s) = 20/10 = 2 | e(∞) = 1/Kv = 0.5"),
        (UNSTABLE, "The closed loop is unstable, so there is no steady-state error."),
        (
            LOCUS,
            "poles: 0, -1, -2 | n - m = 3 | σ_a = (0 - 1 - 2)/3 = -1 | θ_a = ±60°, 180° | K = -(s^3+3s^2+2s) | "
            "dK/ds = -(3s^2+6s+2) = 0 | breakaway = -0.423 | s^3+3s^2+2s+K = 0 | s^1: (6-K)/3 | K = 6 | "
            "2ω - ω^3 = 0 | ω = ±√2 | The system is stable for 0 < K < 6.",
        ),
        (CIRCLE, "s^2 + 4s + 1 = 0 | θ_d = 180° - 90° + 54.7° = 144.7° | The system is stable for all K > 0."),
        (
            ("root_locus", {"G": "(s^2+2s+4)/(s(s+4)(s+6)(s^2+1.4s+1))"}),
            "stable for 0 < K < 15.6 or 67.5 < K < 164",
        ),
        (CIRCLE, "departure = ±145° | stable for K > -1.5"),
        (
            ("lead", {"G": "1/(s(s+2))", "crossover": "9", "phase_margin": "50"}),
            "K = 41 | C(s) = 168.1(s+4.44)/(s+18.2)",
        ),
        (("root_locus", {"G": "1/(s(s+3)(s^2+20s+200))"}), "K_cr = 6102"),
        (CIRCLE, "breakaway: none | break-in point = -3.73"),
        (LOOP, f"T(s) = {CLOSED} | R(s) = 1/s | Y(s) = T(s)R(s) = 10(s+5)/(s(s^3+7s^2+10s+10))"),
        (LOOP, f"L = GH | T = L/(1+L) = 10/(s^3+7s^2+10s+10) | Y/R = {CLOSED}"),
        (NESTED, "G(s) = 10/(s(s+3)) | T(s) = G/(1+G) = 10/(s^2+3s+10) | R(s) = 1/s | Y(s) = 10/(s(s^2+3s+10))"),
        (STEP, "For the 2% criterion, ts = 4/7.5 = 0.533 s | For the 5% criterion, ts = 3/7.5 = 0.4 s"),
        (STEP, "We use the 1% band. | ts = 4.6/7.5 = 0.613 s"),
        (STEP, "T(s) = 100/(s^2 + 15s + 100) | M_pt = 1.028 | ts(5%) = 0.4 s"),
        (RAMP, "Kv = 2 | For a step, e_ss = 0 | For a ramp, e_ss = 1/Kv = 50%"),
        (
            ("lead", {"G": "1/(s(s+1))", "crossover": "sqrt(3)", "phase_margin": "60"}),
            "C(s) = 6(s+1)/(s+3) | L(s) = C(s)G(s) = 6/(s(s+3))",
        ),
    ],
)
def test_right_work(problem, work):
    verdict = checked(problem, work)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("problem", "work", "line", "words"),
    [
        (LOOP, "T = 10(s+5)/(s^3+7s^2+10s-10)", 1, "sign in the denominator"),
        (LOOP, "T = 10/(s^3+7s^2+10s+10)", 1, "without H"),
        (DIAGRAM, "L1 = -G1H1 | Δ = 1 + G1H1 + G2H2 | Y/R = G3 + G1G2/(1 + G1H1 + G2H2)", 2, "do not touch"),
        (DIAGRAM, "L1 = G1H1 | L2 = -G2H2 | Δ = 1 - G1H1 + G2H2 - G1G2H1H2", 1, "signs along it"),
        (CHANGE, "S = -Ks/(s^2+as+K)^2", 1, "derivative alone"),
        (STEP, "wn = 10 | zeta = 1.5 | ts = 4/(zeta wn) = 0.267", 2, "twice"),
        (STEP, "ts = 3/7.5", 1, "band of 5 %"),
        (STEP, "ts = 0.7 s (5% criterion)", 1, "neither the true"),
        (LOOP, f"T = {CLOSED} | R = 1/s | Y = 10/(s(s^3+7s^2+10s+10))", 3, ""),
        (STEP, "tp = π/10", 1, "damped frequency"),
        (RAMP, "Kv = 20 | ess = 1/Kv = 0.05", 1, "factors of G"),
        (UNSTABLE, "Kv = 6 | ess = 1/6", 2, "not stable"),
        (LOCUS, "breakaway = -0.423, -1.577", 1, "not on the locus"),
        (LOCUS, "centroid = 1", 1, "sign is reversed"),
        (CIRCLE, "departure = -35.3°", 1, "180°"),
    ],
)
def test_a_slip_is_named_and_blamed_once(problem, work, line, words):
    verdict = checked(problem, work)
    assert [one.number for one in verdict.lines if one.status == "wrong"] == [line], str(verdict)
    assert words in verdict.lines[line - 1].message


def test_the_forward_path_is_no_answer():
    assert symctrl.check(LOOP[0], answer="G = 10/(s(s+2))", **LOOP[1]).correct is False


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (LOOP, f"T = {CLOSED} | R(s) = 5/s | Y(s) = 50(s+5)/(s(s^3+7s^2+10s+10))"),
        (LOCUS, "stable for 0 < K < 6 | K = 1.037"),
        (CHANGE, "G = K/(s(s+a)) | S = -as/(s^2+as+K)"),
    ],
)
def test_a_value_of_the_writers_choice_is_not_judged(problem, work):
    verdict = checked(problem, work)
    assert sorted(one.status for one in verdict.lines)[-2:] == ["correct", "unread"], str(verdict)
