"""The settings window."""

__all__: list[str] = []
