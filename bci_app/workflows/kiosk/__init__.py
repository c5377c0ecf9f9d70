"""Keeps the program running for a person who can't start it again."""

__all__: list[str] = []
