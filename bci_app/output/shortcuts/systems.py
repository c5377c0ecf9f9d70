"""Picks this system's module."""

import sys

from bci_app.output.shortcuts import linux, macos, windows
from bci_app.output.shortcuts.base import System


def this_system() -> System:
    systems: dict[str, System] = {"win32": windows, "darwin": macos}
    return systems.get(sys.platform, linux)
