"""The carer's window."""

__all__: list[str] = []
