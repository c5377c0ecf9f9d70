"""What there is to connect to."""

import time
from dataclasses import dataclass
from pathlib import Path

from acquisition.errors import UserError
from acquisition.sources.lsl import liblsl
from acquisition.sources.lsl.search import Listing, StreamSearch

FTDI = 0x0403  # the maker of the Cyton dongle's USB chip


@dataclass(frozen=True)
class Port:
    device: str
    description: str
    ftdi: bool
    identity: str = ""  # its USB numbers, which are the same in any socket


def usb_ports() -> list[Port]:
    from serial.tools.list_ports import comports

    try:
        ports = sorted(comports())
    except (OSError, ValueError) as error:
        raise UserError(
            f"The serial ports can't be listed ({error}). Name the dongle's port with --port or in the settings."
        ) from error
    return [
        Port(port.device, port.description, port.vid == FTDI, f"{port.vid}:{port.pid}:{port.serial_number}")
        for port in ports
        if port.vid
    ]


class Dongle:
    """Follows a USB serial device, which may have another port each time that it is plugged in."""

    def __init__(self, port: str) -> None:
        self._port = port
        ports = _ports_or_none()
        self._identity = next((each.identity for each in ports if _same_port(each.device, port)), None)
        # Some makers give every dongle the same number, and a twin must not be taken for it.
        alike = [each.device for each in ports if each.identity == self._identity]
        self._twins = {device for device in alike if not _same_port(device, port)}

    def port(self) -> str:
        """Where it is now, or else where it was."""
        found = [each.device for each in _ports_or_none() if each.identity == self._identity]
        others = [device for device in found if device not in self._twins]
        if len(others) == 1 and not _same_port(others[0], self._port):
            self._port = others[0]
        return self._port


def _ports_or_none() -> list[Port]:
    try:
        return usb_ports()
    except UserError:
        return []


def _same_port(one: str, other: str) -> bool:
    """It may be named by a link, or on Windows in small letters."""
    return one.upper() == other.upper() or (Path(one).is_absolute() and Path(one) == Path(other).resolve())


def lsl_streams(network: bool = False, wait: float = 1.5) -> list[Listing]:
    search = StreamSearch(liblsl.load(network))
    try:
        time.sleep(wait)
        return search.listings()
    finally:
        search.close()
