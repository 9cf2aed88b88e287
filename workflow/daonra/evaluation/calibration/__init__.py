"""Fit what the CSO assumed but did not publish."""
