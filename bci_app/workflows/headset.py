"""What can be told of a headset without opening it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from acquisition.errors import UserError
from acquisition.sources.discovery import usb_ports
from bci_app.config.devices import DeviceSettings, resolve


@dataclass(frozen=True)
class Presence:
    """`found` is None where only opening it would tell."""

    found: bool | None
    words: str


LOOKING = Presence(None, "Looking for it…")


def presence(device: DeviceSettings, streams: Mapping[str, str]) -> Presence:
    """`streams` are the sources that send EEG over LSL at this moment."""
    try:
        device = resolve(device)
        kind, _, name = device.source.partition(":")
        if kind.lower() == "sim":
            return Presence(True, "A simulated person takes the place of a headset.")
        if kind.lower() == "lsl":
            return _of_stream(name, streams)
        if device.serial or device.port:
            return _of_dongle(device.port)
    except UserError as error:
        return Presence(None, str(error))
    return Presence(None, "Switch it on before you press Start.")


def _of_stream(name: str, streams: Mapping[str, str]) -> Presence:
    if not streams:
        return Presence(False, "Not found. Switch the headset on, and start its own program.")
    if name and f"lsl:{name}" not in streams:
        return Presence(None, "Switch it on before you press Start.")
    return Presence(True, "It is sending a signal.")


def _of_dongle(port: str | None) -> Presence:
    ports = [each.device.upper() for each in usb_ports()]
    if port and (port.upper() in ports or Path(port).exists()):
        return Presence(True, "Its USB dongle is plugged in. Switch the headset on.")
    if port and ports:
        return Presence(None, "Switch it on before you press Start.")
    if ports:
        return Presence(True, "Its USB dongle is plugged in. Switch the headset on.")
    return Presence(False, "Not found. Plug in its USB dongle.")
