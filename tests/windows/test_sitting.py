"""One whole sitting in real windows, from a first calibration to a crash and back, by EEG alone."""

import ctypes
import os
import subprocess
import time
from contextlib import ExitStack, closing, suppress

import psutil
import pytest
import win32con
import win32gui

from bci_app.output.system.windows import VIRTUAL_KEYS
from tests.support.listener import wait_until
from tests.support.runs import finish, spawn
from tests.support.wearer import Wearer

MORE = "<page:more>"


class Notepad:
    def __init__(self, stack):
        process = stack.enter_context(subprocess.Popen(["notepad"]))
        stack.callback(process.kill)
        self.window = wait_until(lambda: win32gui.FindWindow("Notepad", None))
        self._edit = wait_until(lambda: win32gui.FindWindowEx(self.window, 0, "Edit", None))
        wait_until(lambda: win32gui.IsWindowVisible(self.window))
        win32gui.MoveWindow(self.window, 40, 100, 500, 400, True)

    def text(self):
        letters = ctypes.create_unicode_buffer(100)
        ctypes.windll.user32.SendMessageW(self._edit, win32con.WM_GETTEXT, len(letters), letters)
        return letters.value

    def caret(self):
        return win32gui.SendMessage(self._edit, win32con.EM_GETSEL, 0, 0) & 0xFFFF

    def place(self, x, y):
        return win32gui.ClientToScreen(self._edit, (x, y))


def carer_presses_escape():
    for flags in (0, win32con.KEYEVENTF_KEYUP):
        ctypes.windll.user32.keybd_event(VIRTUAL_KEYS["esc"], 0, flags, 0)
        time.sleep(0.15)


def is_the_program(process):
    with suppress(psutil.Error):
        return "bci_app.cli" in process.cmdline()
    return False


def kill(processes):
    for each in processes:
        with suppress(psutil.Error):
            each.kill()


@pytest.mark.timeout(900)
def test_a_first_day_on_windows(new_ada, tmp_path):
    def family():
        with suppress(psutil.NoSuchProcess):
            return psutil.Process(kiosk.pid).children(recursive=True)
        return []

    new_ada.remember("mouse", pointer="grid", zoom_pause_s=0.5)
    new_ada.remember("output", voice_engine="mock")  # Wine's voices crash
    with ExitStack() as stack, closing(Wearer("headset", "keen")) as person:
        notepad = Notepad(stack)
        words = ("start", "--user=Ada", "--kiosk", "--resume", "--publish", "--json")
        kiosk = stack.enter_context(spawn(*words, env=os.environ | {"QT_QPA_PLATFORM": "windows"}))
        stack.callback(lambda: kill([*family(), kiosk]))

        wait_until(lambda: new_ada.models("speller"), 300)
        person.write("hi")

        person.select(MORE, "<elsewhere>")
        person.write("ok")
        wait_until(lambda: notepad.text().lower() == "ok")

        win32gui.SendMessage(notepad._edit, win32con.EM_SETSEL, 0, 0)
        person.select(MORE, "<mouse>")
        person.press(notepad.place(250, 150), "<click>")
        wait_until(lambda: notepad.caret() == len("ok"))

        person.select("<call>")
        wait_until(lambda: (tmp_path / "doorbell").exists())
        person.wake()

        recordings = set(new_ada.folder.rglob("*.xdf"))
        kill(list(filter(is_the_program, family())))
        wait_until(lambda: set(new_ada.folder.rglob("*.xdf")) - recordings, 120)
        person.write("t")

        wait_until(lambda: carer_presses_escape() or kiosk.poll() is not None)
        assert finish(kiosk)["restarts"] == 1
    assert (new_ada.folder / "text.txt").read_text("utf-8").lower().strip() == "hit"
