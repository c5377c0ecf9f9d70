"""Points by selections: each zooms into one of the cells over the screen, until the person chooses an action."""

from dataclasses import replace

import numpy as np

from acquisition.events import Decision, Position
from bci_app.config.languages import Language
from bci_app.tasks.cells import Cost, cell_of
from bci_app.tasks.grid import pages
from bci_app.tasks.mouse.pointer import AGAIN, BACK, MORE, SCREEN
from bci_app.tasks.mouse.practice import GridWatcher
from bci_app.tasks.mouse.task import Desk, PointingTask
from bci_app.tasks.presentation import Timing
from stimulus.layout import Layout
from stimulus.ring import clamp, nearest_area
from stimulus.scene import Scene
from stimulus.schedule import Schedule
from stimulus.zoom import Zoom

# A wrong zoom costs only time. An action follows at once on a zoom, with the odds in its favour, and must be surer.
ZOOM_CONFIDENCE = 0.85
ACTION_CONFIDENCE = 0.98
# The chances that the person stops to think: over the desktop, where there is much to read, and after a zoom.
THINKING_ON_DESKTOP = 0.3
THINKING = 0.1
REDRAWN = 0.3  # seconds for other applications to show what an action has led to
RUNNERS_UP = 0.45  # the weight, after Back, of the evidence for the other cells


class GridMouse(PointingTask):
    """The pointer stays where it is until an action, so that zooming neither opens nor closes a menu.

    Each page is shown for the `pause` before it flashes. Meanwhile the system is asked for the desktop's controls.
    """

    def __init__(
        self,
        desk: Desk,
        timing: Timing,
        schedule: Schedule,
        repetitions: int,
        adaptive: bool,
        pause: float,
        confidence: float,
        watcher: GridWatcher | None = None,
        seed: int | None = None,
        language: Language | None = None,
    ) -> None:
        confidence = max(confidence, ACTION_CONFIDENCE)
        super().__init__(desk, timing, schedule, repetitions, adaptive, confidence, seed, language)
        self._pause = pause
        self._watcher = watcher
        self._zooms = [self._whole_screen()]
        self._in_menu = False
        self._again: str | None = None  # the scroll just made
        self._runners_up: dict[Zoom, np.ndarray] = {}
        self._chosen_by: dict[Zoom, int] = {}
        self._retracts: tuple[int, ...] = ()
        self._shown: tuple[Zoom, Layout] | None = None
        self._shown_at = 0.0
        self._asked = False

    def _select(self, decision: Decision, now: float) -> None:
        item = decision.item
        zoom = self._zooms[-1]
        posterior = self._posterior
        self._posterior = None
        self._again = None
        if item in zoom.cells:
            if posterior is not None:
                self._runners_up[zoom] = posterior * [each != item for each in self._layout().items]
            self._zoom_in(zoom, decision)
            self._note_selected(item, now)
        elif cell_of(item).cost is Cost.TIME:
            self._navigate(item)
            self._note_selected(item, now)
        else:
            self._act(item, zoom.mark if zoom.span else self._pointer.position, now)

    def _zoom_in(self, zoom: Zoom, decision: Decision) -> None:
        """The mark settles within the selected cell, so further zooms still reach any pixel."""
        cell = decision.item
        closer = zoom.closer(zoom.centre(cell))
        if control := self._places().likeliest_in(zoom.box(cell)):
            closer = replace(closer, mark=clamp(control, zoom.screen), middle=closer.mark)
        self._zooms.append(closer)
        self._chosen_by[closer] = decision.selection

    def _navigate(self, item: str) -> None:
        screens = self._screens
        position = self._pointer.position
        if item == SCREEN:
            following = screens[(screens.index(self._zooms[0].screen) + 1) % len(screens)]
            self._zooms = [Zoom(following, position)]
        elif item == AGAIN:
            self._zooms = [self._whole_screen()]
            while not pages.is_close(self._zooms[-1]):
                self._zooms.append(self._zooms[-1].closer(position))
        elif item == BACK and not self._in_menu:
            if (undone := self._chosen_by.pop(self._zooms.pop(), None)) is not None:
                self._retracts = (undone,)
            # The cell that was meant is probably one that came close.
            if (left := self._runners_up.pop(self._zooms[-1], None)) is not None:
                self._posterior = RUNNERS_UP * left / (left.sum() or 1)
        self._in_menu = item == MORE

    def _acted(self, item: str, now: float) -> None:
        self._begin_again()
        self._again = item if cell_of(item).repeats else None

    def _begin_again(self) -> None:
        """What was magnified may be gone by now."""
        del self._zooms[1:]
        self._runners_up.clear()
        self._chosen_by.clear()
        self._in_menu = False
        self._again = None
        self._shown = None

    def _follow_screens(self, now: float) -> None:
        changed = self._pointer.screens != self._screens
        super()._follow_screens(now)
        if changed:
            self._zooms = [self._whole_screen()]

    def _whole_screen(self) -> Zoom:
        position = self._pointer.position
        return Zoom(nearest_area(position, self._screens), position)

    def _zoom(self) -> Zoom:
        course = self.course
        return (
            replace(self._zooms[-1], goal=course.goal, goal_size=course.size) if course else self._zooms[-1]
        )

    def _layout(self) -> Layout:
        if self._in_menu:
            return pages.page(pages.MENU, pages.MENU_COLUMNS, self.language)
        zoom = self._zooms[-1]
        controls = pages.controls(zoom, self.held, len(self._screens))
        return pages.page((*zoom.cells, *controls), zoom.columns, self.language)

    def _show_page(self, now: float) -> tuple[Zoom, Layout]:
        page = self._zoom(), self._layout()
        if page != self._shown:
            self._shown = page
            self._shown_at = now
            zoom, layout = page
            if self._watcher:
                self._watcher.look(now, zoom, layout.items)
        return page

    def _open(self, now: float) -> None:
        zoom, layout = self._show_page(now)
        on_desktop = not (zoom.span or self._in_menu)
        if on_desktop and not self._knows_controls(now):
            return
        left = max(self._shown_at + self._pause - now, 0.0)
        trial = self._trial_for(
            now, layout, max(left, REDRAWN), THINKING_ON_DESKTOP if on_desktop else THINKING
        )
        harmless = [item for item in layout.items if item in zoom.cells or cell_of(item).cost is Cost.TIME]
        trial = replace(
            trial,
            prior=None if self._in_menu else pages.prior(layout, zoom, self._places(), self._again),
            confidence=ZOOM_CONFIDENCE,
            confidences={item: self._confidence for item in layout.items if item not in harmless},
            retracts=self._retracts,
        )
        self._retracts = ()
        size = zoom.screen[2:]
        self.outbox.append(
            Position(now, zoom.mark, size, zoom.goal, zoom.goal_size, zoom.screen, zoom.span, zoom.middle)
        )
        self._offer_cells(
            trial, layout, left, self._watcher.look(now, zoom, layout.items) if self._watcher else None
        )

    def _knows_controls(self, now: float) -> bool:
        """Asks once for each selection, as soon as the desktop has had time to change."""
        if now < self._shown_at + REDRAWN:
            self._asked = False
            return False
        if not self._asked:
            self._pointer.look_around()
        self._asked = self._pointer.controls is None
        return not self._asked

    def _scene(self, now: float) -> Scene:
        if self._current and self._shown and self._shown[0].goal != self._zoom().goal:
            self._interrupt(now)
        zoom, layout = self._shown or (self._zoom(), self._layout())
        if self._current and self._watcher:
            self._current.target = self._watcher.watched(now)
        # Over the desktop a hint would hide a part of it.
        silent = self.place == "overlay" and not (zoom.span or self._in_menu)
        hint = "" if silent else self._hint("choose" if self._in_menu else "zoom")
        return Scene(layout, "zoom", zoom=zoom, hint=hint)
