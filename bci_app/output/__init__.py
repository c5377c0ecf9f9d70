"""Speech, and the system's keyboard and pointer."""

__all__: list[str] = []
