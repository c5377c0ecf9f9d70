from unittest.mock import Mock

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PyQt6.QtCore import QRect

from bci_app.output import screens
from bci_app.output.controls.geometry import Layered, Rect, Window, reachable

SCREEN = Rect(0, 0, 200, 200)
rects = st.builds(
    Rect.sized, st.integers(-20, 190), st.integers(-20, 190), st.integers(0, 90), st.integers(0, 90)
)


@given(st.lists(rects, max_size=8), st.lists(rects, max_size=5))
def test_what_is_reported_is_part_of_a_control_and_under_no_cover(controls, covers):
    stack = [*(Window(cover, 1) for cover in covers), Window(SCREEN, 2, list(map(Layered, controls)))]
    found = reachable(stack)
    assert len(found) == len(set(found))
    for part in found:
        assert any(part.within(control).within(SCREEN) == part for control in controls)
        assert not any(part.within(cover).size for cover in covers)


def test_a_control_that_is_partly_covered_keeps_its_largest_part():
    below = Window(SCREEN, 2, [Layered(Rect(0, 0, 100, 20))])
    assert reachable([Window(Rect(10, 0, 30, 50), 1), below]) == [Rect(30, 0, 100, 20)]


def test_of_two_in_one_place_the_inner_is_kept():
    inner = Rect(2, 2, 98, 18)
    assert reachable([Window(SCREEN, 1, [Layered(Rect(0, 0, 100, 20)), Layered(inner)])]) == [inner]


@pytest.mark.only_on("linux")
def test_a_window_that_knows_neither_its_place_nor_the_scale_is_found_by_its_shape():
    from bci_app.output.controls.x11_windows import X11Window

    window = X11Window(SCREEN, 1, outlines=[Rect.sized(100, 50, 800, 600)])
    told = Rect(0, 0, 400, 300)
    assert window.fit(told, placed=True) is None
    assert window.fit(Rect(0, 0, 400, 200), placed=False) is None
    assert window.fit(told, placed=False).onto_screen(Rect(10, 10, 20, 20)) == Rect(120, 70, 140, 90)


def test_each_screen_has_its_own_scale_and_the_gap_between_them_is_closed(monkeypatch):
    fine = Mock(geometry=lambda: QRect(0, 0, 1920, 1080), devicePixelRatio=lambda: 2.0)
    coarse = Mock(geometry=lambda: QRect(3840, 0, 1280, 1024), devicePixelRatio=lambda: 1.0)
    monkeypatch.setattr(screens, "QGuiApplication", Mock(screens=lambda: [fine, coarse]))
    on_fine, across, below = Rect(200, 100, 300, 140), Rect(3830, 0, 3940, 30), Rect(4000, 1100, 4100, 1130)
    assert screens.from_system([on_fine, across, below]) == [(100, 50, 149, 69), (1920, 0, 2019, 29)]
