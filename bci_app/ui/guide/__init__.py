"""The guide that adds a person, and leads up to their first calibration."""

__all__: list[str] = []
