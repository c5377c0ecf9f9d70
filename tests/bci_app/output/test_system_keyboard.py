"""Types into a real xterm, which obeys only keys that come as a keyboard's do."""

import subprocess
from contextlib import closing

import pytest
from Xlib import X
from Xlib.display import Display

from acquisition.errors import UserError
from bci_app.output.keyboard import SystemKeyboard
from tests.support.desktop import Desktop
from tests.support.listener import wait_until


@pytest.fixture
def desktop(x_display, tmp_path, monkeypatch):
    monkeypatch.setenv("DISPLAY", x_display["DISPLAY"])
    for name in ("WAYLAND_DISPLAY", "XDG_SESSION_TYPE"):
        monkeypatch.delenv(name, raising=False)
    with Desktop(x_display | {"LC_ALL": "C.UTF-8"}, tmp_path) as desktop:
        yield desktop


@pytest.fixture
def keyboard(desktop):
    with closing(SystemKeyboard()) as keyboard:
        yield keyboard


def strike(key):
    """As a hand would. xdotool switches the layout meanwhile."""
    with closing(Display()) as display:
        for direction in (X.KeyPress, X.KeyRelease):
            display.xtest_fake_input(direction, key)
        display.sync()


def terminal(desktop, path):
    """Gives a check of all that the terminal has received."""
    desktop.start("xterm", "-T", path.name, "-e", "sh", "-c", f"stty raw; cat > {path}")
    wait_until(path.exists)
    desktop.do("search", "--sync", "--onlyvisible", "--name", f"^{path.name}$", "windowactivate", "--sync")

    def received(expected):
        def text():
            return path.read_bytes().decode(errors="replace").replace("\x7f", "\b")

        wait_until(lambda: len(text()) >= len(expected), 15)
        assert text() == expected

    return received


@pytest.mark.parametrize("state", ["plain", "caps lock", "german", "second layout"])
def test_every_character_reaches_xterm(desktop, keyboard, tmp_path, state):
    layout = {"german": ["de"], "second layout": ["us,ru", "-option", "grp:sclk_toggle"]}.get(state, ["us"])
    subprocess.run(["setxkbmap", *layout], env=desktop.environment, check=True)
    received = terminal(desktop, tmp_path / "typed")
    if key := {"caps lock": 66, "second layout": 78}.get(state):
        strike(key)
    text = 'Lazy "Ñandú", 5 < 6 @ ñ? ¿ß€^ абвгдежзийклмнопрстуфхцчшщ'
    keyboard.send(0, text)
    keyboard.send(2, "Ok\n").result()
    strike(38)  # the carer's A finds the keyboard as it was
    received(f"{text}\b\bOk\r" + {"caps lock": "A", "second layout": "ф"}.get(state, "a"))


def test_named_keys_and_shortcuts(desktop, keyboard, tmp_path):
    received = terminal(desktop, tmp_path / "typed")
    for chord in ("tab", "shift+tab", "esc", "left", "page_down", "primary+c", "x"):
        keyboard.press(chord).result()
    received("\t\x1b[Z\x1b\x1b[D\x1b[6~\x03x")
    with pytest.raises(UserError, match="no key or shortcut"):
        keyboard.press("hyper+tab").result()


def test_the_focus_is_told_and_follows_alt_tab(desktop, keyboard, tmp_path):
    terminal(desktop, tmp_path / "first")
    first = keyboard.focus()
    terminal(desktop, tmp_path / "second")
    assert None is not first != keyboard.focus()
    keyboard.press("alt+tab").result()
    wait_until(lambda: keyboard.focus() == first, 15)
