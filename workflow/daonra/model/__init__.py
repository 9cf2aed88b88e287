"""The year and its life events."""
