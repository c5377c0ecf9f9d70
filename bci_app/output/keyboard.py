"""Types into whichever application has the focus."""

from collections.abc import Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import nullcontext

from bci_app.output.chords import KEY_OF_CHARACTER, Chord, parse_chord
from bci_app.output.own_escapes import OWN_ESCAPES, OWN_KEYS
from bci_app.output.permission import require_control
from bci_app.output.system import open_keys


class SystemKeyboard:
    """The keys go out in order, on a thread of their own. A future holds a `UserError` if they couldn't."""

    def __init__(self) -> None:
        require_control()
        self._keys = open_keys()
        self._thread = ThreadPoolExecutor(1, "keyboard")

    def send(self, erase: int, text: str) -> Future[None]:
        """So many backspaces, then the text."""
        return self._thread.submit(self._send, erase, text)

    def press(self, chord: str) -> Future[None]:
        """A named key or a shortcut: "esc", "shift+tab", "primary+c". Primary is Ctrl, or Cmd on macOS."""
        return self._thread.submit(self._press, chord)

    def focus(self) -> Hashable | None:
        """Identifies the window that has the keyboard focus, if that is known. It waits for no keys."""
        return self._keys.focus()

    def close(self) -> None:
        self._thread.shutdown()
        self._keys.close()

    @OWN_KEYS.sending()
    def _send(self, erase: int, text: str) -> None:
        for _ in range(erase):
            self._keys.press(Chord("backspace"))
        for character in text:
            if character in KEY_OF_CHARACTER:
                self._keys.press(Chord(KEY_OF_CHARACTER[character]))
            elif character >= " ":  # other control characters would act as commands
                self._keys.write(character)

    @OWN_KEYS.sending()
    def _press(self, text: str) -> None:
        chord = parse_chord(text)
        with OWN_ESCAPES.sending() if chord.key == "esc" else nullcontext():
            self._keys.press(chord)
