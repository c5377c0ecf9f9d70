"""The engine: one session's threads and routing. It knows no particular task or source."""

__all__: list[str] = []
