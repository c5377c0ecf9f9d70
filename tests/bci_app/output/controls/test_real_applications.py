"""Mousepad and Chromium, asked over a real bus. On a busy machine an answer may be partial, so the tests ask again."""

import math
import shutil
import signal

import psutil
import pytest

from tests.support.applications import Applications, RemotePointer, eventually, middle, real_screens

FILE = ("menu", "File")
OPEN = ("push button", "Open...")
UNDO = ("push button", "Undo")
FULLSCREEN = ("push button", "Fullscreen")
GENEROUS = 5.0  # seconds, for a limit of one


@pytest.fixture(autouse=True)
def installed():
    if not all(map(shutil.which, ("Xvfb", "xdotool", "openbox", "dbus-daemon", "mousepad", "chromium"))):
        pytest.skip("needs what scripts/setup --dev installs")


@pytest.fixture
def desktop(request):
    with Applications(scale=getattr(request, "param", 1)) as desktop:
        yield desktop


@pytest.fixture
def pointer(desktop):
    return RemotePointer(desktop)


def match(area, controls):
    return next((control for control in controls if math.dist(area, control) < 4), None)


def once_it_has(pointer, *areas):
    def look():
        controls = pointer.controls()
        return all(match(area, controls) for area in areas) and controls

    return eventually(look)


def any_at(point, controls):
    x, y = point
    return any(left <= x <= right and top <= y <= bottom for left, top, right, bottom in controls)


def test_every_target_on_the_benchmarks_screens_is_found():
    screens = real_screens()
    assert sum(len(screen.targets) for screen in screens) == 20
    for screen in screens:
        assert set(screen.targets) <= set(screen.controls), screen.name
        assert len(screen.controls) == len(set(screen.controls))


@pytest.mark.parametrize("desktop", [1, 2], indirect=True)
def test_a_menu_opens_at_a_click_and_hides_what_lies_under_it(desktop, pointer):
    desktop.mousepad("letter.txt", 100, 40, 760, 440)
    file, opener, undo = desktop.named(FILE, OPEN, UNDO)
    controls = once_it_has(pointer, file, opener)
    assert not any_at(middle(undo), controls), "there is nothing to undo"

    pointer.click(match(file, controls))
    (save_as,) = desktop.named(("menu item", "Save As..."))
    controls = once_it_has(pointer, file, save_as)
    assert not match(opener, controls)

    pointer.click(match(save_as, controls))
    eventually(lambda: desktop.window("Save As"))
    (cancel,) = desktop.named(("push button", "Cancel"))
    assert not match(file, once_it_has(pointer, cancel)), "the dialog is modal"


def test_what_a_window_covers_is_left_out_unless_clicks_pass_through_it(desktop, pointer):
    desktop.mousepad("below.txt", 100, 100, 900, 400)
    file, opener, fullscreen = desktop.named(FILE, OPEN, FULLSCREEN)
    pointer.order("show", [0, 0, 1920, 1080], True)
    once_it_has(pointer, file, opener, fullscreen)

    desktop.start("xterm", "-T", "cover", "-geometry", "40x20+900+50")
    eventually(lambda: desktop.window("cover"))
    assert not any_at(middle(fullscreen), once_it_has(pointer, file, opener))

    pointer.order("show", [50, 175, 200, 200], False)
    controls = once_it_has(pointer, file)
    assert not any_at(middle(opener), controls)
    assert not any_at((60, 300), controls), "our own button is none of them"


def test_a_long_list_gives_the_rows_in_view(desktop, pointer):
    for number in range(300):
        (desktop.home / f"note-{number:03}.txt").touch()
    desktop.mousepad("letter.txt", 100, 100, 900, 400)
    desktop.do("key", "ctrl+o")
    eventually(lambda: desktop.window("Open File"))
    (row,) = desktop.named(("table cell", "note-005.txt"))

    def with_the_row():
        controls = pointer.controls()
        return any_at(middle(row), controls) and controls

    assert len(eventually(with_the_row)) < 300


def test_an_application_that_hangs_costs_only_its_own_controls(desktop, pointer):
    stopped = desktop.mousepad("stopped.txt", 1000, 500, 800, 400)
    (theirs,) = desktop.named(FILE)
    desktop.mousepad("running.txt", 100, 100, 800, 300)
    both = once_it_has(pointer, theirs)
    running = [control for control in both if control[0] < 1000]
    assert running

    stopped.send_signal(signal.SIGSTOP)
    assert not match(theirs, once_it_has(pointer, *running))
    assert pointer.seconds < GENEROUS
    stopped.send_signal(signal.SIGCONT)
    once_it_has(pointer, theirs)


def test_the_process_that_asks_is_replaced_and_ends_with_the_application(desktop, pointer):
    def reader():
        (process,) = (
            child for child in ours.children() if "bci_app.output.controls.reader" in child.cmdline()
        )
        return process

    ours = psutil.Process(pointer.process.pid)
    desktop.mousepad("letter.txt", 100, 100, 800, 300)
    eventually(pointer.controls)
    reader().suspend()
    assert pointer.controls() == []
    assert pointer.seconds < GENEROUS
    eventually(pointer.controls)
    last = reader()
    ours.kill()
    eventually(lambda: not last.is_running() or last.status() == psutil.STATUS_ZOMBIE)


def test_without_a_bus_there_are_no_controls_and_clicks_still_work(desktop):
    desktop.mousepad("letter.txt", 100, 100, 800, 300)
    (opener,) = desktop.named(OPEN)
    del desktop.environment["DBUS_SESSION_BUS_ADDRESS"]
    pointer = RemotePointer(desktop)
    assert pointer.controls() == []
    pointer.click(opener)
    eventually(lambda: desktop.window("Open File"))
    assert pointer.controls() == []


@pytest.mark.parametrize("desktop", [1, 2], indirect=True)
def test_a_click_in_the_middle_hits_that_control_of_a_page(desktop, pointer):
    desktop.chromium()
    eventually(pointer.controls)
    wanted = [
        ("link", "Sign in"),
        ("entry", "Title or author"),
        ("link", "Persuasion"),
        ("push button", "Search"),
    ]
    # Chromium gives a page's places unscaled.
    areas = [[edge / desktop.scale for edge in area] for area in desktop.named(*wanted)]
    controls = once_it_has(pointer, *areas)
    for (_, name), area in zip(wanted, areas, strict=True):
        pointer.click(match(area, controls))
        eventually(lambda name=name: desktop.window(f"Clicked {name}"))


def test_a_page_gives_only_what_is_in_view_and_only_from_the_window_in_front(desktop, pointer):
    desktop.chromium()
    eventually(pointer.controls)
    link, reload = desktop.named(("link", "Sign in"), ("push button", "Reload"))
    controls = once_it_has(pointer, link, reload)
    assert max(bottom for *_, bottom in controls) < 900, "the footer is below the screen"

    pointer.click(link, "<scroll-down>")
    desktop.named(("link", "Privacy"))
    eventually(lambda: max((bottom for *_, bottom in pointer.controls()), default=0) > 900)
    assert not match(link, once_it_has(pointer, reload))

    desktop.do("key", "Home", "key", "ctrl+shift+n")
    eventually(lambda: desktop.window("Incognito"))
    assert not match(link, once_it_has(pointer, reload))
