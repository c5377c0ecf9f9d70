"""Every call that only one system understands. Each system's module is imported only there."""

import sys

from bci_app.output.system.base import Keys

__all__ = ["Keys", "open_keys"]


def open_keys() -> Keys:
    if sys.platform == "win32":
        from bci_app.output.system.windows import WindowsKeys as SystemKeys
    elif sys.platform == "darwin":
        from bci_app.output.system.macos import MacKeys as SystemKeys
    else:
        from bci_app.output.system.x11_keys import X11Keys as SystemKeys
    return SystemKeys()
