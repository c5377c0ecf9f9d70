"""A real-time P300 brain-computer interface."""

__all__: list[str] = []
