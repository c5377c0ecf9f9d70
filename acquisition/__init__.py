"""EEG in: sources, the sample clock, the acquisition thread, and recording files."""

__all__: list[str] = []
