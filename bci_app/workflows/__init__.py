"""Whole jobs, as the commands and the home window start them."""

__all__: list[str] = []
