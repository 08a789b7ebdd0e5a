"""Input as people type it."""

import math

import control
import pytest
import sympy as sp
from sympy import Matrix, Rational, exp

import symctrl

s, z = sp.symbols("s z")
K, T, a, b, tau, omega, omega_n, Ts = sp.symbols("K T a b tau omega omega_n Ts")
HALF = Rational(1, 2)


@pytest.mark.parametrize(
    "text",
    [
        "[0 1; -2 -3]",
        "A = [0, 1; -2, -3];",
        "[0 3 - 2; -2 -6/2]",
        "[0 -2; 1 -3]'",
        "0 1\n-2 -3",
        "0\t1\r\n-2\t-3\r\n",
        "0;1\n-2,0;-3",
        "[[ 0.  1.]\n [-2. -3.]]",
        "np.array([[0, 1],\n          [-2, -3]])",
        "Matrix([[0, 1], [-2, -3]])",
        "{{0, 1}, {-2, -3}}",
        "(0 1; −2 –3)",
        "1/2 [0 2; -4 -6]",
        r"$A=\left[\begin{array}{cc}0&1\\-2&-3\\\end{array}\right]$",
        "⎡ 0   1⎤\n⎣-2  -3⎦",
        "[0 1;  % first row\n -2 -3]",
        "$A = [0 1; -2 -3].$",
        "A =\n\n   1.0e+03 *\n\n         0    0.0010\n   -0.0020   -0.0030\n",
    ],
)
def test_spellings_of_a_matrix(text):
    assert symctrl.charpoly(text).given["A"] == Matrix([[0, 1], [-2, -3]])


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("1/s(s+1)", 1 / (s * (s + 1))),
        ("F(s) = 2/[s(s+2)]", 2 / (s * (s + 2))),
        ("(s+3)/(s²+2s+5)", (s + 3) / (s**2 + 2 * s + 5)),
        (r"\dfrac{2}{\left(s+1\right)^{2}}", 2 / (s + 1) ** 2),
        (r"\frac12 \cdot \frac{\omega}{s}", omega / (2 * s)),
        ("e^-2s/s", exp(-2 * s) / s),
        ("1/(s+1) e^(-s)", exp(-s) / (s + 1)),
        ("K/(Ts+1)", K / (T * s + 1)),
        ("K/(1+sT)", K / (T * s + 1)),
        ("1/(Ts*s+1)", 1 / (Ts * s + 1)),
        ("1/(τs+1)", 1 / (tau * s + 1)),
        ("ωn/(s+ωn)", omega_n / (s + omega_n)),
        ("ab/((s+a)(s+b))", a * b / ((s + a) * (s + b))),
        ("(abs + 1)/((s+a)(s+b))", (a * b * s + 1) / ((s + a) * (s + b))),
        ("abs(-2)/s", 2 / s),
        ("1/(s+0,5)", 1 / (s + HALF)),
        ("1/(S+1e-3)", 1 / (s + Rational(1, 1000))),
        ("√2/(s·s+½)", sp.sqrt(2) / (s**2 + HALF)),
        ("1/((s+1+2j)(s+1-2i))", 1 / (s**2 + 2 * s + 5)),
        ("1/((s+√2j)(s-√2j))", 1 / (s**2 + 2)),
        ("E/(s+I)", sp.Symbol("E") / (s + sp.Symbol("I"))),
        ("tf([1 3], [1 3 2])", (s + 3) / (s**2 + 3 * s + 2)),
        ("tf(1, conv([1 1], [1 2]))", 1 / (s**2 + 3 * s + 2)),
        ("tf([1 0], poly([-1 -2]))", s / (s**2 + 3 * s + 2)),
        ("zpk([], [-1+2j, -1-2j], 4)", 4 / (s**2 + 2 * s + 5)),
        ("zpk(-3, [0 -1], K)", K * (s + 3) / (s**2 + s)),
        ("G(s) = Y(s)/U(s) = 1/(s+1).", 1 / (s + 1)),
        (r"\frac{Y(s)}{U(s)} = \frac{1}{s+1}", 1 / (s + 1)),
        ("G(s)H(s) = K/s", K / s),
        ("G =\n \n   s + 3\n  -------\n  s^2 + 2\n \nContinuous-time transfer function.", (s + 3) / (s**2 + 2)),
    ],
)
def test_spellings_of_a_function(text, wanted):
    assert sp.simplify(symctrl.inverse_laplace(text).given["F"] - wanted) == 0


@pytest.mark.parametrize(
    "text", ["s^3+3s^2+2s+K = 0", "1, 3, 2, K", "[1 3 2 K]", "1 + K/(s(s+1)(s+2)) = 0", "λ³+3λ²+2λ+K", "S^3+3S^2+2S+K"]
)
def test_spellings_of_a_polynomial(text):
    assert sp.expand(symctrl.routh(text).given["p"]) == s**3 + 3 * s**2 + 2 * s + K


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("y'' + 3y' + 2y = u' + 4u", (s + 4) / (s**2 + 3 * s + 2)),
        (r"\ddot{y} + 3\dot y = u", 1 / (s**2 + 3 * s)),
        ("d^2y/dt^2 + 3 dy/dt + 2y(t) = u(t)", 1 / (s**2 + 3 * s + 2)),
        ("ÿ + y^(4) = u", 1 / (s**4 + s**2)),
        ("tau x' + x = K f(t)", K / (tau * s + 1)),
        ("y(k) - 0.5y(k-1) = u(k-1)", 1 / (z - HALF)),
        ("y_{n+1} = a y_n + u_n", 1 / (z - a)),
        ("d2y/dt2 + y = u", 1 / (s**2 + 1)),
        ("(D^2 + 3D + 2)y = (D + 4)u", (s + 4) / (s**2 + 3 * s + 2)),
        ("y' + D y = u", 1 / (s + sp.Symbol("D"))),
        ("x_ddot + 2 xdot = u", 1 / (s**2 + 2 * s)),
    ],
)
def test_spellings_of_an_equation(text, wanted):
    assert sp.cancel(symctrl.transfer_function(equation=text).result - wanted) == 0


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("sin^-1(1/2)", math.asin(0.5)),
        ("sin^-2(1)", math.sin(1) ** -2),
        ("tanh^-1(1/2)", math.atanh(0.5)),
        ("asinh(1)", math.asinh(1)),
        ("cos π/3", 0.5),
        ("cos 1/3", math.cos(1) / 3),
        ("cosd(60) + deg2rad(45)", 0.5 + math.pi / 4),
        (r"log10(50) + \log_{2} 8", math.log10(50) + 3),
        ("pow(2, 5) + cbrt(-8)", 30),
        ("1½", 1.5),
        ("2.5 x 10^-3", 0.0025),
    ],
)
def test_spellings_of_a_number(text, wanted):
    assert float(symctrl.det(f"({text})").result) == pytest.approx(wanted)


def test_a_sampling_period_makes_a_function_of_z():
    sampled = control.tf([1], [1, -0.5], 0.1)
    for text in ("tf([1], [1 -0.5], 0.1)", "G(z^-1) = z^-1/(1 - 0.5z^-1)", str(sampled)):
        assert sp.cancel(symctrl.transfer_function(G=text).result - 1 / (z - HALF)) == 0, text


def test_an_equation_of_two_transforms_keeps_its_left_side():
    assert symctrl.routh("K/s = -1").given["p"] == s + K


@pytest.mark.parametrize("u", ["1 for t < 2; 0 otherwise", ["1 for t <= 2; 0 otherwise"], "u(t) = 1 if t < 2, 0 else"])
def test_an_input_may_be_given_in_cases(u):
    y = symctrl.response("1/s", u=u).result
    assert [y.subs("t", now) for now in (1, 5)] == [1, 2]


@pytest.mark.parametrize("poles", ["-2±2√3j", r"-2 \pm 2\sqrt3i", "-2 + sqrt(12) j, -2 - √12j"])
def test_the_imaginary_unit_behind_a_root_is_not_under_it(poles):
    assert symctrl.place(A="[0 1; 0 0]", B="[0; 1]", poles=poles).result == Matrix([[16, 4]])


def test_commas_part_poles_whose_parts_stand_apart():
    assert symctrl.place(A="[0 1; 0 0]", B="[0; 1]", poles="-1 -2j, -1 +2j").result == Matrix([[5, 2]])


def test_initial_values_may_be_joined_by_a_word():
    t = sp.Symbol("t")
    assert symctrl.solve_ode("yddot = 0", initial="y(0) = 1 and ydot(0) = 2").result == 2 * t + 1


def test_a_signal_may_say_that_it_starts_at_zero():
    assert symctrl.laplace("f(t) = e^-t, t >= 0").result == 1 / (s + 1)


@pytest.mark.parametrize(
    ("task", "text", "words"),
    [("routh", "s3 + 3s2 + 2s + K", "write s^3"), ("laplace", "3e-2t", "e^(-2t)"), ("laplace", "cos t/2", "slash")],
)
def test_text_that_may_have_lost_its_layout_gets_a_note(task, text, words):
    assert words in " ".join(symctrl.solve(task, text).notes)


def test_only_the_index_of_a_sympy_equation_is_time():
    y, u, (k, n) = sp.Function("y"), sp.Function("u"), sp.symbols("k n")
    assert symctrl.solve_difference(sp.Eq(y(k + 1), n * y(k)), initial="y[0] = 1").result.subs(k, 3) == n**3
    with pytest.raises(symctrl.SymctrlError, match="time-varying"):
        symctrl.transfer_function(equation=sp.Eq(y(n + 1), n * y(n) + u(n)))


def test_a_reading_with_a_rival_gets_a_note():
    assert "T·s" in symctrl.inverse_laplace("1/(Ts+1)").notes[0]
    assert "column" in symctrl.transfer_function(A="[0 1; 0 0]", B="[0 1]", C="[1 0]").notes[0]
    assert symctrl.inverse_laplace("1/(2s+1)").notes == ()


def test_a_name_in_assume_stays_whole():
    assert symctrl.inverse_laplace("Ts/(s+1)", assume="Ts > 0").result.free_symbols == {Ts, sp.Symbol("t")}


@pytest.mark.parametrize(
    ("task", "text", "cause"),
    [
        ("expm", "", "empty"),
        ("expm", "[0 1 2; 3 4 5]", "square"),
        ("expm", "[1 - 2; 3 4]", "row 2 has 2 entries"),
        ("expm", "[0 t; 0 0]", "transition_matrix"),
        ("expm", "eye(101)", "limit"),
        ("inverse_laplace", "1/(s-s)", "zero"),
        ("inverse_laplace", "1/((s+1)^2 - s^2 - 2s - 1)", "zero"),
        ("inverse_laplace", "1 000/s", "two numbers"),
        ("inverse_laplace", r"\farc{1}{s}", r"Did you mean \\frac"),
        ("inverse_laplace", "1/(z+1)", "inverse_z"),
        ("inverse_laplace", "e^(2s)/s", "advance"),
        ("inverse_laplace", "1/(s+1)^100000", "limit"),
        ("inverse_laplace", "9^9^9^9/s", "limit"),
        ("inverse_laplace", "1e999999999", "limit"),
        ("inverse_laplace", "exp(10^9 log(2))", "limit"),
        ("inverse_laplace", "(a+b+c+d+s)^99", "limit"),
        ("inverse_laplace", "(" * 60 + "s" + ")" * 60, "limit"),
        ("inverse_laplace", "s+" * 150_000 + "1", "limit"),
        ("det", "[1 2; 3 4].^2", "entrywise"),
        ("det", "[1 2; 3 4].*[1 2; 3 4]", "entrywise"),
        ("det", "diag([1 2], 1)", "one vector"),
        ("det", "2 diff(a, (a, 2))", "needs a variable"),
        ("det", "heaviside(2j)", "real"),
        ("poles_zeros", "feedback(1/s, 1)", "do not know the function feedback"),
        ("linearize", "x2, -Re(x1)", "without Re"),
        ("bode", "G(jw) = 1/(jw + 1)", "in place of jω"),
        ("inverse_z", "z^2/(z-1)", "causal"),
        ("transfer_function", "y' + y^2 = u", "not linear"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input_names_its_cause(task, text, cause):
    with pytest.raises(symctrl.SymctrlError, match=cause):
        symctrl.solve(task, text)


def test_an_error_points_at_the_place():
    with pytest.raises(symctrl.SymctrlError) as refusal:
        symctrl.inverse_laplace("1/(s+1")
    assert str(refusal.value).splitlines() == ["Cannot read F: this bracket is never closed.", "    1/(s+1", "      ^"]


def test_text_is_never_run(tmp_path):
    with pytest.raises(symctrl.SymctrlError):
        symctrl.expm([[f"open('{tmp_path}/ran', 'w')"]])
    assert not list(tmp_path.iterdir())


def test_order_60_and_degree_100_are_within_the_limits():
    assert symctrl.charpoly("eye(60)").results["minpoly"] == s - 1
    assert symctrl.routh("(s+1)^100").results["lhp"] == 100


@pytest.mark.filterwarnings("error")
def test_a_list_is_no_factor():
    verdict = symctrl.check("place", A="[1 2; 3 4]", B="[0; 1]", poles="-1±2j", work=["K = 2 a poles"])
    assert verdict.lines[0].status == "unread"


@pytest.mark.parametrize(
    ("task", "text", "cause"),
    [
        ("laplace", "(t^2)'", "d/dt"),
        ("laplace", "(t f(t))'", "d/dt"),
        ("laplace", "sin'(t)", "cannot take a prime"),
        ("laplace", "d^2/dt^3 t^4", "orders"),
        ("inverse_laplace", "(1/(s+1))'", "derivative"),
        ("z_transform", "u'[k]", "no derivative"),
    ],
)
def test_a_mark_of_a_derivative_is_never_dropped(task, text, cause):
    with pytest.raises(symctrl.SymctrlError, match=cause):
        symctrl.solve(task, text)


def test_the_derivative_of_a_step_is_an_impulse():
    assert symctrl.laplace("u'(t) + u''(t - 1)").result == 1 + s * exp(-s)


def test_a_prime_on_a_complex_matrix_gets_a_note():
    assert "conjugates nothing" in symctrl.rank("[1 2j]'").notes[0]
    assert not symctrl.rank("[1 2j].'").notes


@pytest.mark.parametrize(
    ("equation", "denominator"),
    [
        ("y'' + 2a omega_n y' + omega_n^2 y = u", s**2 + 2 * a * omega_n * s + omega_n**2),
        (r"\ddot y + \omega_n^2 y = u", s**2 + omega_n**2),
        ("y' + 2(k+1)y = u", s + 2 * sp.Symbol("k") + 2),
    ],
)
def test_a_coefficient_is_no_sample(equation, denominator):
    assert sp.expand(1 / symctrl.transfer_function(equation=equation).results["G"] - denominator) == 0


@pytest.mark.parametrize(
    ("words", "wanted"),
    [("a is not negative", a >= 0), ("a non-negative", a >= 0), ("a nonpositive", a <= 0), ("a nonzero", sp.Ne(a, 0))],
)
def test_a_denied_sign_in_words(words, wanted):
    assert symctrl.det("[a]", assume=words).given["assume"] == (wanted,)


def test_long_runs_of_blanks_change_nothing():
    signal = "f (t) = 1 for t < 1 ; 0 otherwise".replace(" ", " " * 10_000)
    assert sp.expand(symctrl.laplace(signal).result - (1 - exp(-s)) / s) == 0
