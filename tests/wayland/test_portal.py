"""Restore tokens, which Debian 12's portal lacks, against a stand-in for a later one on a real D-Bus."""

import subprocess
import threading
from contextlib import suppress

import pytest
from jeepney import DBusAddress, HeaderFields, MessageType, message_bus, new_method_return, new_signal
from jeepney.io.threading import open_dbus_connection

from acquisition.errors import UserError
from bci_app.output.system.portal import NAME, PATH, Portal
from tests.support.gnome import BUS
from tests.support.listener import wait_until

pytestmark = pytest.mark.filterwarnings(
    "ignore::pytest.PytestUnhandledThreadExceptionWarning"
)  # as the bus ends
SESSION = f"{PATH}/session/one"


class LaterPortal:
    """A token is good once. Without one, `dialogs` gets the request, and it waits for an `answer`."""

    def __init__(self, connection):
        self.dialogs, self.keys = [], []
        self._connection, self._issued, self._offered = connection, 0, None
        connection.send(message_bus.RequestName(NAME))
        while connection.receive().header.message_type is not MessageType.method_return:
            pass
        threading.Thread(target=self._serve, daemon=True).start()

    def answer(self, request, devices=3):
        self._issued += 1
        self._respond(request, devices=("u", devices), restore_token=("s", f"token-{self._issued}"))

    def end_session(self):
        self._connection.send(
            new_signal(DBusAddress(SESSION, interface="org.freedesktop.portal.Session"), "Closed")
        )

    def _respond(self, request, **results):
        address = DBusAddress(request, interface="org.freedesktop.portal.Request")
        self._connection.send(new_signal(address, "Response", "ua{sv}", (0, results)))

    def _serve(self):
        with suppress(OSError):
            while True:
                call = self._connection.receive()
                if call.header.message_type is MessageType.method_call:
                    self._connection.send(new_method_return(call))
                    self._obey(call.header.fields[HeaderFields.member], call)

    def _obey(self, method, call):
        if method == "NotifyKeyboardKeysym":
            self.keys.append(call.body[2:])
            return
        options = {name: value for name, (_, value) in call.body[-1].items()}
        sender = call.header.fields[HeaderFields.sender][1:].replace(".", "_")
        request = f"{PATH}/request/{sender}/{options['handle_token']}"
        if method == "SelectDevices" and options["persist_mode"] == 2:
            self._offered = options.get("restore_token")
        if method != "Start":
            self._respond(request, session_handle=("s", SESSION))
        elif self._offered == f"token-{self._issued}":
            self.answer(request)
        else:
            self.dialogs.append(request)


@pytest.fixture
def desktop(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("bus")
    (folder / "conf").write_text(BUS.format(folder=folder))
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", f"unix:path={folder}/bus")
    with subprocess.Popen(["dbus-daemon", "--config-file", folder / "conf"]) as bus:
        wait_until((folder / "bus").exists)
        with open_dbus_connection() as connection:
            yield LaterPortal(connection)
            bus.kill()


def test_consent_outlasts_a_restart_and_a_locked_screen(desktop, tmp_path):
    first = Portal(tmp_path / "token")
    first.ask()
    wait_until(lambda: desktop.dialogs)
    assert first.pending
    with pytest.raises(UserError, match="not allowed"):
        first.key(97, down=True)
    desktop.answer(desktop.dialogs.pop())
    assert first.wait(20)

    desktop.end_session()
    wait_until(lambda: (tmp_path / "token").exists() and first.session and desktop._issued == 2)
    second = Portal(tmp_path / "token")
    second.ask()
    assert second.wait(20)
    second.key(97, down=True)
    assert wait_until(lambda: desktop.keys) == [(97, 1)]
    assert not desktop.dialogs


def test_sharing_only_the_screen_is_no_consent_and_is_not_kept(desktop, tmp_path):
    portal = Portal(tmp_path / "token")
    for _ in range(2):
        portal.ask()
        desktop.answer(wait_until(lambda: desktop.dialogs).pop(), devices=0)
        assert not portal.wait(20)
        assert not portal.pending
