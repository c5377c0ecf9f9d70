"""The mouse: steering, clicking and practice."""

__all__: list[str] = []
