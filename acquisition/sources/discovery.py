"""What there is to connect to."""

import time
from dataclasses import dataclass

from acquisition.errors import UserError
from acquisition.sources.lsl import liblsl
from acquisition.sources.lsl.search import Listing, StreamSearch

FTDI = 0x0403  # the maker of the Cyton dongle's USB chip


@dataclass(frozen=True)
class Port:
    device: str
    description: str
    ftdi: bool


def usb_ports() -> list[Port]:
    from serial.tools.list_ports import comports

    try:
        ports = sorted(comports())
    except (OSError, ValueError) as error:
        raise UserError(
            f"The serial ports can't be listed ({error}). Name the dongle's port with --port or in the settings."
        ) from error
    return [Port(port.device, port.description, port.vid == FTDI) for port in ports if port.vid]


def lsl_streams(network: bool = False, wait: float = 1.5) -> list[Listing]:
    search = StreamSearch(liblsl.load(network))
    try:
        time.sleep(wait)
        return search.listings()
    finally:
        search.close()
