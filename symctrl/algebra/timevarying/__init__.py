"""Time-varying matrices, and the calculus that they need."""
