"""Fetch the sources, and keep every release."""
