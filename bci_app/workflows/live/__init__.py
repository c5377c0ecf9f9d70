"""What all live runs are put together from."""

__all__: list[str] = []
