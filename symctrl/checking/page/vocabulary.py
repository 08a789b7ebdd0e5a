"""The words that are known to leave a formula's meaning alone. Any other word beside it may change that."""

import re
from collections.abc import Collection

from symctrl.checking.page.prose import prose_words

_LINKS = """
    a about above according accordingly after again ahead all already also altogether an and are as at be because become
    been below both but by can clearly consequently directly do does done down each easily either equivalently every
    exactly finally first follows for from further has have hence here immediately in indeed into is it its itself just
    lastly let like likewise my namely next now obviously of on once one only onto or our out over overall please
    remaining respectively same simply since so that the their them then there thereby therefore these they thing this
    those three through thus to together two up upon us via we whence where which whose will with yes you
"""
# Verbs and nouns, as stems: each may end in -s, -ed, -ing and the like.
_WORKING = """
    add agree answer appl arrang arrive back begin bring calculat calculation cancel carr check clear collect com combin
    complet comput computation conclud conclusion confirm continu convert correct decompos decomposition defin
    definition denot deriv determin divid division eliminat elimination equal equat evaluat expand
    expansion express expression factor factoris factorisation factoriz factorization fill final find follow form found
    gather get getting giv given go got group hold identif impl insert invert isolat keep know lead leav look
    mak match meet method multipl multiplication note noting obtain perform plug plugging proceed
    produc put putting read rearrang reduc result rewrit rewritten satisf see set setting show simplif
    simplification solution solv split splitting start step substitut substitution subtract sum summar summing tak tid
    total turn us verif verification work writ written yield
"""
_METHODS = """
    ackermann adjugate algebra ansatz array asymptotically auxiliary bass cayley characteristic coefficient cofactor
    common complex conjugate constant controllability convolution cover cover-up cramer criterion det determinant
    distinct echelon eigenvalue eigenvector equation exponential formula fraction function gauss gaussian gura hamilton
    heaviside hurwitz identity jordan jury laplace leverrier like linearity long lyapunov matrices matrix minor number
    observability pair partial pole polynomial power problem product propert quadratic rank repeated residue resolvent
    response riccati root routh row rule sequence side signal simple square stabilit sylvester system term test theorem
    transfer transform transition valu vector zero
"""
# Beside a condition on the parameters these only say that it is one. "We need rank = 2" claims nothing.
_DEMANDS = "condition demand if iff mean must necessary need positive provided rang requir requirement should when"
_ENDING = re.compile("(?:e|es|s|ed|d|ing|y|ies|ied|ying|)")
_PLAIN_PHRASE = re.compile(
    r"\binverse (?=laplace|z\b|z-|transform)|\b(?:from|by|using|in) (?:the|a) (?:\w+ )?tables?\b"
    r"|\b(?:left|right)[- ]hand side|\bcompar\w+ (?:the )?coefficients|\bcommon denominator|\b(?:time|s|z)[- ]domain"
    r"|\binitial (?:conditions?|values?|state)(?!\s*:)"
    r"|\bclosed form|\bsign changes?|\bbreak\S* points?|\b(?:part|question|problem|exercise) \(?\w\b",
    re.I,
)

# Too short to be taken for prose, or made of plain words.
_OTHER_PHRASE = re.compile(
    r"\b(?:DC|dc|e\.g|cf|vs|not|(?i:final value|first (?:term|pole|root|factor|row)|from \w+ to \w+))\b|[✗✘❌]"
    r"|\bof (?:\d[A-Z]|[A-Z](?:\^\S+|'|ᵀ|²|⁻¹| [-+−] ))"
)

# These say outright that a line is about something else, also where the work has no other use for its name.
_SHIFTING = frozenset(
    """approximate approximately approximation before candidate candidates cf closed compare comparison convention
    doubled doubling e.g example fail fails false guess had halving if ideal ideally need needs not open otherwise
    outside possible require required requirement requires should similarly spec specification suppose target
    truncating twice typical typically violated want ✗ ✘ ❌""".split()
)

_PLAIN = frozenset(_LINKS.split())
_STEMS = frozenset((_WORKING + _METHODS).split())


def unfamiliar_words(text: str, own: Collection[str], names: Collection[str], is_demand: bool) -> tuple[str, ...]:
    """`own` are the problem's words, and `names` its parameters."""
    stems = _STEMS.union(own, _DEMANDS.split() if is_demand else ())
    words = (word.lower() for word in prose_words(_PLAIN_PHRASE.sub(" ", text), names))
    found = [word for word in words if word not in _PLAIN and not _has_stem(word, stems)]
    phrases = (phrase.strip() for phrase in _OTHER_PHRASE.findall(text))
    return tuple(dict.fromkeys([*found, *(one for one in phrases if not set(one.lower().split()) <= set(own))]))


def is_shifting(word: str) -> bool:
    return word in _SHIFTING


def _has_stem(word: str, stems: Collection[str]) -> bool:
    return any(word[:end] in stems and _ENDING.fullmatch(word, end) for end in range(2, len(word) + 1))
