"""What `bci doctor` looks at. It imports no Qt, which may be the very thing that is broken."""

import os
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing
from importlib import metadata
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.storage import patiently, write_atomically
from acquisition.shell import NO_WINDOW
from acquisition.sources.discovery import Port, usb_ports
from acquisition.sources.lsl import liblsl
from bci_app.config.profiles import data_folder
from bci_app.output.chimes import Chimes
from bci_app.output.permission import control_obstacle
from bci_app.ui import platform as display
from bci_app.ui.desktop_diagnosis import Finding, desktop_findings

PACKAGES = ("bci-app", "numpy", "scipy", "PyQt6", "pylsl", "brainflow")
USB_SERIAL = Path("/sys/bus/usb-serial/devices")
PROBE_SECONDS = 20.0
BLUETOOTH = re.compile(r"bluez|bluetooth|hands-free|airpods|\w\w(-\w\w){5}:output", re.IGNORECASE)
SOUND_PROBE = """
from PyQt6.QtCore import QCoreApplication
from PyQt6.QtMultimedia import QMediaDevices
app = QCoreApplication([])
device = QMediaDevices.defaultAudioOutput()
print(device.description(), bytes(device.id()).decode(errors="replace"), sep="\\n")
"""


def diagnose() -> list[Finding]:
    obstacle = control_obstacle()
    return [
        _versions(),
        _lsl(),
        _qt(),
        *_ports(),
        _sound(),
        Finding("Pointer and keyboard", not obstacle, obstacle or "Can be controlled."),
        *desktop_findings(),
        _trigram(),
        _data_folder(),
    ]


def _versions() -> Finding:
    installed = {each.name.lower(): each.version for each in metadata.distributions()}
    versions = [f"{name} {installed.get(name.lower(), 'is missing')}" for name in PACKAGES]
    complete = all(name.lower() in installed for name in PACKAGES)
    return Finding("Versions", complete, ", ".join([f"Python {platform.python_version()}", *versions]))


def _lsl() -> Finding:
    try:
        major, minor = divmod(liblsl.load().library_version(), 100)
    except UserError as error:
        return Finding("liblsl", False, str(error))
    config = liblsl.own_config()
    return Finding(
        "liblsl", True, f"{major}.{minor}, {f'with {config}' if config else 'kept on this computer'}."
    )


def _qt() -> Finding:
    if missing := display.missing_packages(display.ANY_PLATFORM | display.X11):
        return Finding("Qt libraries", False, f"Some are missing. Run: {display.install_line(missing)}")
    shown = display.platform()
    return Finding(
        "Qt libraries", True, f"Present; {f'windows open on {shown}' if shown else 'there is no display'}."
    )


def _trigram() -> Finding:
    from bci_app.tasks.speller.language.ngrams import NGrams
    from bci_app.tasks.speller.language.trigram import model_path

    try:
        NGrams(model_path())
    except (ImportError, OSError, ValueError) as error:
        return Finding(
            "English prediction", False, f"Its model can't be loaded ({error}). Install bci-app again."
        )
    return Finding("English prediction", True, "Its model loads.")


def _data_folder() -> Finding:
    folder = data_folder().absolute()
    trial = folder / ".doctor"
    try:
        write_atomically(trial, b"")
        patiently(trial.unlink)
    except (UserError, OSError) as error:
        return Finding("Data folder", False, str(error))
    if any(part.startswith(("OneDrive", "Dropbox")) for part in folder.parts):
        advice = (
            "is copied to the cloud, which holds saves up and shares the person's text. Set BCI_APP_HOME."
        )
        return Finding("Data folder", False, f"{folder} {advice}")
    return Finding("Data folder", True, f"{folder} can be written.")


def _ports() -> list[Finding]:
    try:
        return list(serial_findings(usb_ports()))
    except UserError as error:
        return [Finding("Serial ports", False, str(error))]


def serial_findings(ports: list[Port], usb_serial: Path = USB_SERIAL) -> Iterator[Finding]:
    if not ports:
        yield Finding(
            "Serial ports", True, "No USB serial port, so no permission or FTDI latency timer to check."
        )
    for port in ports:
        allowed = sys.platform == "win32" or os.access(port.device, os.R_OK | os.W_OK)
        fix = "No permission. Run `sudo usermod -aG dialout $USER`, then log out and in again."
        yield Finding(f"Serial port {port.device}", allowed, "May be used." if allowed else fix)
        timer = usb_serial / Path(port.device).name / "latency_timer"
        if port.ftdi and timer.exists():
            delay = int(timer.read_text())
            fix = f" Samples will come in bursts. Run: echo 1 | sudo tee {timer}"
            yield Finding(
                "FTDI latency timer", delay <= 2, f"{delay} ms.{fix}" if delay > 2 else f"{delay} ms."
            )
        elif port.ftdi:
            yield Finding(
                "FTDI latency timer", True, "Can't be read here. Set it to 1 ms in the driver's settings."
            )


def _sound() -> Finding:
    if missing := display.missing_packages(display.SOUND):
        return Finding("Sound", False, f"Libraries are missing. Run: {display.install_line(missing)}")
    try:
        described = printed_by(SOUND_PROBE, PROBE_SECONDS)
    except subprocess.TimeoutExpired:
        return Finding("Sound", False, "The sound system does not answer. Restart it, or the computer.")
    device = described.partition("\n")[0].strip()
    if device:
        # A device may be listed and still not play.
        with closing(Chimes(0, 0)) as chimes:
            if problem := chimes.check():
                return Finding("Sound", False, problem)
    if BLUETOOTH.search(described):
        advice = (
            "It seems to be on Bluetooth, which delays tones, and may sleep through the bell. Use a cable."
        )
        return Finding("Sound", False, f"{device}. {advice}")
    return Finding("Sound", bool(device), device or "No sound device. Connect one for speech and tones.")


def printed_by(code: str, seconds: float) -> str:
    """It runs in another process, since a broken driver can hang or abort. Raises `subprocess.TimeoutExpired`."""
    # A pipe would be read until every program that the probe has started has ended too.
    with tempfile.TemporaryFile() as output:
        subprocess.run(
            # In UTF-8, since Windows' own code page may lack the letters of a device's name.
            [sys.executable, "-X", "utf8", "-c", code],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.DEVNULL,
            timeout=seconds,
            creationflags=NO_WINDOW,
        )
        output.seek(0)
        return output.read().decode(errors="replace").strip()
