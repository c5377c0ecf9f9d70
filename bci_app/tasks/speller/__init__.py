"""The speller: its pages, its text and its language model."""

__all__: list[str] = []
