"""Calibration, validation and the back-test."""
