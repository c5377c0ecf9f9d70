"""What this program may do in other applications. Where it may not, the systems fail silently."""

import os
import sys
from enum import Enum

from acquisition.errors import UserError

MAC_SETTINGS = "Allow bci-app, or its terminal, under System Settings, Privacy & Security"
WAYLAND_LIMITS = (
    "On this desktop (Wayland) the mouse has the ring only, Esc is heard only in this program's window, and other "
    "applications get only the letters of the keyboard layout: choose the person's in the desktop's settings."
)


class Obstruction(Enum):
    """What only a hand can clear away. The value is its message's key in the language files."""

    CONSENT = "consent"
    ELEVATED = "elevated"


def under_wayland() -> bool:
    """There, X11 is an imitation that knows only of other X11 programs."""
    session = bool(os.environ.get("WAYLAND_DISPLAY")) or os.environ.get("XDG_SESSION_TYPE") == "wayland"
    return session and sys.platform == "linux"


def control_obstacle() -> str | None:
    """What stands in the way of typing and pointing, with the next step."""
    if under_wayland():
        return _wayland_obstacle()
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        return "There is no desktop to type or point on. Run this in a graphical session."
    if sys.platform == "darwin":
        from bci_app.output.system import macos

        if not macos.may_control():
            return f"macOS forbids typing and pointing in other applications. {MAC_SETTINGS}, Accessibility."
    return None


def picture_obstacle() -> str | None:
    """What keeps the mouse's grid from seeing the screen that it magnifies."""
    if under_wayland():
        return "Wayland keeps the screen from the mouse's grid. Use the ring, which has its own calibration."
    if sys.platform == "darwin":
        from bci_app.output.system import macos

        if not macos.may_see_screen():
            return f"macOS keeps the screen from the mouse's grid. {MAC_SETTINGS}, Screen Recording."
    return None


def limits() -> list[str]:
    """What can't be done on this desktop as it stands, to be said while the carer is still there."""
    if under_wayland():
        return [control_obstacle() or WAYLAND_LIMITS]
    if sys.platform == "darwin":
        return [obstacle for obstacle in (control_obstacle(), picture_obstacle()) if obstacle]
    return []


def require_control() -> None:
    """macOS lists a program in its settings only once it has asked, and shows each question only once."""
    if sys.platform == "darwin":
        from bci_app.output.system import macos

        macos.ask_for_permissions()
    if obstacle := control_obstacle():
        raise UserError(obstacle)


def ask_for_control(wait: bool = False) -> None:
    """The person is about to type or point elsewhere. Wayland may put a question on the screen for that."""
    if under_wayland():
        from bci_app.output.system.portal import portal

        portal().ask()
        if wait:
            portal().wait(None)


def obstruction() -> Obstruction | None:
    """It is quick."""
    if under_wayland():
        from bci_app.output.system.portal import portal

        return Obstruction.CONSENT if portal().in_dialog else None
    if sys.platform == "win32":
        from bci_app.output.system.windows_guards import elevated_in_front

        return Obstruction.ELEVATED if elevated_in_front() else None
    return None


def screen_locked() -> bool:
    """Windows' lock screen and permission prompts, where the pointer reads as (0, 0)."""
    if sys.platform == "win32":
        from bci_app.output.system.windows_guards import secure_desktop

        return secure_desktop()
    return False


def _wayland_obstacle() -> str | None:
    from bci_app.output.system.portal import portal_version

    if not portal_version():
        return (
            "This Wayland desktop lets no program type or point in others. GNOME and KDE Plasma do: log in with "
            "one of them, with its package xdg-desktop-portal-gnome or xdg-desktop-portal-kde installed."
        )
    if not os.environ.get("DISPLAY") or os.environ.get("QT_QPA_PLATFORM", "").startswith("wayland"):
        return (
            "To stay beside other applications, this program needs Xwayland. Install that package, leave "
            "QT_QPA_PLATFORM unset, and log in again."
        )
    return None
