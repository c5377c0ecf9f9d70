"""Predicts letters and words."""

__all__: list[str] = []
