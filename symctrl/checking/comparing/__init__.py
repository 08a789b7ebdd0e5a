"""Whether two values are the same: proved, refuted or undecided."""
