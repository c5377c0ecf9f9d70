"""Recording files: the readers and the XDF writer."""

__all__: list[str] = []
