"""Where live EEG comes from."""

__all__: list[str] = []
