"""The matrices of the canonical realizations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.factors import Factor
from symctrl.algebra.field import Element
from symctrl.algebra.linear.chains import Eigenspace
from symctrl.algebra.linear.jordan import jordan_block, kept_poles
from symctrl.algebra.matrices import from_columns, from_rows, inverse, krylov, krylov_matrix, multiply, reduced
from symctrl.algebra.models.transfer import RatioMatrix
from symctrl.algebra.partial_fractions import laurent
from symctrl.algebra.poles import Pole
from symctrl.algebra.systems import StateSpace
from symctrl.errors import SymctrlError


def feedthrough(G: RatioMatrix) -> sp.ImmutableMatrix:
    """D, of a proper G."""
    return G.field.to_matrix(G.matrix([top.quo(G.common.bottom).coeff(1) for top in G.tops]))


def numerator_coefficients(G: RatioMatrix) -> list[sp.ImmutableMatrix]:
    """b_1 ... b_n, of the strictly proper part over the monic common denominator."""
    bottom, zero = G.common.bottom, G.field.domain.zero
    rests = [top % bottom for top in G.tops]
    return [
        G.field.to_matrix(G.matrix([rest.get((n,), zero) for rest in rests])) for n in reversed(range(bottom.degree()))
    ]


def markov_parameters(G: RatioMatrix) -> list[sp.ImmutableMatrix]:
    """h_1 ... h_n."""
    count = G.common.bottom.degree() + 1
    series = zip(*(entry.markov_parameters(count) for entry in G.entries), strict=True)
    return [G.field.to_matrix(G.matrix(terms)) for terms in series][1:]


def _companion(G: RatioMatrix, width: int) -> sp.ImmutableMatrix:
    """With the coefficients in its last block row, and blocks of a given width."""
    last = [-c for c in G.field.coefficients(G.common.bottom)[:0:-1]]
    size = len(last) * width

    def entry(i: int, j: int) -> sp.Expr:
        return int(j == i + width) if i < size - width else last[j // width] * int(i % width == j % width)

    return sp.ImmutableMatrix(size, size, entry)


def controllable_form(G: RatioMatrix, layout: str, discrete: bool) -> StateSpace:
    width = G.shape[1]
    A = _companion(G, width)
    B = sp.ImmutableMatrix.vstack(sp.ImmutableMatrix.zeros(A.rows - width, width), sp.ImmutableMatrix.eye(width))
    model = StateSpace(A, B, sp.ImmutableMatrix.hstack(*numerator_coefficients(G)[::-1]), feedthrough(G), discrete)
    order = [start + n for start in reversed(range(0, A.rows, width)) for n in range(width)]
    return model if layout == "last" else reordered(model, order)


def reordered(model: StateSpace, order: list[int]) -> StateSpace:
    """The same model with its states in another order."""
    B = None if model.B is None else model.B[order, :]
    C = None if model.C is None else model.C[:, order]
    return StateSpace(model.A[order, order], B, C, model.D, model.discrete)


def markov_form(G: RatioMatrix, discrete: bool) -> StateSpace:
    height = G.shape[0]
    A = _companion(G, height)
    C = sp.ImmutableMatrix.eye(A.rows)[:height, :]
    return StateSpace(A, sp.ImmutableMatrix.vstack(*markov_parameters(G)), C, feedthrough(G), discrete)


@dataclass(frozen=True)
class Chain:
    """One Jordan block at a factor's root: its rows of B, and its columns of C and of T."""

    size: int
    inputs: list[list[Element]] | None
    outputs: list[list[Element]] | None
    states: list[list[Element]] | None = None


def residue_matrices(G: RatioMatrix, factor: Factor) -> list[DomainMatrix]:
    """The coefficients of 1/(s - root), 1/(s - root)^2 and so on."""
    series = zip(*(laurent(top, G.common.bottom, factor) for top in G.tops), strict=True)
    return [DomainMatrix.from_list_flat(list(terms), G.shape, factor.domain) for terms in series]


def chains_from_residues(G: RatioMatrix, factor: Factor) -> list[Chain]:
    """A simple pole gets as many states as its residue has rank; a repeated one a chain for each input."""
    residues, width, domain = residue_matrices(G, factor), G.shape[1], factor.domain
    columns = [matrix.transpose().to_list() for matrix in residues]
    if factor.multiplicity == 1 and width > 1:
        echelon, pivots = reduced(residues[0])
        return [Chain(1, [row], [columns[0][pivot]]) for row, pivot in zip(echelon.to_list(), pivots, strict=False)]
    chains = []
    for index in range(width):
        own = [by_input[index] for by_input in columns]
        while width > 1 and own and not any(own[-1]):
            own.pop()
        rows = [
            [domain.one if (n, j) == (len(own) - 1, index) else domain.zero for j in range(width)]
            for n in range(len(own))
        ]
        if own:
            chains.append(Chain(len(own), rows, own[::-1]))
    return sorted(chains, key=lambda chain: -chain.size)


def chains_from_vectors(space: Eigenspace, model: StateSpace) -> list[Chain]:
    """Where a single input reaches the whole chain, the chain is chosen so that B is [0 ... 0 1]."""
    factor, columns = space.factor, space.columns
    B, C = (None if matrix is None else factor.lift(factor.field.matrix(matrix)) for matrix in (model.B, model.C))
    inputs = None if B is None else multiply(space.rows, B).to_list()
    if inputs and len(inputs[0]) == 1 and len(space.chains) == 1 and inputs[-1][0]:
        top = multiply(columns, from_rows(inputs, factor.domain))
        columns = reduce(DomainMatrix.hstack, krylov(space.shifted, top, len(inputs))[::-1])
        inputs = [*[[factor.domain.zero]] * (len(inputs) - 1), [factor.domain.one]]
    outputs = None if C is None else multiply(C, columns).transpose().to_list()
    chains, start = [], 0
    for size in map(len, space.chains):
        parts = (lines and lines[start : start + size] for lines in (inputs, outputs, columns.transpose().to_list()))
        chains.append(Chain(size, *parts))
        start += size
    return chains


def _chain_lines(pole: Pole, lines: Sequence[Sequence[Element]], paired: bool, rows: bool) -> list[list[sp.Expr]]:
    """Rows of B, or columns of C or T, at one root. A complex state w becomes the real states Im w and Re w."""
    if not paired:
        return [[pole.of(entry) for entry in line] for line in lines]
    result: list[list[sp.Expr]] = []
    for line in lines:
        real, imaginary = zip(*(pole.parts(entry if rows else entry + entry) for entry in line), strict=True)
        result += [[entry if rows else -entry for entry in imaginary], list(real)]
    return result


def independent_powers(A: DomainMatrix, B: DomainMatrix) -> list[list[list[Element]]]:
    """For each input b, the columns b, Ab, ... that are new in [B, AB, ...], read from the left."""
    width, whole = B.shape[1], krylov_matrix(A, B)
    columns, pivots = whole.transpose().to_list(), reduced(whole)[1]
    return [[columns[pivot] for pivot in pivots if pivot % width == index] for index in range(width)]


def luenberger_rows(A: DomainMatrix, groups: list[list[list[Element]]]) -> DomainMatrix:
    """The inverse of T for the controllable form: rows q, qA, ..., with q from the inverse of those columns."""
    dual_rows = inverse(from_columns([column for group in groups for column in group], A.domain)).to_list()
    rows, end = [], 0
    for group in filter(None, groups):
        end += len(group)
        rows += [
            line.to_list_flat()
            for line in krylov(A.transpose(), from_columns([dual_rows[end - 1]], A.domain), len(group))
        ]
    return from_rows(rows, A.domain)


def block_form(
    chains: Mapping[Factor, Sequence[Chain]], poles: Sequence[Pole], real: bool
) -> tuple[StateSpace, sp.ImmutableMatrix | None]:
    """The A, B and C whose blocks are the chains, and T if the chains know their states."""
    blocks, inputs, outputs, states = [], [], [], []
    for pole in kept_poles(poles, real):
        paired = real and pole.is_complex
        for one in chains[pole.factor]:
            blocks.append(jordan_block(pole, one.size, real))
            inputs += _chain_lines(pole, one.inputs or [], paired, rows=True)
            outputs += _chain_lines(pole, one.outputs or [], paired, rows=False)
            states += _chain_lines(pole, one.states or [], paired, rows=False)
    B = sp.ImmutableMatrix(inputs) if inputs else None
    C, T = (sp.ImmutableMatrix(columns).T if columns else None for columns in (outputs, states))
    return StateSpace(sp.ImmutableMatrix(sp.diag(*blocks)), B, C), T


def require_diagonal(chains: Mapping[Factor, Sequence[Chain]]) -> None:
    for factor, own in chains.items():
        if any(one.size > 1 for one in own):
            raise SymctrlError(
                f"There is no diagonal form, because the factor {factor.expr} is repeated. Use the form jordan."
            )
