"""The text, and what selecting an item does to it."""

from stimulus.layout import SPACE


class Editor:
    def __init__(self) -> None:
        self.text = ""

    def apply(self, item: str) -> None:
        self.text += " " if item == SPACE else item
