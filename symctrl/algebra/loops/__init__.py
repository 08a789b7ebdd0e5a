"""Feedback loops: frequency responses, crossings, the root locus, step measures."""
