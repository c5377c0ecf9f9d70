"""Each action does what it says, whichever way round the system has the buttons."""

import subprocess
import sys
from contextlib import closing

import pytest
from Xlib import X
from Xlib.display import Display

from tests.support.listener import wait_until

DOWN, UP = X.ButtonPress, X.ButtonRelease


class Window:
    """It fills a real X server, and hears what the real process presses."""

    def __init__(self, display, process, environment):
        self.display, self.process, self._environment = display, process, environment
        window = display.screen().root.create_window(
            0, 0, 2000, 2000, 0, X.CopyFromParent, event_mask=X.ButtonPressMask | X.ButtonReleaseMask
        )
        window.map()
        display.sync()

    def map_buttons(self, mapping):
        subprocess.run(["xmodmap", "-e", f"pointer = {mapping}"], env=self._environment, check=True)

    def after(self, item, count):
        print(item, file=self.process.stdin, flush=True)
        return self.heard(count)

    def heard(self, count):
        events = []
        while len(events) < count:
            wait_until(self.display.pending_events)
            event = self.display.next_event()
            if event.type in (DOWN, UP):
                events.append((event.type, event.detail))
        return events


@pytest.fixture
def window(x_display):
    command = [sys.executable, "-m", "bci_app.output.buttons"]
    with (
        closing(Display(x_display["DISPLAY"])) as display,
        subprocess.Popen(command, env=x_display, stdin=subprocess.PIPE, text=True) as process,
    ):
        yield Window(display, process, x_display)


def test_x11_is_asked_for_its_mapping_at_each_press(window):
    for mapping in ("1 2 3 4 5", "3 2 1 4 5", "3 2 1 5 4", "2 3 1 4 5"):
        window.map_buttons(mapping)
        assert window.after("<click>", 2) == [(DOWN, 1), (UP, 1)]
        assert window.after("<double-click>", 4) == [(DOWN, 1), (UP, 1)] * 2
        assert window.after("<right-click>", 2) == [(DOWN, 3), (UP, 3)]
        assert window.after("<drag>", 1) == [(DOWN, 1)]
        assert window.after("<drop>", 1) == [(UP, 1)]
        assert window.after("<scroll-up>", 10) == [(DOWN, 4), (UP, 4)] * 5
        assert window.after("<scroll-down>", 10) == [(DOWN, 5), (UP, 5)] * 5


def test_a_button_that_the_mapping_lacks_presses_no_other(window):
    window.map_buttons("1 2 0")
    assert window.after("<right-click>\n<click>", 2) == [(DOWN, 1), (UP, 1)]


def test_the_held_button_is_let_go_after_the_mapping_has_changed(window):
    window.map_buttons("3 2 1")
    assert window.after("<drag>", 1) == [(DOWN, 1)]
    assert window.display.set_pointer_mapping([*range(1, 11)]) == X.MappingBusy
    window.map_buttons("2 3 1")
    window.process.stdin.close()
    assert window.heard(1) == [(UP, 1)]
