"""Figures in TikZ and in matplotlib, from one geometry."""
