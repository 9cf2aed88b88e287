"""Prepare the base population and move it forward a year at a time."""
