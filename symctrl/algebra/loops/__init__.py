"""Feedback loops: block diagrams, frequency responses, crossings, the root locus, limits at rest, step measures."""
