"""A real speller on a desktop where other windows pop up and the screen saver is impatient."""

import json
import subprocess
import sys
import time
from contextlib import closing

import pytest
from Xlib import X
from Xlib.display import Display

from tests.support.desktop import Desktop
from tests.support.listener import wait_until


class Run:
    """The probe's task, as last seen."""

    def __init__(self, desktop, folder, mode, probe="stage_probe"):
        self._path, self._keys = folder / "run.json", folder / "keys"
        desktop.start(sys.executable, "-m", f"tests.support.{probe}", mode, str(folder))
        wait_until(lambda: self._path.exists() and self["flashes"])

    def __getitem__(self, key):
        return json.loads(self._path.read_text())[key]

    def goes_on(self, flashes=6):
        wanted = self["flashes"] + flashes
        wait_until(lambda: self["flashes"] >= wanted or self["ended"])
        return not self["ended"]

    def press(self, chord):
        self._keys.with_suffix(".new").write_text(chord)
        self._keys.with_suffix(".new").replace(self._keys)
        wait_until(lambda: not self._keys.exists())

    def show(self, **scene):
        self.press(json.dumps(scene))
        assert self.goes_on(2)


@pytest.fixture
def desktop(x_display, tmp_path):
    with Desktop({k: v for k, v in x_display.items() if k != "XDG_SESSION_TYPE"}, tmp_path) as desktop:
        yield desktop


@pytest.fixture
def server(desktop):
    with closing(Display(desktop.environment["DISPLAY"])) as display:
        yield display


def pop_up(desktop, geometry):
    desktop.start("xterm", "-T", geometry, "-geometry", geometry)
    window = desktop.do("search", "--sync", "--onlyvisible", "--name", geometry.split("+")[0]).strip()
    desktop.do("windowactivate", "--sync", window)
    return window


def menu(server, *place):
    """A window that is beyond the window manager's reach."""
    window = server.screen().root.create_window(*place, 0, X.CopyFromParent, override_redirect=True)
    window.map()
    server.sync()
    return window


@pytest.mark.parametrize("mode", ["full", "beside", "overlay"])
def test_the_carers_esc_stops_it_from_any_window_and_our_own_never(desktop, server, tmp_path, mode):
    run = Run(desktop, tmp_path, mode)
    for popped_up in (False, True):
        if popped_up:
            pop_up(desktop, "4x1+0+0")
        run.press("esc")
        assert run.goes_on()
    assert "Esc stops." in run["hint"]
    menu(server, 0, 0, 5, 5).grab_keyboard(False, X.GrabModeAsync, X.GrabModeAsync, X.CurrentTime)
    desktop.do("key", "Escape")
    wait_until(lambda: run["ended"], 15)


def test_where_esc_cannot_be_heard_the_screen_says_what_works(desktop, tmp_path):
    desktop.environment["XDG_SESSION_TYPE"] = "wayland"
    run = Run(desktop, tmp_path, "full")
    wait_until(lambda: "Esc stops." in run["hint"], 15)
    pop_up(desktop, "4x1+0+0")
    wait_until(lambda: "click here and press Esc" in run["hint"], 15)
    desktop.do("mousemove", 700, 400, "click", 1)
    wait_until(lambda: "Esc stops." in run["hint"], 15)
    desktop.do("key", "Escape")
    wait_until(lambda: run["ended"], 15)


@pytest.mark.parametrize("mode", ["full", "beside"])
def test_it_pauses_while_hidden_and_comes_back_by_itself(desktop, server, tmp_path, mode):
    run = Run(desktop, tmp_path, mode)
    cover = menu(server, 700, 100, 600, 500)
    wait_until(lambda: "Paused" in run["alert"], 15)
    flashes = run["flashes"]
    time.sleep(0.6)
    assert run["flashes"] == flashes
    cover.destroy()
    server.sync()
    assert run.goes_on(1)

    other = pop_up(desktop, "90x30+700+150")
    if mode == "full":
        wait_until(lambda: "Paused" in run["alert"], 15)
        assert run.goes_on(1)
    assert desktop.do("getactivewindow").strip() == other

    desktop.do("windowminimize", run["window"])
    wait_until(lambda: "Paused" in run["alert"], 15)
    assert run.goes_on(1)
    if mode == "beside":
        assert desktop.do("getactivewindow").strip() == other


def test_the_operator_view_and_small_overlaps_do_not_pause_it(desktop, server, tmp_path):
    run = Run(desktop, tmp_path, "operator")
    view = desktop.do("search", "--sync", "--onlyvisible", "--name", "bci-app probe view").strip()
    desktop.do("windowmove", view, 50, 50, "windowraise", view)
    menu(server, 300, 300, 60, 20)
    assert run.goes_on(12)
    assert not run["ever paused"]


def test_the_screen_stays_on_until_the_task_ends(desktop, server, tmp_path):
    def blank():
        return server.screen().root.screensaver_query_info().state == 1

    run = Run(desktop, tmp_path, "full")
    subprocess.run(["xset", "s", "3"], env=desktop.environment, check=True)
    end = time.monotonic() + 5
    wait_until(lambda: blank() or time.monotonic() > end)
    assert not blank()
    desktop.do("key", "Escape")
    wait_until(lambda: run["ended"])
    wait_until(blank, 15)


@pytest.mark.parametrize("mode", ["full", "operator"])
def test_the_window_follows_the_scene_and_leaves_the_focus_alone(desktop, server, tmp_path, mode):
    def focus():
        return int(desktop.do("getwindowfocus"))

    other = int(pop_up(desktop, "40x10+0+0"))
    run = Run(desktop, tmp_path, mode, "place_probe")
    assert focus() == run["window"]
    run.show(type="x\n")
    assert run["acknowledged"] == 0
    run.show(kind="rest")
    assert (run["size"] == [1366, 768]) == (mode == "full")
    run.show(kind="rest", notice="Please come")
    assert (run["size"], run["pointer"]) == ([1366, 768], "ArrowCursor")
    wait_until(lambda: desktop.do("key", "a") or run["acknowledged"], 15)

    run.show(place="beside")
    assert (focus(), run["size"][0] < 700) == (other, True)
    run.show(place="overlay", kind="ring")
    assert (focus(), run["size"]) == (other, [388, 388])
    run.show(place="overlay", kind="rest", notice="Please come")
    before = run["acknowledged"]
    desktop.do("mousemove", 50, 80, "click", 1)
    wait_until(lambda: run["acknowledged"] > before, 15)
    assert (focus(), run["size"]) == (other, [1366, 768])

    menu(server, 700, 100, 600, 500)
    wait_until(lambda: "in the way" in run["alert"], 15)
    run.show(place="overlay", kind="ring")
    assert (run["measured"], run["misplaced"]) == (1, 0)
    desktop.do("key", "Escape")
    wait_until(lambda: run["ended"], 15)
