"""Where windows and cells go on screens of any shape, and what the window does while they change."""

from contextlib import closing
from itertools import product
from unittest.mock import Mock

import pytest
from PyQt6.QtCore import QMargins, QRect, QRectF

from bci_app.config.languages import english
from bci_app.config.settings import DisplaySettings, load_settings
from bci_app.tasks.grid import pages as grid_pages
from bci_app.ui.application import application, spin
from bci_app.ui.presenting import placement, window
from bci_app.ui.presenting.placement import CLEARANCE, Screens
from bci_app.ui.presenting.stop_key import StopKey
from bci_app.ui.presenting.window import StimulusWindow
from stimulus.qt import theme
from stimulus.qt.look import Look
from stimulus.qt.zoom import Sheet, desktop_shape
from stimulus.scene import Scene
from stimulus.zoom import Zoom

SIZES = [(640, 480), (1280, 720), (720, 1280), (1080, 1920), (5120, 1440)]


@pytest.fixture(autouse=True)
def app():
    return application()


@pytest.mark.parametrize("size", SIZES)
def test_beside_a_click_both_windows_are_on_the_screen(size, monkeypatch):
    whole = QRect(0, 0, *size)
    screen = Mock(availableGeometry=lambda: whole)
    monkeypatch.setattr(Screens, "screen", screen)
    monkeypatch.setattr(Screens, "second", None)
    monkeypatch.setattr(placement, "screen_at", lambda point: screen)
    for x, y in product(range(0, size[0], 40), range(0, size[1], 40)):
        ours, other = Screens(DisplaySettings(), Mock(return_value=(x, y))).areas("beside")
        assert ours.isValid() and whole.contains(ours)
        assert other.isValid() and whole.contains(other)
        assert not ours.intersects(other)
        near = QRect(x, y, 1, 1) + QMargins(CLEARANCE, CLEARANCE, CLEARANCE, CLEARANCE) - QMargins(1, 1, 1, 1)
        assert not ours.intersects(near)


@pytest.mark.parametrize("size", SIZES)
def test_all_of_the_grid_is_on_the_screen(size, monkeypatch):
    area = QRectF(0, 0, *size)
    whole = Zoom((0, 0, size[0] - 1, size[1] - 1), (0, 0))
    for zoom in (whole, whole.closer((0, 0))):
        layout = grid_pages.page((*zoom.cells, *grid_pages.controls(zoom, False, 2)), zoom.columns, english())
        sheet = Sheet(area, zoom, layout)
        boxes = sheet.lights | sheet.controls
        assert all(area.contains(boxes[item]) for item in layout.items)
    monkeypatch.setattr(theme, "scale", lambda: 2.4)  # as when it began on a 4K screen
    assert area.toRect().contains(desktop_shape(Look(), area, Scene(alert="Paused")).boundingRect())


@pytest.fixture
def shown():
    stop = StopKey(lambda: None)
    with closing(StimulusWindow(load_settings(), stop)) as shown:
        yield shown


def test_no_flash_is_stamped_while_the_screens_change(app, shown):
    stamped_in = []
    show = Mock(scene=lambda ahead: Scene(lit=("a",)), wait=lambda: 0.01)
    show.shown = lambda: stamped_in.append(shown.presenter)
    shown.present(show, Scene())
    spin(lambda: bool(stamped_in))
    old = stamped_in[0]
    stamped_in.clear()
    app.primaryScreen().refreshRateChanged.emit(50)
    spin(lambda: bool(stamped_in))
    assert old not in stamped_in


def test_the_frame_period_follows_the_refresh_rate(shown, monkeypatch):
    monkeypatch.setattr(window, "frame_period", lambda screen: 1 / 60)
    assert shown.period == 1 / 60
    monkeypatch.setattr(Screens, "screen", Mock(refreshRate=lambda: 144.0))
    assert shown.period == 1 / 144


def test_a_closed_window_stays_closed(app):
    stop = StopKey(lambda: None)
    closed, still_open = (StimulusWindow(load_settings(), stop) for _ in range(2))
    first = [closed.presenter, still_open.presenter]
    app.primaryScreen().refreshRateChanged.emit(50)
    closed.close()
    spin(lambda: still_open.presenter is not first[1])
    still_open.close()
    assert closed.presenter is first[0]
