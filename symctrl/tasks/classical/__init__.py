"""Loops in the frequency domain and on the root locus."""

TOPIC = "Classical analysis and design"
NAMES = (
    "frequency_response",
    "bode",
    "margins",
    "nyquist",
    "root_locus",
    "steady_state_error",
    "sensitivity",
    "lead",
    "lag",
    "ziegler_nichols",
)
