"""Measurements against formula and FE: calibration, identification and validation."""
