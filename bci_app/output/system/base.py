"""What is asked of each system."""

from collections.abc import Hashable
from typing import Protocol

from bci_app.output.chords import Chord


class Keys(Protocol):
    """`focus` may be called while another thread types."""

    def write(self, character: str) -> None:
        """Type just this character, whatever the layout and Caps Lock."""

    def press(self, chord: Chord) -> None: ...

    def focus(self) -> Hashable | None: ...

    def close(self) -> None: ...
