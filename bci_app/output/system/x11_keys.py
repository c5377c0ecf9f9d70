"""Types on X11 by XTEST, as a keyboard would: xterm and others ignore keys that are merely sent to them."""

import time
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager

from Xlib import XK, X

from acquisition.errors import UserError
from bci_app.output.chords import Chord
from bci_app.output.system.x11 import connect

# The other named keys are called the same, but for their capitals.
KEYSYM_NAMES = {
    "backspace": "BackSpace",
    "enter": "Return",
    "esc": "Escape",
    "space": "space",
    "shift": "Shift_L",
    "ctrl": "Control_L",
    "alt": "Alt_L",
    "cmd": "Super_L",
}
OTHER_LAYOUT = 0x6000  # the bits of the keyboard's state that number the active layout
UNICODE = 0x1000000
DWELL = 0.2  # seconds; a window switcher that misses the release of Alt stays open
READING = 1.0  # seconds for an application to look up a borrowed key, before it changes its meaning


class X11Keys:
    """A character that the layout lacks is put on a key that has no meaning, until `close`."""

    def __init__(self) -> None:
        self._display = connect()
        self._asking = connect()
        # For each key, its keysym and when it was last used.
        self._borrowed: dict[int, tuple[int, float]] = {}

    def write(self, character: str) -> None:
        self.press(Chord(character))

    def press(self, chord: Chord) -> None:
        state = self._display.screen().root.query_pointer().mask
        keymap = self._keymap()
        character = len(chord.key) == 1
        # Only the first layout can be read reliably. Shortcuts are looked up in it whichever is active.
        foreign = character and not chord.modifiers and bool(state & OTHER_LAYOUT)
        held = [self._find(keysym_of(name), keymap)[-1] for name in chord.modifiers]
        keys = self._find(keysym_of(chord.key), keymap, foreign)
        with self._caps_lock_off(character and bool(state & X.LockMask)), self._holding(held):
            self._strike([key for key in keys if key not in held])
            if held:
                time.sleep(DWELL)

    def focus(self) -> Hashable | None:
        # Without a window the answer is a plain number: nowhere, or wherever the pointer is.
        return getattr(self._asking.get_input_focus().focus, "id", None)

    def close(self) -> None:
        keymap = self._keymap()
        for key, (keysym, _) in self._borrowed.items():
            if keymap[key][0] == keysym:
                self._bind(key, X.NoSymbol)
        self._display.sync()
        self._display.close()
        self._asking.close()

    def _keymap(self) -> dict[int, Sequence[int]]:
        """Read anew for each key, since the layout may be switched at any time."""
        while self._display.pending_events():
            self._display.next_event()
        first = self._display.display.info.min_keycode
        last = self._display.display.info.max_keycode
        return dict(enumerate(self._display.get_keyboard_mapping(first, last - first + 1), first))

    def _find(self, keysym: int, keymap: dict[int, Sequence[int]], foreign: bool = False) -> list[int]:
        """The keys to hold down together for it."""
        if foreign:
            return [self._borrow(keysym, keymap)]
        for level in (0, 1):
            for key, keysyms in keymap.items():
                if keysyms[level] == keysym and key not in self._borrowed:
                    shift = self._modifier_keys(X.ShiftMapIndex)[:1] if level == 1 else []
                    return [*shift, key]
        return [self._borrow(keysym, keymap)]

    def _borrow(self, keysym: int, keymap: dict[int, Sequence[int]]) -> int:
        key = next((key for key in self._borrowed if keymap[key][0] == keysym), None)
        if key is None:
            free = [key for key, keysyms in keymap.items() if not any(keysyms)]
            if not free and not self._borrowed:
                raise UserError("This keyboard layout lacks a character, and has no spare key to put it on.")
            key = free[-1] if free else min(self._borrowed, key=lambda key: self._borrowed[key][1])
            self._bind(key, keysym)
        self._borrowed[key] = keysym, time.monotonic()
        return key

    def _bind(self, key: int, keysym: int) -> None:
        if key in self._borrowed:
            time.sleep(max(self._borrowed[key][1] + READING - time.monotonic(), 0))
        # On both levels, or X would make a capital the shifted form of its small letter.
        self._display.change_keyboard_mapping(key, [(keysym, keysym)])

    def _modifier_keys(self, index: int) -> list[int]:
        return [key for key in self._display.get_modifier_mapping()[index] if key]

    @contextmanager
    def _caps_lock_off(self, needed: bool) -> Iterator[None]:
        lock = self._modifier_keys(X.LockMapIndex)[:1] if needed else []
        self._strike(lock)
        try:
            yield
        finally:
            self._strike(lock)

    def _strike(self, keys: list[int]) -> None:
        """In one go: a key left down for a moment might repeat."""
        self._move(X.KeyPress, keys)
        self._move(X.KeyRelease, keys[::-1])
        self._display.sync()

    @contextmanager
    def _holding(self, keys: list[int]) -> Iterator[None]:
        self._move(X.KeyPress, keys)
        try:
            yield
        finally:
            self._move(X.KeyRelease, keys[::-1])
            self._display.sync()

    def _move(self, direction: int, keys: list[int]) -> None:
        for key in keys:
            self._display.xtest_fake_input(direction, key)


def keysym_of(key: str) -> int:
    if len(key) > 1:
        return XK.string_to_keysym(KEYSYM_NAMES.get(key, key.title()))
    return ord(key) if ord(key) < 0x100 else UNICODE | ord(key)
