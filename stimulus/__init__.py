"""What flashes and when (plain Python), and the presenters that show it (Qt)."""

__all__: list[str] = []
