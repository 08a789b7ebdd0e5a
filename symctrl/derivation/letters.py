"""Greek letters by name, and the small digits and signs of Unicode."""

_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon "
    "phi chi psi omega"
).split()
GREEK = {
    **dict(zip(_NAMES, "αβγδεζηθικλμνξοπρστυφχψω", strict=True)),
    **dict(zip(("Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega").split(), "ΓΔΘΛΞΠΣΦΨΩ", strict=True)),
}
RAISED = dict(zip("0123456789+-()nkiT", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵏⁱᵀ", strict=True))
LOWERED = dict(zip("0123456789aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True))
