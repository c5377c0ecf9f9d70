"""X11, through python-xlib. A connection serves one thread at a time."""

import os
import struct
import sys
from contextlib import suppress
from typing import Any

from Xlib import XK, X, error, xauth
from Xlib.display import Display
from Xlib.ext import shape, xinput
from Xlib.protocol.event import ClientMessage

from acquisition.errors import UserError
from bci_app.output.permission import under_wayland
from bci_app.output.system.base import Box, Stacking

BUTTON_MASKS = {"left": X.Button1Mask, "middle": X.Button2Mask, "right": X.Button3Mask}
ADD_STATE = 1
FROM_PAGER = 2  # window managers take such a request as the user's own wish

# Xlib prints its warnings where --json goes. Redirecting stdout would do so for every thread.
xauth.print = lambda warning: print(warning, file=sys.stderr)


def connect() -> Display:
    try:
        return Display()
    except (error.DisplayError, error.XauthError, error.ConnectionClosedError, OSError) as cause:
        raise UserError(f"The desktop can't be reached: {cause}. Run this in a graphical session.") from None


def solid_parts(display: Display, window: Any) -> list[Box]:
    """Where a child of the root is seen and takes clicks."""
    attributes = window.get_attributes()
    if attributes.map_state != X.IsViewable or attributes.win_class == X.InputOnly:
        return []
    place = window.get_geometry()
    whole = [Box(place.x, place.y, place.width, place.height)]
    if not display.has_extension(shape.extname):
        return whole
    # Shadows take no clicks, and a window may be cut to any shape. The smaller of the two counts.
    shapes = [window.shape_get_rectangles(kind).rectangles for kind in (shape.SK.Bounding, shape.SK.Input)]
    parts = min(shapes, key=lambda parts: sum(part.width * part.height for part in parts))
    return [Box(place.x + part.x, place.y + part.y, part.width, part.height) for part in parts]


def process_of(display: Display, window: Any) -> int | None:
    process = window.get_full_property(display.get_atom("_NET_WM_PID"), 0)
    return int(process.value[0]) if process else None


def client_in(display: Display, window: Any, depth: int = 2) -> Any | None:
    """The window manager's frame holds the window that names its process."""
    if process_of(display, window) is not None:
        return window
    if depth > 0:
        for child in window.query_tree().children:
            if (client := client_in(display, child, depth - 1)) is not None:
                return client
    return None


class X11Desktop:
    def __init__(self) -> None:
        self._display = connect()
        # Any window may vanish between two requests.
        self._display.set_error_handler(lambda *_: None)
        self._root = self._display.screen().root
        self._escapes: set[int] = set()

    def hears_escape(self) -> bool:
        if under_wayland() or not self._display.has_extension(xinput.extname):
            return False
        # From version 2.1, raw events come even while a menu has grabbed the keyboard.
        version = xinput.XIQueryVersion(
            display=self._display.display,
            opcode=self._display.display.get_extension_major(xinput.extname),
            major_version=2,
            minor_version=2,
        )
        if (version.major_version, version.minor_version) < (2, 1):
            return False
        self._root.xinput_select_events([(xinput.AllMasterDevices, xinput.RawKeyPressMask)])
        self._display.sync()
        self._escapes = {key for key, level in self._display.keysym_to_keycodes(XK.XK_Escape) if level == 0}
        return bool(self._escapes)

    def escape_pressed(self) -> bool:
        events = [self._display.next_event() for _ in range(self._display.pending_events())]
        # Xlib leaves a raw event unparsed: the device and the time come before the key.
        return any(
            struct.unpack_from("=HII", event.data)[2] in self._escapes
            for event in events
            if getattr(event, "evtype", None) == xinput.RawKeyPress
        )

    def hears_switch(self, button: str | None) -> bool:
        return not under_wayland() and (button is None or button in BUTTON_MASKS)

    def key_down(self, number: int) -> bool:
        return number < 256 and bool(self._display.query_keymap()[number // 8] & 1 << number % 8)

    def button_down(self, button: str) -> bool:
        return bool(self._root.query_pointer().mask & BUTTON_MASKS[button])

    def identify(self, window: int) -> int:
        return window

    def stacking(self, window: int) -> Stacking | None:
        try:
            ours = self._display.create_resource_object("window", window)
            frame = ours
            while (parent := frame.query_tree().parent) != self._root:
                frame = parent
            size = ours.get_geometry()
            place = self._root.translate_coords(ours, 0, 0)
            stack = self._root.query_tree().children
            above = stack[stack.index(frame) + 1 :]
        except (error.XError, ValueError):
            return None
        boxes = []
        for other in above:
            with suppress(error.XError):
                parts = solid_parts(self._display, other)
                if parts and not self._own(other):
                    boxes += parts
        return Stacking(Box(place.x, place.y, size.width, size.height), boxes)

    def bring_forward(self, window: int) -> None:
        ours = self._display.create_resource_object("window", window)
        if current := self._root.get_full_property(self._display.get_atom("_NET_CURRENT_DESKTOP"), 0):
            self._ask(ours, "_NET_WM_DESKTOP", current.value[0], FROM_PAGER)
        ours.map()
        above = self._display.get_atom("_NET_WM_STATE_ABOVE")
        self._ask(ours, "_NET_WM_STATE", ADD_STATE, above, 0, FROM_PAGER)
        self._ask(ours, "_NET_RESTACK_WINDOW", FROM_PAGER, 0, X.Above)
        ours.configure(stack_mode=X.Above)  # for when there is no window manager
        self._display.sync()

    def pass_focus_on(self) -> None:
        """To the foremost ordinary window of another program."""
        atom = self._display.get_atom
        clients = self._root.get_full_property(atom("_NET_CLIENT_LIST_STACKING"), 0)
        for number in reversed(clients.value if clients else ()):
            with suppress(error.XError):
                window = self._display.create_resource_object("window", number)
                kind = window.get_full_property(atom("_NET_WM_WINDOW_TYPE"), 0)
                ordinary = {atom("_NET_WM_WINDOW_TYPE_NORMAL"), atom("_NET_WM_WINDOW_TYPE_DIALOG")}
                seen = window.get_attributes().map_state == X.IsViewable
                if seen and (not kind or ordinary & set(kind.value)) and not self._own(window):
                    self._ask(window, "_NET_ACTIVE_WINDOW", FROM_PAGER, X.CurrentTime)
                    self._display.sync()
                    return

    def keep_awake(self) -> None:
        # This counts as input for DPMS too, and changes no setting that a crash could leave behind.
        self._display.force_screen_saver(X.ScreenSaverReset)
        self._display.sync()

    def close(self) -> None:
        with suppress(error.ConnectionClosedError):
            self._display.close()

    def _own(self, window: Any) -> bool:
        client = client_in(self._display, window)
        return client is not None and process_of(self._display, client) == os.getpid()

    def _ask(self, window: Any, request: str, *details: int) -> None:
        data = (32, [*details, 0, 0, 0][:5])
        message = ClientMessage(window=window, client_type=self._display.get_atom(request), data=data)
        self._root.send_event(message, X.SubstructureRedirectMask | X.SubstructureNotifyMask)
