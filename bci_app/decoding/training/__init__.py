"""From calibration recordings to a cross-validated model."""

__all__: list[str] = []
