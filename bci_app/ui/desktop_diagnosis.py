"""What `bci doctor` asks of the desktop that it is on."""

import ctypes
import sys
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from bci_app.output import permission
from bci_app.output.system.windows_guards import library

BUTTONS_AND_LID = uuid.UUID("4f971e89-eebd-4455-a8de-9e59040e7347").bytes_le
LID_CLOSING = uuid.UUID("5ca83367-6e45-459f-a27b-476b1d01c936").bytes_le
LID_PRESENT = 2  # its place in SYSTEM_POWER_CAPABILITIES
LIDS = Path("/proc/acpi/button/lid")
KEEP_OPEN = "Closing it puts the computer to sleep, and the bell with it. Keep it open"


@dataclass(frozen=True)
class Finding:
    name: str
    ok: bool
    detail: str


def desktop_findings() -> Iterator[Finding]:
    if sys.platform == "win32":
        yield from _windows()
    elif sys.platform == "darwin":
        yield from _macos()
    else:
        yield from _linux()


def _windows() -> Iterator[Finding]:
    yield Finding(
        "Windows' own screens",
        True,
        "The person can't use the Start menu, a permission prompt or an administrator's window. Put their "
        "programs on the desktop or the taskbar.",
    )
    if _windows_lid_sleeps():
        advice = 'or set "Choose what closing the lid does" to "Do nothing" in the Control Panel.'
        yield Finding("Lid", False, f"{KEEP_OPEN}, {advice}")


def _windows_lid_sleeps() -> bool:
    power = library("powrprof")
    capabilities = (ctypes.c_uint8 * 128)()
    scheme = (ctypes.c_void_p * 1)()
    if not power.GetPwrCapabilities(capabilities) or not capabilities[LID_PRESENT]:
        return False
    if power.PowerGetActiveScheme(None, scheme):
        return False
    action = (ctypes.c_uint32 * 1)()
    actions = []
    for read in (power.PowerReadACValueIndex, power.PowerReadDCValueIndex):
        read(None, ctypes.c_void_p(scheme[0]), BUTTONS_AND_LID, LID_CLOSING, action)
        actions.append(action[0])
    return any(actions)


def _macos() -> Iterator[Finding]:
    from bci_app.output.system.macos import MacDesktop

    obstacle = permission.picture_obstacle()
    yield Finding("Screen Recording", not obstacle, obstacle or "Allowed, for the mouse's grid.")
    hears = MacDesktop().hears_escape()
    advice = f"Esc is heard only in this program's window. {permission.MAC_SETTINGS}, Input Monitoring."
    yield Finding("Input Monitoring", hears, "Allowed, for Esc." if hears else advice)
    yield Finding("Lid", True, f"If there is one: {KEEP_OPEN}.")


def _linux() -> Iterator[Finding]:
    if permission.under_wayland() and not permission.control_obstacle():
        from bci_app.output.system.portal import REMEMBERS_FROM, portal_version

        yield Finding("Wayland", True, permission.WAYLAND_LIMITS)
        remembers = portal_version() >= REMEMBERS_FROM
        forgets = "It must be given by hand after each start. A newer release of this Linux remembers it."
        yield Finding(
            "Consent to type and point", remembers, "It is asked for once." if remembers else forgets
        )
    if LIDS.exists():
        yield Finding("Lid", True, f"{KEEP_OPEN}.")
