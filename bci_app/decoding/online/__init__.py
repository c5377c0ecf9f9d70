"""From samples and flashes to decisions, as they come."""

__all__: list[str] = []
