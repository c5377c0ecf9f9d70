"""xrandr changes the screens of a real X server under the person's window."""

import json
import math
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.desktop import Desktop
from tests.support.listener import wait_until
from tests.support.monitors import DRIVER, Monitors

CALL = {"kind": "rest", "notice": "Calling"}
RIGHT = ("--pos", "1920x0")
FIRST = (0, 0, 1920, 1080)
SECOND = (1920, 0, 3200, 720)


@pytest.fixture
def monitors(tmp_path):
    if not Path(DRIVER).exists() or not shutil.which("xsettingsd"):
        pytest.skip("needs xserver-xorg-video-dummy and xsettingsd")
    with Monitors(tmp_path) as monitors:
        yield monitors


@pytest.fixture
def desktop(monitors, tmp_path):
    with Desktop(monitors.environment, tmp_path) as desktop:
        yield desktop


class Program:
    def __init__(self, monitors, desktop, **display):
        self._monitors = monitors
        command = [sys.executable, "-m", "tests.support.monitor_probe", json.dumps(display)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self._process = desktop.enter_context(subprocess.Popen(command, env=monitors.environment, **pipes))
        desktop.callback(self._process.kill)

    def do(self, *words):
        print(json.dumps(words), file=self._process.stdin, flush=True)
        answer = self._process.stdout.readline()
        assert answer, "it has crashed"
        return json.loads(answer)

    def select(self, item):
        wait_until(lambda: self["selecting"])
        self.do("select", item)

    def __getitem__(self, key):
        return self.do("look").get(key)

    @property
    def area(self):
        return self._monitors.area(self["window"])

    def fills(self, screen):
        wait_until(lambda: self.area == screen)

    def lies_on(self, screen):
        wait_until(lambda: within(self.area, screen))

    def flashes_on(self):
        before = self["flashes"]
        wait_until(lambda: self["flashes"] > before)


def within(area, screen):
    if not area:
        return False
    return screen[0] <= area[0] < area[2] <= screen[2] and screen[1] <= area[1] < area[3] <= screen[3]


def test_the_window_leaves_an_unplugged_monitor_and_returns_to_it_for_a_call(monitors, desktop):
    monitors.plug(1, "1280x720", *RIGHT)
    program = Program(monitors, desktop, screen=2)
    program.do("show", {"place": "beside"})
    program.lies_on(SECOND)
    monitors.unplug(1)
    program.lies_on(FIRST)
    # Another monitor now has its number.
    monitors.plug(2, "800x600", "--pos", "0x1080")
    monitors.plug(1, "1280x720", *RIGHT)
    program.lies_on(SECOND)
    program.do("show", CALL | {"place": "beside"})
    program.fills(SECOND)


def test_a_message_goes_to_a_monitor_that_was_off_at_the_start(monitors, desktop):
    program = Program(monitors, desktop, screen=2)
    program.do("tell", "Training")
    program.fills(FIRST)
    monitors.plug(1, "1280x720", *RIGHT)
    program.fills(SECOND)
    assert program["alert"] == "Training"
    # It is the person's from now on, also as the first of the screens.
    before = program["window"]
    monitors.plug(1, "1024x600", *RIGHT, "--primary")
    wait_until(lambda: program["window"] != before)
    program.fills((1920, 0, 2944, 600))


def test_the_only_monitor_goes_and_comes_back(monitors, desktop):
    program = Program(monitors, desktop)
    program.do("show", {})
    monitors.unplug(0)
    wait_until(lambda: "DUMMY0" not in program["monitors"])
    monitors.plug(0, "1280x720")
    wait_until(lambda: program["monitors"] == ["DUMMY0"])
    program.do("show", CALL)
    program.fills((0, 0, 1280, 720))


def test_a_window_and_the_operator_view_share_whatever_screens_there_are(monitors, desktop):
    program = Program(monitors, desktop, operator=True)
    program.do("show", {})
    program.lies_on((0, 0, 960, 1080))
    monitors.plug(1, "1280x720", *RIGHT)
    program.fills(FIRST)
    assert within(program["operator"], SECOND)
    monitors.plug(1, "1280x720", "--same-as", "DUMMY0")
    program.lies_on((0, 0, 960, 1080))
    assert within(program["operator"], (960, 0, 1920, 1080))
    monitors.unplug(1)
    monitors.plug(0, "720x1280")
    program.lies_on((0, 0, 720, 640))
    assert within(program["operator"], (0, 640, 720, 1280))


def click_a_cell(program, monitors):
    """Gives how far from the cell's light the pointer has gone, in the server's pixels."""
    state = program.do("look")
    left, top, _, _ = program.area
    x, y = state["lights"]["<cell:20>"]
    program.select("<cell:20>")
    wait_until(lambda: program["span"])
    program.select("<click>")
    wait_until(lambda: program["span"] == 0)
    return math.dist(monitors.pointer, (left + x * state["scale"], top + y * state["scale"]))


def test_the_grid_clicks_where_its_cell_is_drawn_at_any_size_and_scale(monitors, desktop):
    # The smaller screen pushes the pointer into its corner, which must not pass for the carer's stop.
    desktop.do("mousemove", 1800, 1000)
    program = Program(monitors, desktop)
    program.do("point", "grid")
    for width, height, scale in ((1280, 720, 1), (720, 1280, 1), (1920, 1080, 1), (1920, 1080, 2)):
        monitors.plug(0, f"{width}x{height}")
        monitors.scale(scale)
        grid = [0, 0, width // scale - 1, height // scale - 1]
        wait_until(lambda grid=grid: program["grid"] == grid)
        program.fills((0, 0, width, height))
        assert not program["done"]
        assert not program["alert"]
        assert click_a_cell(program, monitors) <= 2 * scale


def test_the_grid_covers_the_smaller_of_two_mirrored_screens(monitors, desktop):
    monitors.plug(1, "1280x720", "--same-as", "DUMMY0")
    program = Program(monitors, desktop)
    program.do("point", "grid")
    program.fills(FIRST)
    program.select("<screen>")
    program.fills((0, 0, 1280, 720))


@pytest.mark.parametrize("way", ["grid", "ring"])
def test_the_mouse_returns_to_its_monitor_and_goes_on(monitors, desktop, way):
    monitors.plug(1, "1280x720", *RIGHT)
    desktop.do("mousemove", 3000, 600)
    program = Program(monitors, desktop)
    program.do("point", way)
    program.lies_on(SECOND)
    monitors.unplug(1)
    program.lies_on(FIRST)
    if way == "grid":
        wait_until(lambda: program["grid"] == [0, 0, 1919, 1079])
        program.fills(FIRST)
        assert click_a_cell(program, monitors) <= 2
    monitors.plug(1, "1280x720", *RIGHT)
    wait_until(lambda: monitors.pointer[0] >= SECOND[0])
    program.lies_on(SECOND)
    program.flashes_on()
    assert not program["done"]
