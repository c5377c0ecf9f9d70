"""Settings, presets, and where a person's files are."""

__all__: list[str] = []
