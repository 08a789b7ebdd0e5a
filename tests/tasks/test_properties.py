"""Seeded property tests: problems are built from a known answer, and compared with mpmath."""

import mpmath
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import symctrl

s, z, t, k = sp.symbols("s z t k")
seeded = settings(max_examples=25, derandomize=True, deadline=None, database=None)
small = st.integers(-3, 3)
halves = small.map(lambda n: sp.Rational(n, 2))
# (real part, imaginary part, multiplicity or block size)
roots = st.tuples(halves, st.sampled_from([0, 0, 1, 2]), st.integers(1, 2))


@st.composite
def matrices_with_known_blocks(draw):
    blocks = draw(
        st.lists(roots, min_size=1, max_size=3).filter(lambda b: sum((1 + bool(w)) * n for _, w, n in b) <= 6)
    )
    parts = []
    for sigma, omega, size in blocks:
        cell = sp.Matrix([[sigma, omega], [-omega, sigma]]) if omega else sp.Matrix([[sigma]])
        ones = sp.Matrix(size * cell.rows, size * cell.rows, lambda i, j, step=cell.rows: int(j == i + step))
        parts.append(sp.diag(*[cell] * size) + ones)
    J = sp.diag(*parts)
    lower, upper = (
        sp.Matrix(J.rows, J.rows, lambda i, j: draw(st.integers(-1, 1)) if i > j else int(i == j)) for _ in range(2)
    )
    T = lower * upper.T
    return T * J * T.inv(), blocks


def polynomial_with(found, variable):
    factors = (((variable - a) ** 2 + b**2 if b else variable - a) ** n for a, b, n in found)
    return sp.expand(sp.Mul(*factors))


def in_mpmath(matrix):
    return mpmath.matrix(sp.Matrix(matrix).evalf(40).tolist())


def assert_close(ours, theirs):
    assert mpmath.mnorm(in_mpmath(ours) - theirs, 1) < 1e-25 * (1 + mpmath.mnorm(theirs, 1))


@seeded
@given(
    matrices_with_known_blocks(), st.sampled_from(["laplace", "jordan", "cayley_hamilton", "sylvester", "leverrier"])
)
def test_expm_against_mpmath(problem, method):
    A, _ = problem
    with mpmath.workdps(40):
        assert_close(symctrl.expm(A, method=method).result.subs(t, sp.Rational(3, 4)), mpmath.expm(in_mpmath(A) * 0.75))


@seeded
@given(st.integers(2, 4).flatmap(lambda n: st.lists(st.lists(small, min_size=n, max_size=n), min_size=n, max_size=n)))
def test_any_whole_matrix_against_mpmath(rows):
    with mpmath.workdps(40):
        assert_close(symctrl.expm(rows).result.subs(t, sp.S.Half), mpmath.expm(mpmath.matrix(rows) / 2))
        assert_close(symctrl.matrix_power(rows).result.subs(k, 5), mpmath.matrix(rows) ** 5)


@seeded
@given(matrices_with_known_blocks(), st.sampled_from(["z_transform", "jordan", "cayley_hamilton"]))
def test_matrix_power_against_multiplying_out(problem, method):
    A, _ = problem
    Phi = symctrl.matrix_power(A, method=method).result
    with mpmath.workdps(40):
        for power in (0, 1, 2, 5):
            assert_close(Phi.subs(k, power), in_mpmath(A) ** power)


@seeded
@given(matrices_with_known_blocks())
def test_jordan_finds_the_blocks_it_was_built_from(problem):
    A, blocks = problem
    wanted = [(a + side * b * sp.I, size) for a, b, size in blocks for side in ((1, -1) if b else (1,))]
    wanted.sort(key=lambda block: (-sp.re(block[0]), -sp.im(block[0]), -block[1]))
    J, T = symctrl.jordan(A).results.values()
    assert sp.diag(*(sp.Matrix.jordan_block(size, value) for value, size in wanted)) == J
    assert (A * T - T * J).expand().is_zero_matrix
    largest = {value: max(size for other, size in wanted if other == value) for value, _ in wanted}
    assert symctrl.charpoly(A).results["minpoly"] == sp.expand(sp.Mul(*((s - v) ** n for v, n in largest.items())))


@settings(seeded, max_examples=150)
@given(st.lists(roots, min_size=1, max_size=4), st.booleans(), st.sampled_from(["array", "hurwitz"]))
def test_routh_counts_the_roots_it_was_built_from(found, mirrored, method):
    found = [*found, (-found[0][0], *found[0][1:])] if mirrored else found
    counts = [sum((1 + bool(b)) * n for a, b, n in found if sp.sign(a) == sign) for sign in (1, 0, -1)]
    derivation = symctrl.routh(polynomial_with(found, s), method=method)
    assert [derivation.results[key] for key in ("rhp", "axis", "lhp")] == counts
    assert derivation.verify()


@settings(seeded, max_examples=150)
@given(st.lists(st.sampled_from([0, 0, 1, 1, 2, -1]), min_size=2, max_size=9))
def test_routh_with_many_zero_pivots_against_mpmath(lower):
    counts = [0, 0, 0]
    for factor, multiplicity in sp.Poly([1, *lower], s).sqf_list()[1]:
        for root in mpmath.polyroots([int(c) for c in factor.all_coeffs()], maxsteps=500, extraprec=200):
            counts[1 if abs(mpmath.re(root)) < 1e-12 else 0 if mpmath.re(root) > 0 else 2] += multiplicity
    derivation = symctrl.routh([1, *lower])
    assert [derivation.results[key] for key in ("rhp", "axis", "lhp")] == counts
    assert derivation.verify()


@seeded
@given(st.lists(st.tuples(st.integers(0, 6), st.integers(-1, 2)), min_size=2, max_size=4))
def test_range_of_a_gain_against_mpmath(pairs):
    K = sp.Symbol("K")
    coefficients = [sp.S.One, *(a + b * K for a, b in pairs)]
    stable = sp.S(symctrl.routh(coefficients).result)
    for gain in (sp.Rational(n, 7) + sp.Rational(1, 101) for n in range(-30, 60, 4)):
        found = mpmath.polyroots([c.subs(K, gain) for c in coefficients], maxsteps=500, extraprec=300)
        assert bool(stable.subs(K, gain)) == all(mpmath.re(root) < -1e-9 for root in found)


@seeded
@given(
    st.lists(roots, min_size=1, max_size=3),
    st.lists(small, min_size=1, max_size=3),
    st.sampled_from(["partial_fractions", "residues", "convolution"]),
)
def test_inverse_laplace_against_talbots_method(found, top, method):
    bottom = polynomial_with(found, s)
    F = sp.Poly(top[: sp.degree(bottom, s)], s).as_expr() / bottom
    with mpmath.workdps(40):
        wanted = mpmath.invertlaplace(sp.lambdify(s, F, "mpmath"), 0.5, method="talbot")
        assert abs(symctrl.inverse_laplace(F, method=method).result.subs(t, sp.S.Half).evalf(30) - wanted) < 1e-15
    assert sp.cancel(symctrl.partial_fractions(F).result - F) == 0


@seeded
@given(
    st.lists(roots, min_size=1, max_size=3),
    st.lists(small, min_size=1, max_size=2),
    st.sampled_from(["partial_fractions", "residues", "long_division"]),
)
def test_inverse_z_against_the_recursion(found, top, method):
    bottom = sp.Poly(polynomial_with(found, z), z).all_coeffs()
    inputs, samples = [*[0] * (len(bottom) - len(top)), *top, *[0] * 10], []
    for index in range(10):
        samples.append(inputs[index] - sum(a * y for a, y in zip(bottom[1:], samples[::-1], strict=False)))
    f = symctrl.inverse_z(sp.Poly(top, z).as_expr() / sp.Poly(bottom, z).as_expr(), method=method).result
    assert all(abs((f.subs(k, index) - sample).evalf(30, chop=True)) < 1e-20 for index, sample in enumerate(samples))
