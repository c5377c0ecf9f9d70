"""One reader for each format of recording."""

__all__: list[str] = []
