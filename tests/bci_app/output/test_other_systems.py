"""What is asked of Windows and macOS, with stand-ins for their libraries."""

import ctypes
import os
import runpy
import sys
import time
from contextlib import closing, nullcontext
from types import SimpleNamespace
from unittest.mock import MagicMock, Mock

import pytest
from PyQt6.QtCore import Qt, QVersionNumber

import bci_app.output.system
from acquisition.errors import UserError
from bci_app.config.settings import load_settings
from bci_app.output import permission, pointer
from bci_app.output.chords import Chord, parse_chord
from bci_app.output.own_escapes import OWN_ESCAPES
from bci_app.output.system import Box, Stacking, windows, windows_guards
from bci_app.runtime.background import Background
from bci_app.ui.application import application
from bci_app.ui.presenting.cover_policy import covered_share
from bci_app.ui.presenting.placement import Placement
from bci_app.ui.windows import Windows
from stimulus.qt import speaker


@pytest.fixture
def win32(monkeypatch):
    library = Mock()
    library.SendInput.side_effect = lambda count, *_: count
    library.MapVirtualKeyW.return_value = 0
    library.GetForegroundWindow.return_value = None
    monkeypatch.setattr(windows_guards, "library", lambda name: library)
    return library


@pytest.fixture
def macos(monkeypatch):
    for name in ("Quartz", "objc", "pynput"):
        monkeypatch.setitem(sys.modules, name, MagicMock())
    module = SimpleNamespace(**runpy.run_path(f"{bci_app.output.system.__path__[0]}/macos.py"))
    monkeypatch.setitem(sys.modules, "bci_app.output.system.macos", module)
    return module


def test_windows_gets_characters_as_unicode_and_a_chord_in_one_call(win32):
    keys = windows.WindowsKeys()
    keys.write("ñ")
    keys.press(Chord("left", ("ctrl",)))
    sent = [
        [(i.stroke.key, i.stroke.scan, i.stroke.flags) for i in c.args[1]] for c in win32.SendInput.mock_calls
    ]
    assert sent == [[(0, 0xF1, 4), (0, 0xF1, 6)], [(0x11, 0, 0), (0x25, 0, 1), (0x25, 0, 3), (0x11, 0, 2)]]
    assert win32.SendInput.call_args.args[2] == {8: 40, 4: 28}[ctypes.sizeof(ctypes.c_void_p)]
    win32.SendInput.side_effect = lambda *_: 0
    with pytest.raises(UserError, match="refused"):
        keys.write("a")


def test_windows_counts_only_what_really_hides_the_window(win32):
    ours, dialog, invisible, cloaked, tint, own = range(1, 7)

    def attribute(handle, which, answer, size):
        answer[:] = [handle.value == cloaked] if which == 14 else [handle.value, 0, 100, 50]
        return 0

    def process(handle, answer):
        answer[0] = os.getpid() + (handle.value != own)

    win32.GetWindow.side_effect = lambda handle, _: handle.value + 1 if handle.value < own else None
    win32.IsWindowVisible.side_effect = lambda handle: handle.value != invisible
    win32.IsIconic.return_value = False
    win32.GetWindowLongW.side_effect = lambda handle, _: 0x80020 if handle.value == tint else 0x80000
    win32.DwmGetWindowAttribute.side_effect = attribute
    win32.GetWindowThreadProcessId.side_effect = process
    assert windows.WindowsDesktop().stacking(ours) == Stacking(Box(ours, 0, 99, 50), [Box(dialog, 0, 98, 50)])


def test_windows_is_asked_for_esc_the_top_and_the_display(win32):
    desktop = windows.WindowsDesktop()
    win32.GetAsyncKeyState.side_effect = [1, -32768]  # the low bit tells of a press long ago
    assert [desktop.escape_pressed(), desktop.escape_pressed()] == [False, True]
    desktop.bring_forward(7)
    _, after, *_, flags = win32.SetWindowPos.call_args.args
    assert after.value == ctypes.c_void_p(-1).value
    assert flags & 0x10, "it must not take the focus"
    desktop.keep_awake()
    win32.SetThreadExecutionState.assert_called_once_with(3)


def test_the_start_menu_and_the_secure_desktop_hide_any_window_and_esc_closes_the_first(win32):
    def attribute(handle, which, answer, size):
        answer[:] = [0, 0, 10 * handle.value, 50]

    win32.GetWindow.return_value = None
    win32.DwmGetWindowAttribute.side_effect = attribute
    win32.GetForegroundWindow.return_value = 2
    win32.OpenProcess.return_value = None
    desktop = windows.WindowsDesktop()
    desktop.bring_forward(7)
    assert (desktop.stacking(7).system, win32.SendInput.called) == ((), False)

    win32.GetClassNameW.side_effect = lambda _, name, size: setattr(
        name, "value", "Windows.UI.Core.CoreWindow"
    )
    assert desktop.stacking(7).system == (Box(0, 0, 20, 50),)
    before = time.monotonic()
    desktop.bring_forward(7)
    assert win32.SendInput.call_args.args[1][0].stroke.key == 0x1B
    assert OWN_ESCAPES.since(before), "it must not pass for the carer's"

    win32.GetCursorPos.return_value = 0
    assert covered_share(desktop.stacking(7)) == 1


@pytest.mark.parametrize(
    ("theirs", "ours", "shut_out"), [(1, 0, True), (None, 0, True), (1, 1, False), (0, 0, False)]
)
def test_keys_for_an_administrators_window_are_refused_and_not_lost_in_silence(win32, theirs, ours, shut_out):
    win32.GetForegroundWindow.return_value = win32.OpenProcess.return_value = (
        win32.GetCurrentProcess.return_value
    ) = 5
    win32.OpenProcessToken.side_effect = [theirs is not None, True]
    answers = [each for each in (theirs, ours) if each is not None]
    win32.GetTokenInformation.side_effect = lambda _, kind, answer, *rest: answer.__setitem__(
        0, answers.pop(0)
    )
    with pytest.raises(UserError, match="administrator") if shut_out else nullcontext():
        windows.WindowsKeys().write("a")
    assert win32.SendInput.called != shut_out


def test_on_the_secure_desktop_the_pointer_is_not_in_the_carers_corner(monkeypatch):
    application()
    for name, value in {"subprocess": Mock(), "require_control": Mock(), "DOUBT": 0}.items():
        monkeypatch.setattr(pointer, name, value)
    mouse = pointer.SystemPointer()
    mouse.move_to((50, 50))
    mouse.move_to((60, 60))
    monkeypatch.setattr(pointer, "_cursor", lambda: (0, 0))
    monkeypatch.setattr(pointer, "screen_locked", lambda: True)
    assert not any(mouse.moved_by_hand() for _ in range(3))
    mouse.act("<click>")
    assert not pointer.subprocess.Popen().stdin.write.called
    monkeypatch.setattr(pointer, "screen_locked", lambda: False)
    assert any(mouse.moved_by_hand() for _ in range(3))


def test_macos_is_asked_for_its_permissions_and_the_missing_ones_are_named(macos, monkeypatch):
    monkeypatch.setattr(permission, "sys", Mock(platform="darwin"))
    monkeypatch.setattr(bci_app.output.system, "macos", macos, raising=False)
    quartz = macos.Quartz
    quartz.CGPreflightScreenCaptureAccess.return_value = False
    permission.require_control()
    assert quartz.CGRequestPostEventAccess.called and quartz.CGRequestScreenCaptureAccess.called
    assert ["Screen Recording" in each for each in permission.limits()] == [True]
    quartz.CGPreflightPostEventAccess.return_value = False
    with pytest.raises(UserError, match="Accessibility"):
        permission.require_control()


def test_a_training_process_that_died_on_windows_is_explained():
    training = Background.__new__(Background)
    training._result, training._pipe = None, Mock(poll=Mock(side_effect=BrokenPipeError))
    with pytest.raises(UserError, match="stopped unexpectedly"):
        training.poll()


@pytest.mark.parametrize(
    ("platform", "qt", "seconds"),
    [("win32", (6, 9, 0), 0.8), ("win32", (6, 9, 1), 1), ("linux", (6, 8, 0), 1)],
)
def test_sound_that_is_still_in_the_buffer_has_not_been_played(monkeypatch, platform, qt, seconds):
    monkeypatch.setattr(speaker, "sys", Mock(platform=platform))
    monkeypatch.setattr(speaker, "QLibraryInfo", Mock(version=lambda: QVersionNumber(*qt)))
    sink = Mock(processedUSecs=lambda: 1_000_000, bufferSize=lambda: 48_000, bytesFree=lambda: 9_600)
    sink.format().durationForBytes = lambda count: 1e6 * count / (4 * 48_000)
    assert speaker.played(sink) == pytest.approx(seconds)


def test_the_windows_ask_for_a_close_button_and_to_stay_visible_without_the_focus():
    settings = load_settings(flags={"output": {"type": True}})
    with closing(Windows(settings)) as display:
        frame = Qt.WindowType.WindowTitleHint | Qt.WindowType.WindowSystemMenuHint
        assert frame | Qt.WindowType.WindowCloseButtonHint in display.presenter.window.flags()
        display._window.move(Placement("overlay"))
        assert display.presenter.window.property("_q_macAlwaysShowToolWindow")
    assert os.environ["QT_MAC_SET_RAISE_PROCESS"] == "0"


def test_macos_is_told_of_a_drag(macos, monkeypatch):
    application()
    monkeypatch.setattr(pointer, "sys", Mock(platform="darwin"))
    monkeypatch.setattr(pointer, "subprocess", Mock())
    monkeypatch.setattr(pointer, "require_control", lambda: None)
    mouse = pointer.SystemPointer()
    for place, action in enumerate(["<click>", "<drag>", "<drop>"]):
        mouse.act(action)
        mouse.move_to((place, 5))
    quartz = macos.Quartz
    quartz.CGEventCreateMouseEvent.assert_called_once_with(
        None, quartz.kCGEventLeftMouseDragged, (1, 5), quartz.kCGMouseButtonLeft
    )


def test_macos_is_asked_for_esc_without_a_listener_and_only_with_permission(macos):
    desktop = macos.MacDesktop()
    macos.Quartz.CGPreflightListenEventAccess.return_value = False
    assert not desktop.hears_escape()
    assert desktop.escape_pressed()
    assert macos.Quartz.CGEventSourceKeyState.call_args.args[1] == 53
    assert not macos.Quartz.CGEventTapCreate.called


def test_macos_does_not_count_the_dock_or_our_own_windows(macos):
    def window(x, layer=0, process=0, alpha=1):
        bounds = {"X": x, "Y": 0, "Width": 9, "Height": 9}
        return {
            "kCGWindowBounds": bounds,
            "kCGWindowLayer": layer,
            "kCGWindowOwnerPID": process,
            "kCGWindowAlpha": alpha,
        }

    above = [window(1, layer=20), window(2, process=os.getpid()), window(3, alpha=0), window(4)]
    macos.Quartz.CGWindowListCopyWindowInfo.side_effect = [[window(0)], above]
    assert macos.MacDesktop().stacking(7) == Stacking(Box(0, 0, 9, 9), [Box(4, 0, 9, 9)])


@pytest.mark.parametrize(("platform", "modifier"), [("darwin", "cmd"), ("win32", "ctrl")])
def test_primary_is_the_systems_own_modifier(monkeypatch, platform, modifier):
    monkeypatch.setattr("bci_app.output.chords.sys", Mock(platform=platform))
    assert parse_chord("primary+c") == Chord("c", (modifier,))
