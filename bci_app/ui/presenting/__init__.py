"""The window that the person watches."""

__all__: list[str] = []
