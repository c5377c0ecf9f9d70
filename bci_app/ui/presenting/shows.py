"""Ways to put a session on the screen."""

import time
from collections.abc import Callable
from dataclasses import replace

from PyQt6.QtCore import QPoint
from PyQt6.QtGui import QWindow

from acquisition.clock import WallClock
from bci_app.config.languages import Language
from bci_app.output.permission import under_wayland
from bci_app.output.screens import screen_areas, to_qt
from bci_app.runtime.session import Session
from stimulus.qt.ring import overlay_shape
from stimulus.ring import REACH, nearest_area
from stimulus.scene import Intent, Scene, Show

CLEARANCE = 4  # pixels
RETRY = 0.01  # seconds between looks at a window that is being exchanged
SLICE = 0.03  # real seconds of computing between two looks at the window's events
FASTEST_FLASHING = 1.0  # sped up, the flashes would reach the rates most apt to set off a seizure


class WallClockShow:
    """A session on a wall clock of any speed. Above real time its flashes are drawn faintly."""

    def __init__(self, session: Session, clock: WallClock, hint: Callable[[], str] = str) -> None:
        self._session = session
        self._clock = clock
        self._hint = hint
        self.shown = session.shown
        self.wait = session.wait

    def scene(self, ahead: float = 0.0) -> Scene:
        scene = self._session.scene(ahead)
        hint = f"{scene.hint}   {self._hint()}".strip()
        return replace(scene, faint=self._clock.speed > FASTEST_FLASHING, hint=hint)


class VirtualClockShow:
    """A session on a virtual clock: `watch` seconds of it in real time, and the rest at once, unlit."""

    def __init__(self, session: Session, watch: float, language: Language) -> None:
        self._session = session
        self._hint = language.say("fast_forward")
        self._lag = time.perf_counter() - session.clock.now()
        self._watch_until = session.clock.now() + watch
        self._scene = session.scene()

    def scene(self, ahead: float = 0.0) -> Scene:
        session = self._session
        deadline = time.perf_counter() + SLICE
        while not session.done and time.perf_counter() < deadline and self._due_in() <= ahead:
            self._scene = session.step()
        if self._watching:
            return self._scene
        return replace(self._scene, lit=(), cue=None, chosen=None, hint=self._hint)

    def shown(self) -> None:
        """A virtual session stamps its own flashes."""

    def wait(self) -> float:
        # While fast-forwarding no flash is on the screen, so other windows are free to draw.
        return max(self._due_in(), 0) if self._watching else float("inf")

    @property
    def _watching(self) -> bool:
        return self._session.clock.now() < self._watch_until

    def _due_in(self) -> float:
        return self._session.next_step + self._lag - time.perf_counter() if self._watching else 0.0


class PlacedShow:
    """Holds a scene back, unseen and unstamped, until the window is `ready` for it. The `last` one stays."""

    def __init__(self, show: Show, ready: Callable[[Scene], bool], last: Scene) -> None:
        self._show = show
        self._ready = ready
        self._last = last
        self._held = False

    def scene(self, ahead: float = 0.0) -> Scene:
        scene = self._show.scene(ahead)
        self._held = not self._ready(scene)
        self._last = replace(self._last, lit=()) if self._held else scene
        return self._last

    def shown(self) -> None:
        if not self._held:
            self._show.shown()

    def wait(self) -> float:
        return RETRY if self._held else self._show.wait()


class OverlayShow:
    """Carries the window along with the ring, cut to the shape of what it shows."""

    def __init__(self, show: Show, window: QWindow, how_to_stop: str) -> None:
        self._show = show
        self._window = window
        self._how_to_stop = how_to_stop
        self._shaped: tuple[bool, Intent | None] | None = None
        self._begun = False
        self.shown = show.shown
        self.wait = show.wait

    def scene(self, ahead: float = 0.0) -> Scene:
        scene = self._show.scene(ahead)
        self._begun |= bool(scene.lit)
        if not self._begun:
            scene = replace(scene, alert=scene.alert or self._how_to_stop)
        if scene.intent and under_wayland():
            scene = _clear_of_pointer(scene)
        if scene.field:
            self._window.setPosition(to_qt(scene.field.ring) - QPoint(round(REACH), round(REACH)))
        if scene.lit:
            # A menu or another window that stays on top may have come up over it.
            self._window.raise_()
        if (shown := (bool(scene.alert), scene.intent)) != self._shaped:
            self._shaped = shown
            self._window.setMask(overlay_shape(scene))
        # Moving the window needs no redrawing.
        return scene if scene.intent else replace(scene, field=None)


def _clear_of_pointer(scene: Scene) -> Scene:
    """GNOME may give a click to an X11 window that asks for none, so the window steps aside for it."""
    if not scene.field:
        return scene
    x, y = scene.field.pointer
    left, _, right, _ = nearest_area((x, y), list(screen_areas()))
    aside = REACH + CLEARANCE if x < (left + right) / 2 else -REACH - CLEARANCE
    return replace(scene, field=replace(scene.field, ring=(x + aside, scene.field.ring[1])))
