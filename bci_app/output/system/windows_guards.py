"""Where Windows keeps a program's windows and input out, without an error."""

import ctypes
import sys
from ctypes import c_int32, c_uint32, c_void_p
from functools import cache
from typing import Any

PROCESS_QUERY_LIMITED_INFORMATION = 0x1000
TOKEN_QUERY = 8
TOKEN_ELEVATION = 20
# The Start menu, Search, the notification centre and Task View. Other apps have theirs inside a frame.
SHELL_CLASSES = ("Windows.UI.Core.CoreWindow", "XamlExplorerHostIslandWindow", "ControlCenterWindow")


@cache
def library(name: str) -> Any:
    """A copy of our own, so that the types declared on it disturb no other package."""
    if sys.platform == "win32":
        return ctypes.WinDLL(name)
    raise OSError(f"{name} is part of Windows.")


def secure_desktop() -> bool:
    """The lock screen, or a prompt for permission."""
    return not library("user32").GetCursorPos((c_int32 * 2)())


def shell_in_front() -> int | None:
    """The window of the Start menu or its like, if one is open. It lies above every topmost window."""
    window = foreground()
    name = ctypes.create_unicode_buffer(64)
    library("user32").GetClassNameW(c_void_p(window), name, len(name))
    return window if name.value in SHELL_CLASSES else None


def elevated_in_front() -> bool:
    """Whether a program that runs as administrator has the focus, while this one doesn't run so."""
    if not (window := foreground()):
        return False
    kernel = library("kernel32")
    kernel.OpenProcess.restype = c_void_p
    kernel.GetCurrentProcess.restype = c_void_p
    number = (c_uint32 * 1)()
    library("user32").GetWindowThreadProcessId(c_void_p(window), number)
    if not (process := kernel.OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, False, number[0])):
        return False
    try:
        return _elevated(process) and not _elevated(kernel.GetCurrentProcess())
    finally:
        kernel.CloseHandle(c_void_p(process))


def foreground() -> int | None:
    user = library("user32")
    user.GetForegroundWindow.restype = c_void_p
    return user.GetForegroundWindow() or None


def _elevated(process: int) -> bool:
    security = library("advapi32")
    token = (c_void_p * 1)()
    if not security.OpenProcessToken(c_void_p(process), TOKEN_QUERY, token):
        return True  # another account's, as when a parent has given their password
    elevated = (c_uint32 * 1)()
    written = (c_uint32 * 1)()
    security.GetTokenInformation(
        c_void_p(token[0]), TOKEN_ELEVATION, elevated, ctypes.sizeof(elevated), written
    )
    library("kernel32").CloseHandle(c_void_p(token[0]))
    return bool(elevated[0])
