"""Random givens as people type them. Each text carries its meaning, so an oracle does not rely on our reader."""

import sympy as sp

a, b, c, w, T, s, t, z, k, x = sp.symbols("a b c w T s t z k x")
R = sp.Rational


class Typed(str):
    def __new__(cls, text, value):
        typed = super().__new__(cls, text)
        typed.value = value
        return typed


WHOLE = [Typed(str(n), sp.Integer(n)) for n in (0, 0, 0, 1, 1, 1, -1, -1, 2, 2, -2, -2, 3, -3, 4, -5)]
DECIMALS = [Typed(text, R(text)) for text in ("0.5", "-0.5", "0.1", "-0.2", "1.5", "2.25", "-0.8", "1/3", "-3/4")]
SURDS = [Typed("sqrt(2)", sp.sqrt(2)), Typed("-√2", -sp.sqrt(2)), Typed("sqrt(3)/2", sp.sqrt(3) / 2)]
PARAMETERS = [Typed("a", a), Typed("-a", -a), Typed("a", a), Typed("b", b), Typed("-b", -b), Typed("c", c)]


def flavour(rng):
    """The entries that one problem has besides whole numbers."""
    return rng.choice([[], [], [], DECIMALS, DECIMALS, SURDS, PARAMETERS[:3], PARAMETERS])


def entries(rng, count, special=()):
    """Whole numbers, and up to three special entries in random places."""
    found = rng.choices(WHOLE, k=count)
    for _ in range(rng.randint(1, 3) if special else 0):
        found[rng.randrange(count)] = rng.choice(special)
    return found


def written(value):
    return Typed(str(value).replace("**", "^").replace("E", "exp(1)"), value)


def from_rows(rows):
    text = "[" + "; ".join(", ".join(row) for row in rows) + "]"
    return Typed(text, sp.Matrix([[entry.value for entry in row] for row in rows]))


def from_matrix(value):
    return from_rows([[written(entry) for entry in row] for row in value.tolist()])


def matrix(rng, rows, columns, special=()):
    """Now and then a row is repeated."""
    found = entries(rng, rows * columns, special)
    lines = [found[i * columns : (i + 1) * columns] for i in range(rows)]
    if rows > 1 and rng.random() < 0.1:
        lines[-1] = lines[0]
    return from_rows(lines)


def order(rng, special, largest=4):
    """Exercises with parameters or surds are small."""
    small = special and special is not DECIMALS
    return min(rng.choice([1, 2, 2, 2, 2, 3] if small else [1, 2, 2, 2, 3, 3, 3, 4]), largest)


def unimodular(rng, n):
    found = sp.eye(n)
    for _ in range(n + 1 if n > 1 else 0):
        i, j = rng.sample(range(n), 2)
        found[i, :] += rng.choice([1, -1, 2]) * found[j, :]
    return found


def square(rng, largest=4, special=None, one_eigenvalue=False):
    """A third of them hide repeated eigenvalues and Jordan blocks."""
    special = flavour(rng) if special is None else special
    n = order(rng, special, largest)
    if rng.random() < 2 / 3 and not one_eigenvalue:
        return matrix(rng, n, n, special)
    blocks = sp.diag(*(entry.value for entry in rng.choices(entries(rng, 2 - one_eigenvalue, special), k=n)))
    for i in range(n - 1):
        blocks[i, i + 1] = rng.randint(0, 1)
    change = unimodular(rng, n)
    return from_matrix((change * blocks * change.inv()).expand())


def any_shape(rng):
    special = flavour(rng)
    return matrix(rng, order(rng, special), order(rng, special, 3), special)


def symmetric(rng, shift=0):
    """`shift` is added to the numbers on the diagonal."""
    special = flavour(rng)
    n = order(rng, special)
    found = entries(rng, n * n, special)
    rows = [[found[n * min(i, j) + max(i, j)] for j in range(n)] for i in range(n)]
    for i in range(n):
        if shift and rows[i][i].value.is_Integer:
            rows[i][i] = written(rows[i][i].value + shift)
    return from_rows(rows)


def product(factors):
    text = "".join(("*" if factor[0].isdigit() else " ") + factor for factor in factors)[1:]
    return Typed(text, sp.Mul(*(factor.value for factor in factors)))


def polynomial(coefficients, variable):
    """Falling powers; the text is in brackets."""
    powers = [variable**n for n in reversed(range(len(coefficients)))]
    terms = [
        f"{'' if entry == '1' else f'({entry})' if '/' in entry else entry} {written(power)}" if power != 1 else entry
        for entry, power in zip(coefficients, powers, strict=True)
        if entry.value
    ]
    text = " + ".join(term.strip() for term in terms).replace("+ -", "- ") or "0"
    return Typed(f"({text})", sum(entry.value * power for entry, power in zip(coefficients, powers, strict=True)))


def factors(rng, variable, degree, special=()):
    """Monic factors with this degree in all, sometimes repeated."""
    found = []
    while degree:
        n = min(rng.choice([1, 1, 1, 2, 2, 3]), degree)
        times = 2 if 2 * n <= degree and rng.random() < 0.2 else 1
        kinds = special if rng.random() < 0.6 and (n < 3 or special is DECIMALS) else ()
        found += [polynomial([WHOLE[3], *entries(rng, n, kinds)], variable)] * times
        degree -= n * times
    return found


def rational(rng, variable, largest=4, excess=0):
    """The numerator's degree is at most the denominator's plus `excess`; a factor may cancel."""
    special = flavour(rng)
    degree = rng.randint(1, largest if special in ([], DECIMALS) else min(largest, 3))
    below = factors(rng, variable, degree, special)
    gain = rng.choice([entry for entry in (*WHOLE, *special) if entry.value])
    above = factors(rng, variable, rng.randint(0, max(degree + excess, 0)))
    if above and rng.random() < 0.15 and sp.degree(above[0].value, variable) >= sp.degree(below[0].value, variable):
        above[0] = below[0]
    top, bottom = product([Typed(f"({gain})", gain.value), *above]), product(below)
    return Typed(f"{top}/({bottom})", top.value / bottom.value)


def _table(pairs):
    return [Typed(text, sp.S(value)) for text, value in pairs.items()]


_IN_T = _table(
    {"2": 2, "0.5": R(1, 2), "t": t, "t^2": t**2, "(t - 2)": t - 2, "sqrt(2)": sp.sqrt(2), "b": b}
    | {"e^(-t)": sp.exp(-t), "e^(-0.2t)": sp.exp(-t / 5), "e^(-a t)": sp.exp(-a * t), "cosh(t)": sp.cosh(t)}
    | {"sin(2t)": sp.sin(2 * t), "cos(t + pi/4)": sp.cos(t + sp.pi / 4), "cos(w t)": sp.cos(w * t)}
    | {"cos(t)": sp.cos(t), "u(t - 1)": sp.Heaviside(t - 1)}
)
_IN_K = _table(
    {"2": 2, "k": k, "k^2": k**2, "(k - 1)": k - 1, "b": b}
    | {"(1/2)^k": R(1, 2) ** k, "0.8^k": R(4, 5) ** k, "(-1)^k": (-1) ** k, "a^k": a**k, "2^(k-1)": 2 ** (k - 1)}
    | {"sin(pi k/2)": sp.sin(sp.pi * k / 2), "cos(pi k/3)": sp.cos(sp.pi * k / 3), "sin(w k)": sp.sin(w * k)}
    | {"u[k - 2]": sp.Heaviside(k - 2, 1)}
)


def signal(rng, variable, factors=3, terms=2):
    """A sum of products of elementary signals in t or k, which does depend on that variable."""
    table = _IN_T if variable == t else _IN_K
    found = [product(rng.sample(table, rng.randint(1, factors))) for _ in range(rng.randint(1, terms))]
    if rng.random() < 0.15 or not any(term.value.has(variable) for term in found):
        n = rng.randint(0, 1)
        impulse = sp.DiracDelta(t - n) if variable == t else sp.KroneckerDelta(k, n)
        found.append(Typed(f"delta({variable - n})", impulse))
    return Typed(" + ".join(found), sum(term.value for term in found))


def model(rng, largest=3, several=0.25, discrete=0.3):
    """The givens of a state-space model; `several` and `discrete` are chances."""
    A = square(rng, largest)
    n, inputs, outputs = A.value.rows, 1 + (rng.random() < several), 1 + (rng.random() < several)
    givens = {"A": A, "B": matrix(rng, n, inputs), "C": matrix(rng, outputs, n)}
    givens |= {"D": matrix(rng, outputs, inputs)} if rng.random() < 0.3 else {}
    return givens | ({"discrete": True} if rng.random() < discrete else {})


def system(rng, largest=3, several=0.25, discrete=0.3):
    """A model or a transfer function."""
    if rng.random() < 0.5:
        return model(rng, largest, several, discrete)
    variable = z if rng.random() < discrete else s
    if rng.random() < several / 2:
        return {"G": from_rows([[rational(rng, variable, 1) for _ in range(2)] for _ in range(rng.randint(1, 2))])}
    return {"G": rational(rng, variable, largest)}
