"""The maths from EEG to selections. No Qt, devices or threads."""

__all__: list[str] = []
