"""EEG from the boards that BrainFlow drives."""

__all__: list[str] = []
