"""Says why a serial port can't be used, where BrainFlow has one error for every cause."""

import contextlib
import errno
import os
import stat
import sys
from collections.abc import Iterator
from pathlib import Path

from acquisition.errors import UserError

_USB_PORTS = ("ttyUSB*", "ttyACM*", "cu.usb*")


@contextlib.contextmanager
def claim(port: str) -> Iterator[None]:
    """Locks the port, since two programs that read one port each get half of its bytes."""
    if sys.platform == "win32":
        # Windows lets only one program open a port, so holding it here would shut BrainFlow out.
        yield
        return
    import fcntl

    with contextlib.ExitStack() as held:
        try:
            if not stat.S_ISCHR(Path(port).stat().st_mode):
                raise OSError(errno.ENOTTY, "not a serial port")
            descriptor = os.open(port, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
            held.callback(os.close, descriptor)
            if not os.isatty(descriptor):
                raise OSError(errno.ENOTTY, "not a serial port")
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            raise UserError(_explain(port, error)) from error
        yield


def _explain(port: str, error: OSError) -> str:
    if error.errno in (errno.EBUSY, errno.EWOULDBLOCK):
        return f"The port {port} is busy. Close the program that uses it, such as the OpenBCI GUI."
    if isinstance(error, PermissionError):
        return (
            f"You have no permission to use the port {port}. Run `sudo usermod -aG dialout $USER` "
            "(on Arch Linux the group is uucp), then log out and in again."
        )
    if (
        isinstance(error, FileNotFoundError)
        and not port.startswith("/")
        and not port.upper().startswith("COM")
    ):
        full = "/dev/" + port.removeprefix("dev/")
        return f"There is no port {port}. Give its whole path: --port {full}"
    ports = sorted(str(path) for pattern in _USB_PORTS for path in Path("/dev").glob(pattern))
    advice = f"Try --port {' or --port '.join(ports)}" if ports else "Plug in the board's USB dongle."
    if isinstance(error, FileNotFoundError):
        return f"There is no port {port}. {advice}"
    return f"The port {port} can't be used: {error.strerror}. {advice}"
