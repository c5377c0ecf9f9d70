"""Real applications on a desktop of their own, with its own X server, bus and home folder."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, TypeVar

from jeepney import DBusAddress, DBusErrorResponse, new_method_call
from jeepney.io.blocking import DBusConnection, open_dbus_connection
from jeepney.wrappers import unwrap_msg

from bci_app.output.controls.bus import ACCESSIBLE, COMPONENT, DESKTOP, LAUNCHER, PROPERTIES, Node
from bci_app.output.controls.roles import State
from stimulus.ring import Area, Point

ROOT = Path(__file__).resolve().parents[2]
PAGE = Path(__file__).with_name("library.html")
PATIENCE = 40.0  # seconds
NOT_INHERITED = ("XDG_", "DBUS_", "AT_SPI_", "WAYLAND_", "NO_AT_BRIDGE", "GTK_", "GDK_", "QT_")
MOUSEPAD_SETTINGS = """
[org/xfce/mousepad/preferences/window]
toolbar-visible=true
[org/xfce/mousepad/preferences/file]
session-restore='never'
"""
CHROMIUM = (
    *("chromium", "--disable-gpu", "--no-first-run", "--password-store=basic"),
    *("--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"),
    # It looks up no host, and shows no bar that warns of these flags.
    *("--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", "--test-type"),
)

Found = TypeVar("Found")


def eventually(attempt: Callable[[], Found | None]) -> Found:
    deadline = time.monotonic() + PATIENCE
    while not (found := attempt()):
        if time.monotonic() > deadline:
            raise TimeoutError("The desktop never came to the expected state.")
        time.sleep(0.05)
    return found


def middle(area: Area) -> Point:
    left, top, right, bottom = area
    return (left + right) / 2, (top + bottom) / 2


class Applications(ExitStack):
    """Areas are in scaled pixels, like the pointer's."""

    def __init__(self, scale: int = 1) -> None:
        super().__init__()
        self.scale = scale
        try:
            self._set_up()
        except BaseException:
            self.close()
            raise

    def _set_up(self) -> None:
        self.home = Path(self.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        settings = self.home / ".config/glib-2.0/settings/keyfile"
        settings.parent.mkdir(parents=True)
        settings.write_text(MOUSEPAD_SETTINGS)
        self.environment = {
            key: value for key, value in os.environ.items() if not key.startswith(NOT_INHERITED)
        }
        self.environment |= {"HOME": str(self.home), "XDG_RUNTIME_DIR": str(self.home), "LC_ALL": "C.UTF-8"}
        self.environment |= {"GSETTINGS_BACKEND": "keyfile", "ACCESSIBILITY_ENABLED": "1"}
        self.environment |= {"QT_QPA_PLATFORM": "xcb", "QT_SCALE_FACTOR": str(self.scale)}
        self.environment["GDK_SCALE"] = str(self.scale)
        server = ("Xvfb", "-displayfd", "1", "-screen", "0", "1920x1080x24", "-nolisten", "tcp", "-noreset")
        self.environment["DISPLAY"] = ":" + _line_from(self.start(*server))
        session = self.start("dbus-daemon", "--session", "--print-address", f"--address=unix:dir={self.home}")
        self.environment["DBUS_SESSION_BUS_ADDRESS"] = _line_from(session)
        self.start("openbox")
        eventually(lambda: self.do("get_desktop"))
        with open_dbus_connection(self.environment["DBUS_SESSION_BUS_ADDRESS"], auth_timeout=PATIENCE) as bus:
            address = _call(bus, LAUNCHER, "org.a11y.Bus", "GetAddress")
        self._bus = self.enter_context(open_dbus_connection(address, auth_timeout=PATIENCE))

    def start(self, *command: str) -> subprocess.Popen[str]:
        process = subprocess.Popen(
            command,
            env=self.environment,
            cwd=ROOT,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
            start_new_session=True,
        )
        self.enter_context(process)
        self.callback(self.end, process)
        return process

    def end(self, process: subprocess.Popen[str]) -> None:
        """With all that it has started, even if it is stopped."""
        if process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGTERM)
                os.killpg(process.pid, signal.SIGCONT)
            process.wait()

    def mousepad(self, name: str, *place: int) -> subprocess.Popen[str]:
        """With a file of this name, and its window's left, top, width and height."""
        path = self.home / name
        path.write_text("Dear Ann,\n\nThank you for the books.\n")
        process = self.start("mousepad", "--disable-server", str(path))
        window = eventually(lambda: self.window(f"{name} - Mousepad"))
        left, top, width, height = (self.scale * number for number in place)
        self.do("windowmove", window, left, top, "windowsize", "--sync", window, width, height)
        return process

    def chromium(self, page: Path = PAGE) -> subprocess.Popen[str]:
        command = [*CHROMIUM, "--start-maximized", f"--user-data-dir={self.home / 'chromium'}"]
        if os.geteuid() == 0:
            command.append("--no-sandbox")
        return self.start(*command, page.as_uri())

    def do(self, *words: object) -> str:
        command = ["xdotool", *map(str, words)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True).stdout.strip()

    def window(self, title: str) -> str:
        """The number of a visible window with this in its title, or nothing."""
        return self.do("search", "--onlyvisible", "--limit", 1, "--name", title)

    def named(self, *wanted: tuple[str, str]) -> list[Area]:
        """The first thing on show for each role and name. This owes nothing to the product's choice of controls."""

        def look() -> list[Area] | None:
            found: dict[tuple[str, str], Area] = {}
            with suppress(DBusErrorResponse):
                for node in self._descendants(DESKTOP):
                    role = _call(self._bus, node, ACCESSIBLE, "GetRoleName")
                    if any(role == kind for kind, _ in wanted):
                        _, name = _call(self._bus, node, PROPERTIES, "Get", "ss", ACCESSIBLE, "Name")
                        label = role, name.strip()
                        if label in wanted and label not in found and (area := self._shown_at(node)):
                            found[label] = area
                    if found.keys() == set(wanted):
                        return [found[label] for label in wanted]
            return None

        return eventually(look)

    def _descendants(self, node: Node) -> Iterator[Node]:
        for child in _call(self._bus, node, ACCESSIBLE, "GetChildren"):
            yield child
            yield from self._descendants(child)

    def _shown_at(self, node: Node) -> Area | None:
        if State.SHOWING not in State(_call(self._bus, node, ACCESSIBLE, "GetState")[0]):
            return None
        left, top, width, height = _call(self._bus, node, COMPONENT, "GetExtents", "u", 0)
        return left, top, left + width - 1, top + height - 1


class RemotePointer:
    """A `SystemPointer` on that desktop. Qt serves one display only, so it is in another process."""

    def __init__(self, applications: Applications) -> None:
        self.process = applications.start(sys.executable, "-m", "benchmarks.people.pointing")
        self.seconds = 0.0

    def controls(self) -> list[Area]:
        """Afterwards, `seconds` is how long they were awaited."""
        found, self.seconds = self.order("look")
        return [(left, top, right, bottom) for left, top, right, bottom in found]

    def click(self, area: Area, item: str = "<click>") -> None:
        self.order("act", middle(area), item)

    def order(self, *words: object) -> Any:
        print(json.dumps(words), file=self.process.stdin, flush=True)
        return json.loads(_line_from(self.process))


def _line_from(process: subprocess.Popen[str]) -> str:
    assert process.stdout
    return process.stdout.readline().strip()


def _call(
    bus: DBusConnection, node: Node, interface: str, method: str, signature: str = "", *values: Any
) -> Any:
    message = new_method_call(DBusAddress(node[1], node[0], interface), method, signature or None, values)
    return unwrap_msg(bus.send_and_get_reply(message, timeout=PATIENCE))[0]
