"""Whether this program may type and point in other applications. Where it may not, pynput fails silently."""

import ctypes
import os
import sys


def under_wayland() -> bool:
    """There, X11 is an imitation that knows only of other X11 programs."""
    return bool(os.environ.get("WAYLAND_DISPLAY")) or os.environ.get("XDG_SESSION_TYPE") == "wayland"


def control_obstacle() -> str | None:
    """What stands in the way, with the next step."""
    if sys.platform == "linux":
        if under_wayland():
            return "Wayland forbids typing and pointing in other applications. Log in with an Xorg session."
        if not os.environ.get("DISPLAY"):
            return "There is no desktop to type or point on. Run this in a graphical session."
    if sys.platform == "darwin":
        services = ctypes.CDLL("/System/Library/Frameworks/ApplicationServices.framework/ApplicationServices")
        services.AXIsProcessTrusted.restype = ctypes.c_bool
        if not services.AXIsProcessTrusted():
            return (
                "macOS forbids typing and pointing in other applications. Allow this program or its terminal "
                "under System Settings, Privacy & Security, Accessibility."
            )
    return None
