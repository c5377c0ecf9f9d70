"""Every call that only one system understands. Each system's module is imported only there."""

import sys
from contextlib import closing, suppress

from acquisition.errors import UserError
from bci_app.output.permission import under_wayland
from bci_app.output.system.base import Box, Buttons, Desktop, Keys, Stacking

__all__ = [
    "Box",
    "Buttons",
    "Desktop",
    "Keys",
    "Stacking",
    "open_buttons",
    "open_desktop",
    "open_keys",
    "pass_focus_on",
]


def open_keys() -> Keys:
    if sys.platform == "win32":
        from bci_app.output.system.windows import WindowsKeys as SystemKeys
    elif sys.platform == "darwin":
        from bci_app.output.system.macos import MacKeys as SystemKeys
    elif under_wayland():
        from bci_app.output.system.wayland import WaylandKeys

        return WaylandKeys()
    else:
        from bci_app.output.system.x11_keys import X11Keys as SystemKeys
    return SystemKeys()


def open_buttons() -> Buttons:
    if sys.platform == "linux":
        from bci_app.output.system.x11_buttons import X11Buttons as SystemButtons
    else:
        from bci_app.output.system.pynput_buttons import PynputButtons as SystemButtons
    return SystemButtons()


def pass_focus_on(platform: str) -> None:
    """Left alone, an X11 window manager may offer the focus to a window of ours that refuses it, and lose it."""
    if platform == "xcb":
        from bci_app.output.system.x11 import X11Desktop

        with suppress(UserError), closing(X11Desktop()) as desktop:
            desktop.pass_focus_on()


def open_desktop(platform: str) -> Desktop | None:
    """For Qt's platform name. None where other programs' keys and windows are kept from us, as on Wayland."""
    if platform == "windows":
        from bci_app.output.system.windows import WindowsDesktop

        return WindowsDesktop()
    if platform == "cocoa":
        from bci_app.output.system.macos import MacDesktop

        return MacDesktop()
    if platform == "xcb":
        from bci_app.output.system.x11 import X11Desktop

        with suppress(UserError):
            return X11Desktop()
    return None
