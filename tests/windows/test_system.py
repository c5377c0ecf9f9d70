"""Windows' real libraries, where other tests have stand-ins."""

import ctypes
import subprocess
import threading
from pathlib import Path

import pytest

from acquisition.errors import UserError
from acquisition.files import storage
from bci_app.config import people
from bci_app.config.profiles import Profile
from bci_app.config.settings import SwitchSettings
from bci_app.output import permission
from bci_app.output.shortcuts import windows
from bci_app.output.shortcuts.entries import add_shortcut, remove_shortcut, starts_at_login
from bci_app.ui import switch

ROOT = Path(__file__).resolve().parents[2]


def test_a_save_waits_for_a_scanner_that_has_the_file_open(tmp_path):
    path = tmp_path / "text.txt"
    path.write_text("old")
    with path.open() as scanner:
        threading.Timer(1.0, scanner.close).start()
        storage.write_atomically(path, b"new")
    assert path.read_text() == "new"


def test_a_file_that_stays_open_is_kept_and_the_cause_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "RETRY_AFTER", (0.01,))
    path = tmp_path / "text.txt"
    path.write_text("old")
    with path.open(), pytest.raises(UserError, match="has it open"):
        storage.write_atomically(path, b"new")
    assert [each.read_text() for each in tmp_path.glob("*text*")] == ["old"]


def test_erasing_a_person_waits_for_a_scanner():
    path = Profile("José").make_private() / "text.txt"
    path.write_text("mine")
    with path.open() as scanner:
        threading.Timer(1.0, scanner.close).start()
        people.erase(Profile("José"))
    assert not path.parent.exists()


def test_a_real_link_keeps_a_name_that_is_not_ascii(tmp_path, monkeypatch):
    monkeypatch.setattr(windows, "places", lambda at_login: [tmp_path / f"{at_login}.lnk"])
    made = add_shortcut(["start", "--user=Zoë Ωmega"], at_login=True)
    assert starts_at_login("--user=Zoë Ωmega")
    assert remove_shortcut(at_login=True) == (made, [])


def test_an_ordinary_desktop_shuts_nothing_out():
    assert (permission.screen_locked(), permission.obstruction(), permission.limits()) == (False, None, [])


def test_without_python_the_installer_says_where_to_get_it():
    command = ["cmd", "/c", f"set PATH=&& {ROOT / 'install.bat'}"]
    done = subprocess.run(command, input="\n", capture_output=True, text=True)
    assert (done.returncode, "python.org/downloads" in done.stdout) == (1, True)


@pytest.mark.parametrize(("name", "native"), [("key F8", "windows 119"), ("button middle", "")])
def test_a_held_switch_is_heard_whichever_window_has_the_focus(name, native, monkeypatch):
    def send(down):
        if native:
            ctypes.windll.user32.keybd_event(119, 0, 0 if down else 2, 0)
        else:
            ctypes.windll.user32.mouse_event(0x20 if down else 0x40, 0, 0, 0, 0)

    monkeypatch.setattr(switch.QGuiApplication, "platformName", lambda: "windows")
    held = threading.Event()
    with switch.listening(SwitchSettings(input=name, native=native, hold_s=0.5), held.set):
        assert not held.wait(1)
        send(True)
        try:
            assert held.wait(20)
        finally:
            send(False)
