"""What stands behind the public names. Import them from `bci_app`: these modules may move."""

__all__: list[str] = []
