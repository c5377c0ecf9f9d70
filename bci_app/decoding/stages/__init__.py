"""The steps that take an epoch to a score, and how each is fitted."""

__all__: list[str] = []
