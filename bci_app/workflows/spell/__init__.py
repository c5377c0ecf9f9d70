"""A run of the speller, and what becomes of its text."""

__all__: list[str] = []
