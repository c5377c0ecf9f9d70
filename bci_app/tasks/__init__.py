"""Calibration and spelling, as state machines on a clock."""

__all__: list[str] = []
