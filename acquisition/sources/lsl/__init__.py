"""EEG and markers from Lab Streaming Layer."""

__all__: list[str] = []
