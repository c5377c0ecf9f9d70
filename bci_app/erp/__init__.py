"""Estimates the event-related potential: whether there is one, how large and how late."""

__all__: list[str] = []
