"""Whether a window can open here, found out before Qt gets the chance to abort. Imports no Qt itself."""

import ctypes
import os
import shutil
import sys

from acquisition.errors import UserError

# Each library that Qt loads on Linux, with the Debian and Ubuntu package that holds it.
ANY_PLATFORM = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11 = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
SOUND = {
    "libpulse.so.0": "libpulse0",
    "libva.so.2": "libva2",
    "libva-drm.so.2": "libva-drm2",
    "libspeechd.so.2": "libspeechd2",
}


def platform() -> str | None:
    """The Qt platform that will be used, or None if there is no display."""
    if sys.platform != "linux":
        return sys.platform
    chosen = os.environ.get("QT_QPA_PLATFORM", "").split(";")[0].split(":")[0]
    if chosen and chosen != "xcb":
        return chosen
    has_x11 = os.environ.get("DISPLAY") and _x_server_answers()
    if os.environ.get("WAYLAND_DISPLAY") and not chosen:
        # Only through Xwayland can a window choose its place, stay on top, and leave the focus alone.
        return "xcb" if has_x11 and not missing_packages(X11) else "wayland"
    return "xcb" if has_x11 else None


def missing_packages(libraries: dict[str, str]) -> list[str]:
    return [
        package for library, package in libraries.items() if sys.platform == "linux" and not _load(library)
    ]


def install_line(packages: list[str]) -> str:
    if shutil.which("apt-get") or not shutil.which("dnf"):
        return f"sudo apt-get install {' '.join(packages)}"
    # Fedora names its packages otherwise, but finds one by a library that it holds.
    libraries = [library for library, package in (ANY_PLATFORM | X11 | SOUND).items() if package in packages]
    return "sudo dnf install " + " ".join(f"'{library}()(64bit)'" for library in libraries)


def check_libraries() -> None:
    if missing := missing_packages(ANY_PLATFORM | (X11 if platform() == "xcb" else {})):
        raise UserError(
            "A window can't open, because Qt lacks system libraries. Install them with:\n\n"
            f"    {install_line(missing)}\n\nOr add --headless to run in the terminal."
        )


def _load(library: str) -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL(library)
    except OSError:
        return None


def _x_server_answers() -> bool:
    xcb = _load("libxcb.so.1")
    if not xcb:
        return True  # the check of the libraries then says what to install
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed
