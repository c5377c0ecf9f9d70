"""Wayland's RemoteDesktop portal: with somebody's consent, it presses keys and moves the pointer."""

import secrets
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from typing import Any

from jeepney import DBusAddress, DBusErrorResponse, MatchRule, Properties, message_bus, new_method_call
from jeepney.io.blocking import open_dbus_connection
from jeepney.io.threading import DBusRouter, RouterClosed, open_dbus_router
from jeepney.wrappers import unwrap_msg

from acquisition.errors import UserError
from acquisition.files.storage import write_atomically
from bci_app.config.profiles import data_folder
from bci_app.output.system.base import Box

NAME = "org.freedesktop.portal.Desktop"
PATH = "/org/freedesktop/portal/desktop"
REMOTE = DBusAddress(PATH, NAME, "org.freedesktop.portal.RemoteDesktop")
CAST = DBusAddress(PATH, NAME, "org.freedesktop.portal.ScreenCast")
KEYBOARD_AND_POINTER = 3
MONITOR = 1
UNTIL_REVOKED = 2
REMEMBERS_FROM = 2  # the version
ANSWER = 5.0  # seconds for a call that asks nobody
# Seconds in which an earlier consent is taken up again: as a rule, and at most.
SILENT = 1.0
RESTORED = 3.0
# A missing address is a KeyError, and a bad one a ValueError or a RuntimeError.
BUS_ERRORS = (DBusErrorResponse, RouterClosed, OSError, KeyError, ValueError, RuntimeError)
NOT_ALLOWED = "The desktop has not allowed typing and pointing in other applications yet."


class _Refused(Exception):
    pass


def portal_version() -> int:
    """0 where the desktop has no such portal."""
    try:
        with closing(open_dbus_connection()) as bus:
            reply = bus.send_and_get_reply(Properties(REMOTE).get("version"), timeout=ANSWER)
        return int(unwrap_msg(reply)[0][1])
    except BUS_ERRORS:
        return 0


class Portal:
    """One session, for any thread. It ends with this process, and the desktop then lets go of what is held.

    While it is allowed, `monitor` is the one that was shared. Pointing needs that; its picture is never read.
    """

    def __init__(self, token_file: Path) -> None:
        self.monitor: Box | None = None
        self.session: str | None = None
        self._token_file = token_file
        self._stream = 0
        self._sender = ThreadPoolExecutor(1, "portal")
        self._asked_at = 0.0
        self._router: DBusRouter | None = None
        self._answered = threading.Event()
        self._answered.set()
        self._lock = threading.Lock()

    @property
    def pending(self) -> bool:
        return not self._answered.is_set()

    @property
    def in_dialog(self) -> bool:
        """Nothing tells of a dialog but that the answer takes its time."""
        return self.pending and time.monotonic() > self._asked_at + SILENT

    def ask(self) -> None:
        """It returns at once, and does nothing if consent is given or pending."""
        with self._lock:
            if not self.pending and not self.session:
                self._await_answer()
                threading.Thread(target=self._keep_session, name="portal", daemon=True).start()

    def wait(self, seconds: float | None = RESTORED) -> bool:
        """Whether consent is there by then."""
        self._answered.wait(seconds)
        return self.session is not None

    def key(self, keysym: int, down: bool) -> None:
        self._notify("NotifyKeyboardKeysym", "iu", keysym, int(down))

    def button(self, code: int, down: bool) -> None:
        self._notify("NotifyPointerButton", "iu", code, int(down))

    def scroll_down(self, notches: int) -> None:
        self._notify("NotifyPointerAxisDiscrete", "ui", 0, notches)

    def move_to(self, across: float, down: float) -> None:
        """As shares of the monitor."""
        if monitor := self.monitor:
            place = across * monitor.width, down * monitor.height
            self._notify("NotifyPointerMotionAbsolute", "udd", self._stream, *place)

    def flush(self) -> None:
        """Wait until the portal has taken all that was sent."""
        wait([self._sender.submit(lambda: None)], ANSWER)

    def _notify(self, method: str, signature: str, *values: object) -> None:
        """The portal takes calls in any order, so each waits for the one before, on a thread that delays no flash."""
        router = self._router
        session = self.session
        if not router or not session:
            raise UserError(NOT_ALLOWED)
        message = new_method_call(REMOTE, method, f"oa{{sv}}{signature}", (session, {}, *values))
        self._sender.submit(_call, router, message)

    def _keep_session(self) -> None:
        """The desktop ends a session when the screen locks. It is then asked for again."""
        try:
            with suppress(_Refused, *BUS_ERRORS), open_dbus_router() as router:
                self._router = router
                while True:
                    self._hold_session(router)
        finally:
            self.session = None
            self._answered.set()

    def _hold_session(self, router: DBusRouter) -> None:
        ending = MatchRule(type="signal", interface="org.freedesktop.portal.Session", member="Closed")
        _call(router, message_bus.AddMatch(ending))
        with router.filter(ending) as endings:
            self.session = self._start(router)
            self._answered.set()
            endings.get()
        self._await_answer()
        self.session = None

    def _await_answer(self) -> None:
        self._asked_at = time.monotonic()
        self._answered.clear()

    def _start(self, router: DBusRouter) -> str:
        session = _request(router, REMOTE, "CreateSession", session_handle_token=("s", _token()))[
            "session_handle"
        ]
        devices: dict[str, Any] = {"types": ("u", KEYBOARD_AND_POINTER), "persist_mode": ("u", UNTIL_REVOKED)}
        with suppress(OSError, ValueError):
            if token := self._token_file.read_text("ascii").strip():
                devices["restore_token"] = ("s", token)
            # It is good for one use, and one that the portal rejects must not be sent for ever.
            self._token_file.unlink()
        _request(router, REMOTE, "SelectDevices", "o", session, **devices)
        # Without PipeWire there is no monitor to share, and the keys still work.
        with suppress(DBusErrorResponse):
            _request(router, CAST, "SelectSources", "o", session, types=("u", MONITOR))
        given = _request(router, REMOTE, "Start", "os", session, "")
        if given.get("devices") != KEYBOARD_AND_POINTER:
            raise _Refused
        if "restore_token" in given:
            with suppress(UserError):
                write_atomically(self._token_file, given["restore_token"].encode())
        self.monitor = None
        if streams := given.get("streams"):
            self._stream, details = streams[0]
            place = {name: value for name, (_, value) in details.items()}
            self.monitor = Box(*place.get("position", (0, 0)), *place["size"])
        return str(session)


@cache
def portal() -> Portal:
    return Portal(data_folder() / "wayland-consent.txt")


def _token() -> str:
    return f"bci_{secrets.token_hex(8)}"


def _call(router: DBusRouter, message: Any) -> Any:
    return unwrap_msg(router.send_and_get_reply(message, timeout=ANSWER))


def _request(
    router: DBusRouter, interface: DBusAddress, method: str, signature: str = "", *values: str, **options: Any
) -> dict[str, Any]:
    """The portal answers by a signal, once any dialog has been answered."""
    token = _token()
    sender = router.unique_name.lstrip(":").replace(".", "_")
    answer = MatchRule(type="signal", member="Response", path=f"{PATH}/request/{sender}/{token}")
    _call(router, message_bus.AddMatch(answer))
    with router.filter(answer) as answers:
        body = (*values, options | {"handle_token": ("s", token)})
        _call(router, new_method_call(interface, method, f"{signature}a{{sv}}", body))
        refused, results = answers.get().body
    if refused:
        raise _Refused
    return {name: value for name, (_, value) in results.items()}
