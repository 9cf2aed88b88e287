"""Summaries, comparisons and exports of runs."""
