"""Summaries, the cohort-component model and comparisons with published figures."""
