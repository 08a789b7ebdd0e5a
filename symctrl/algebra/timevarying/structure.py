"""The structures of a time-varying matrix that give its transition matrix a closed form."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import combinations

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field, coefficients_in, tidy
from symctrl.algebra.matrices import Square, from_columns, from_rows, multiply, nullspace, reduced, whole_scale
from symctrl.algebra.partial_fractions import terms_by_residues
from symctrl.algebra.rational import read_ratio
from symctrl.algebra.timevarying.arguments import moving_part, slope_of
from symctrl.algebra.timevarying.elementary import (
    WAVES,
    flat,
    is_plain,
    linearized,
    monomial,
    on_whole_numbers,
    simplified,
    terms_of,
)
from symctrl.algebra.timevarying.singular import singular_times

_LARGEST_SEARCH = 6  # the order up to which a change of state is looked for
_LONGEST_PERIOD = 12


@dataclass(frozen=True)
class Component:
    """A function of time, and the constant matrix that it multiplies."""

    function: sp.Expr
    matrix: sp.ImmutableMatrix


def _by_function(A: sp.MatrixBase, x: sp.Symbol) -> dict[sp.Expr, sp.ImmutableMatrix]:
    found: dict[sp.Expr, sp.Matrix] = defaultdict(lambda: sp.zeros(*A.shape))
    for place, entry in A.todok().items():
        entry = entry.replace(lambda e: isinstance(e, WAVES) and e.has(x), lambda e: _without_phase(e, x))
        for powers, c in linearized(terms_of(entry), lambda wave: wave.has(x)).items():
            own = {base: e if base.has(x) else moving_part(e, x) for base, e in powers}
            steady = monomial(frozenset((base, e - own[base]) for base, e in powers if e != own[base]))
            function = monomial(frozenset((base, e) for base, e in own.items() if e != 0))
            for simple, weight in _partial_fractions(c, x):
                found[simple * function][place] += weight * steady
    matrices = {function: simplified(matrix) for function, matrix in found.items()}
    return {function: matrices[function] for function in sp.ordered(matrices) if any(matrices[function])}


def _without_phase(wave: sp.Expr, x: sp.Symbol) -> sp.Expr:
    angle = moving_part(flat(wave.args[0]), x)
    phase = flat(wave.args[0]) - angle
    if isinstance(wave, sp.sin):
        return sp.sin(angle) * sp.cos(phase) + sp.cos(angle) * sp.sin(phase)
    return sp.cos(angle) * sp.cos(phase) - sp.sin(angle) * sp.sin(phase)


def _partial_fractions(c: sp.Expr, x: sp.Symbol) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    if coefficients := coefficients_in(flat(c), x):
        yield from ((x**n, a) for n, a in enumerate(reversed(coefficients)))
        return
    ratio = read_ratio(c, x, Facts()).cancelled
    whole, rest = divmod(ratio.top, ratio.bottom)
    yield from ((x**n, ratio.field.expr(a)) for (n,), a in whole.items())
    for term in terms_by_residues(ratio.with_top(rest)):
        yield from ((x**n / term.factor.expr**term.power, ratio.field.expr(a)) for (n,), a in term.top.items())


@lru_cache(maxsize=64)
def components(A: sp.ImmutableMatrix, x: sp.Symbol) -> tuple[Component, ...]:
    """A as a sum of functions times constant matrices, no two of which are multiples of each other."""
    functions: dict[sp.ImmutableMatrix, list[sp.Expr]] = defaultdict(list)
    for function, matrix in _by_function(A, x).items():
        field = Field(matrix.values())
        entries = field.matrix(matrix).to_list_flat()
        first = next(filter(None, entries))
        scale = whole_scale([entry / first for entry in entries], field) / first
        if not all(field.expr(entry * scale).is_Rational for entry in entries):
            scale = whole_scale(entries, field)
        whole = sp.ImmutableMatrix(*A.shape, [field.expr(entry * scale) for entry in entries])
        functions[whole].append(function / field.expr(scale))
    return tuple(Component(simplified(sp.Add(*own)), matrix) for matrix, own in functions.items())


def is_multiple_of_identity(matrix: sp.MatrixBase) -> bool:
    return bool(matrix.is_diagonal()) and len(set(matrix.diagonal())) == 1


def commutes(A: sp.ImmutableMatrix, x: sp.Symbol) -> bool:
    """Whether the values of A at any two times commute."""
    pairs = combinations([component.matrix for component in components(A, x)], 2)
    return not any(any(simplified(M * N - N * M)) for M, N in pairs)


def blocks(A: sp.MatrixBase) -> list[list[int]]:
    """The groups of states that drive each other; a group is driven only by earlier ones."""
    return [sorted(block) for block in A.applyfunc(lambda entry: int(entry != 0)).strongly_connected_components()]


@lru_cache(maxsize=64)
def decoupling(A: sp.ImmutableMatrix, x: sp.Symbol) -> sp.ImmutableMatrix | None:
    """A constant T whose first columns span a subspace that A maps into itself at all times."""
    if not 1 < A.rows <= _LARGEST_SEARCH:
        return None
    given = [component.matrix for component in components(A, x) if not is_multiple_of_identity(component.matrix)]
    field, n = Field(entry for matrix in given for entry in matrix.values()), A.rows
    matrices, basis = [field.matrix(matrix) for matrix in given], list[list[object]]()

    def spanning(vectors: list[list[object]]) -> list[list[object]]:
        return [vectors[pivot] for pivot in reduced(from_columns(vectors, field.domain))[1]]

    for square in (Square(matrix, field, sp.Dummy(), Facts()) for matrix in given):
        for vector in (v for factor in square.factors for v in nullspace(square.evaluate(factor.poly))):
            span, size = [vector], 0
            while size < len(span) < n:
                size, columns = len(span), from_columns(span, field.domain)
                span = spanning([*span, *(v for M in matrices for v in multiply(M, columns).transpose().to_list())])
            if len(span) < n:
                basis = spanning([*basis, *span])
    if not basis:
        return None
    basis = spanning([*basis, *field.matrix(sp.eye(n)).to_list()])
    return field.to_matrix(from_columns([[e * whole_scale(v, field) for e in v] for v in basis], field.domain))


@dataclass(frozen=True)
class Scaling:
    """The states z_i = x_i/(t - centre)^(powers_i) obey z' = M z/(t - centre)."""

    centre: sp.Expr
    powers: tuple[int, ...]
    M: sp.ImmutableMatrix


@lru_cache(maxsize=64)
def euler_scaling(A: sp.ImmutableMatrix, x: sp.Symbol) -> Scaling | None:
    entries = {place: tidy(entry) for place, entry in A.todok().items()}
    if not all(is_plain(entry.as_independent(x, as_Add=False)[1]) for entry in entries.values()):
        return None
    centres = {time for entry in entries.values() for time in singular_times(entry, x, sp.S.Zero, Facts())}
    if len(centres) != 1:
        return None
    (centre,) = centres
    degrees = {place: tidy(entry.diff(x) * (x - centre) / entry) for place, entry in entries.items()}
    if not all(degree.is_Integer for degree in degrees.values()):
        return None
    powers: dict[int, int] = {}
    while len(powers) < A.rows:
        i, j = next(((i, j) for i, j in degrees if (i in powers) != (j in powers)), (None, None))
        if i is None or j is None:
            powers[min(set(range(A.rows)) - set(powers))] = 0
        elif i in powers:
            powers[j] = powers[i] - int(degrees[i, j]) - 1
        else:
            powers[i] = powers[j] + int(degrees[i, j]) + 1
    if any(degree != powers[i] - powers[j] - 1 for (i, j), degree in degrees.items()):
        return None
    M = sp.Matrix(*A.shape, lambda i, j: tidy(A[i, j] * (x - centre) ** (powers[j] - powers[i] + 1)))
    own = tuple(powers[i] for i in range(A.rows))
    return Scaling(centre, own, sp.ImmutableMatrix(M - sp.diag(*own)))


def drift(A: sp.ImmutableMatrix, x: sp.Symbol) -> sp.Expr:
    """The part of the mean diagonal entry that changes with time."""
    return moving_part(flat(simplified(A.trace() / A.rows)), x)


@lru_cache(maxsize=64)
def rotation(A: sp.ImmutableMatrix, x: sp.Symbol) -> sp.ImmutableMatrix | None:
    """A constant M with A' = A M - M A, once A's `drift` is taken from its diagonal."""
    n = A.rows
    if not 1 < n <= _LARGEST_SEARCH:
        return None
    A = A - drift(A, x) * sp.eye(n)
    parts, rates = _by_function(A, x), _by_function(A.diff(x), x)
    if not rates.keys() <= parts.keys():
        return None
    rows = []
    for function, F in parts.items():
        commutator = sp.kronecker_product(F, sp.eye(n)) - sp.kronecker_product(sp.eye(n), F.T)
        rows += sp.Matrix(commutator).row_join(rates.get(function, 0 * F).reshape(n * n, 1)).tolist()
    field = Field(entry for row in rows for entry in row)
    echelon, pivots = reduced(from_rows([list(map(field.element, row)) for row in rows], field.domain))
    if n * n in pivots:
        return None
    values = {pivot: field.expr(row[-1]) for pivot, row in zip(pivots, echelon.to_list(), strict=False)}
    M = sp.ImmutableMatrix(n, n, [values.get(index, 0) for index in range(n * n)])
    return M if M.is_diagonal() else simplified(M - M.trace() / n * sp.eye(n))


def sample_period(A: sp.ImmutableMatrix, k: sp.Symbol) -> int | None:
    """The least number of samples after which a matrix of waves and powers of -1 repeats."""
    speeds = [slope_of(wave.args[0], k) for wave in A.atoms(*WAVES) if wave.has(k)]
    if any(speed is None or not (speed / sp.pi).is_Rational for speed in speeds):
        return None
    longest = int(reduce(sp.ilcm, [(speed / (2 * sp.pi)).q for speed in speeds], 2))
    for count in (n for n in range(1, min(longest, _LONGEST_PERIOD) + 1) if longest % n == 0):
        if not any(simplified(on_whole_numbers(A.xreplace({k: k + count}) - A, k))):
            return count
    return None
