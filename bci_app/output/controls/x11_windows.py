"""The windows of an X11 desktop. AT-SPI tells neither what lies on top, nor always where a window is."""

from contextlib import closing, suppress
from dataclasses import dataclass, field
from typing import Any

from Xlib import X, error
from Xlib.display import Display

from bci_app.output.controls.geometry import Rect, Window
from bci_app.output.system.x11 import client_in, connect, process_of, solid_parts

NO_PROCESS = -1
ROUNDING = 4  # of an application's pixels, over a window's place and size together
LEAST_SCALE = 0.9
WIDEST_BORDER = 8  # of an application's pixels


@dataclass(frozen=True)
class Projection:
    """From an application's coordinates to the screen's."""

    scale: float
    left: float
    top: float

    def onto_screen(self, rect: Rect) -> Rect:
        return Rect(
            round(self.left + self.scale * rect.left),
            round(self.top + self.scale * rect.top),
            round(self.left + self.scale * rect.right),
            round(self.top + self.scale * rect.bottom),
        )

    def from_screen(self, x: int, y: int) -> tuple[int, int]:
        return round((x - self.left) / self.scale), round((y - self.top) / self.scale)


@dataclass(eq=False)
class X11Window(Window):
    """A `popup` is a menu or the like. `outlines` are what a toolkit may mean by the window."""

    popup: bool = False
    outlines: list[Rect] = field(default_factory=list)

    def fit(self, told: Rect, placed: bool) -> Projection | None:
        """If this is the window that an application tells of, in pixels of its own size.

        Unless it is `placed`, its position says nothing.
        """
        for outline in self.outlines:
            projection = _by_place(told, outline) if placed else _by_size(told, outline)
            if projection:
                return projection
        return None


def _by_place(told: Rect, outline: Rect) -> Projection | None:
    scale = outline.width / told.width
    left = outline.left - scale * told.left
    top = outline.top - scale * told.top
    misfit = abs(left) + abs(top) + abs(outline.height - scale * told.height)
    if scale > LEAST_SCALE and misfit <= ROUNDING * scale:
        return Projection(scale, left, top)
    return None


def _by_size(told: Rect, outline: Rect) -> Projection | None:
    """GTK 4 scales by whole numbers. Without a compositor it draws a border that it doesn't count."""
    scale = round(outline.width / told.width)
    beside = (outline.width - scale * told.width) / 2
    above = (outline.height - scale * told.height) / 2
    if scale and abs(beside - above) <= scale and 0 <= beside <= WIDEST_BORDER * scale:
        return Projection(
            scale, outline.left + beside - scale * told.left, outline.top + above - scale * told.top
        )
    return None


def window_stack() -> list[X11Window]:
    """Those that take clicks, the foremost first."""
    stack = []
    with closing(connect()) as display:
        for frame in reversed(display.screen().root.query_tree().children):
            with suppress(error.XError):  # it has just closed
                if window := _describe(display, frame):
                    stack.append(window)
    return stack


def _describe(display: Display, frame: Any) -> X11Window | None:
    parts = solid_parts(display, frame)
    if not parts:
        return None
    solid = Rect(
        round(min(part.left for part in parts)),
        round(min(part.top for part in parts)),
        round(max(part.left + part.width for part in parts)),
        round(max(part.top + part.height for part in parts)),
    )
    client = client_in(display, frame)
    if client is None:
        return X11Window(solid, NO_PROCESS)
    inner = _outline(display, client)
    outlines = [inner, _outline(display, frame)]
    # A window manager's frame may have an unseen margin, which its hint leaves out.
    outlines.append(_grown(inner, _margins(display, client, "_NET_FRAME_EXTENTS")))
    shadow = _margins(display, client, "_GTK_FRAME_EXTENTS")
    outlines.append(_grown(inner, [-side for side in shadow]))
    popup = bool(frame.get_attributes().override_redirect)
    return X11Window(solid, process_of(display, client) or NO_PROCESS, popup=popup, outlines=outlines)


def _outline(display: Display, window: Any) -> Rect:
    size = window.get_geometry()
    corner = display.screen().root.translate_coords(window, 0, 0)
    return Rect.sized(corner.x, corner.y, size.width, size.height)


def _margins(display: Display, window: Any, hint: str) -> list[int]:
    found = window.get_full_property(display.get_atom(hint), X.AnyPropertyType)
    if found and len(found.value) == 4:
        return list(found.value)
    return [0, 0, 0, 0]


def _grown(rect: Rect, margins: list[int]) -> Rect:
    left, right, top, bottom = margins
    return Rect(rect.left - left, rect.top - top, rect.right + right, rect.bottom + bottom)
