"""Windows and live plots."""

__all__: list[str] = []
