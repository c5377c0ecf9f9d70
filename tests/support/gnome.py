"""GNOME's compositor without a monitor, on a bus of its own, with Xwayland and the real portal."""

import contextlib
import os
import subprocess
import tempfile
import time
from pathlib import Path

from jeepney import DBusAddress, message_bus, new_method_call
from jeepney.io.blocking import open_dbus_connection
from jeepney.wrappers import unwrap_msg

from bci_app.output.system.x11_keys import keysym_of
from tests.support.listener import wait_until

# Nothing is started on demand, so that all that runs is ours to end.
BUS = """<busconfig><type>session</type><listen>unix:path={folder}/bus</listen>
<policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>
</busconfig>"""
MUTTER = "org.gnome.Mutter.RemoteDesktop"
PROGRAMS = ("mutter", "Xwayland", "pipewire", "/usr/libexec/xdg-desktop-portal-gnome")


class Gnome(contextlib.ExitStack):
    """`environment` is a program's there. The methods that press and click are the carer's hands."""

    def log_in(self):
        folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.environment = {
            k: v for k, v in os.environ.items() if k not in ("DISPLAY", "QT_QPA_PLATFORM")
        } | {
            "HOME": str(folder),
            "XDG_RUNTIME_DIR": str(folder),
            "XDG_CURRENT_DESKTOP": "GNOME",
            "XDG_SESSION_TYPE": "wayland",
            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={folder}/bus",
            "GSETTINGS_BACKEND": "memory",
            "GSK_RENDERER": "cairo",
            "GTK_A11Y": "none",
        }
        (folder / "bus.conf").write_text(BUS.format(folder=folder))
        self.start("dbus-daemon", "--config-file", folder / "bus.conf")
        wait_until((folder / "bus").exists)
        self.bus = self.enter_context(open_dbus_connection(self.environment["DBUS_SESSION_BUS_ADDRESS"]))
        self.start("pipewire")
        tell = f'echo "$WAYLAND_DISPLAY $DISPLAY $XAUTHORITY" > {folder}/told; exec tail --pid $PPID -f /dev/null'
        self.start(
            "mutter", "--wayland", "--headless", "--virtual-monitor", "1366x768", "--", "sh", "-c", tell
        )
        told = wait_until(lambda: (folder / "told").exists() and (folder / "told").read_text().split())
        self.environment |= dict(zip(("WAYLAND_DISPLAY", "DISPLAY", "XAUTHORITY"), told, strict=True))
        self._wait_for(MUTTER)
        (path,) = self._call(DBusAddress("/org/gnome/Mutter/RemoteDesktop", MUTTER, MUTTER), "CreateSession")
        self._hands = DBusAddress(path, MUTTER, f"{MUTTER}.Session")
        self._call(self._hands, "Start")
        self.move_to(600, 400)
        self.press("shift")

    def start(self, *command, **variables):
        process = self.enter_context(subprocess.Popen(command, env=self.environment | variables))
        self.callback(process.kill)
        return process

    def start_portal(self):
        self.start("/usr/libexec/xdg-permission-store")
        self._wait_for("org.freedesktop.impl.portal.PermissionStore")
        self.start("/usr/libexec/xdg-desktop-portal-gnome")
        self._wait_for("org.freedesktop.impl.portal.desktop.gnome")
        self.start("/usr/libexec/xdg-desktop-portal")
        self._wait_for("org.freedesktop.portal.Desktop")

    def consent(self):
        """In the dialog of Debian 12's GNOME: the switch for remote interaction, and then Share."""
        self.click(872, 456)
        time.sleep(0.5)
        self.click(895, 257)

    def press(self, *keys):
        for key in keys:
            for down in (True, False):
                self._call(self._hands, "NotifyKeyboardKeysym", "ub", keysym_of(key), down)
            time.sleep(0.1)

    def move_to(self, x, y):
        for step in ((-5000.0, -5000.0), (float(x), float(y))):
            self._call(self._hands, "NotifyPointerMotionRelative", "dd", *step)
            time.sleep(0.1)

    def click(self, x, y):
        self.move_to(x, y)
        for down in (True, False):
            self._call(self._hands, "NotifyPointerButton", "ib", 0x110, down)

    def _call(self, address, method, signature=None, *values):
        return unwrap_msg(
            self.bus.send_and_get_reply(new_method_call(address, method, signature, values), timeout=20)
        )

    def _wait_for(self, name):
        wait_until(lambda: self.bus.send_and_get_reply(message_bus.NameHasOwner(name)).body[0])
