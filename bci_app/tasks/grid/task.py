"""Points by selections: each zooms into one of the cells over the screen, until the person chooses an action."""

import math
from dataclasses import replace

import numpy as np

from acquisition.events import Decision, Event, Position
from bci_app.config.languages import Language
from bci_app.decoding.online.decoder import Scored
from bci_app.tasks.cells import Cost, cell_of
from bci_app.tasks.grid import pages
from bci_app.tasks.mouse.pointer import (
    AGAIN,
    BACK,
    BY_HAND,
    DOWN,
    DRAG,
    DROP,
    HANDS_OFF,
    MORE,
    SCREEN,
    UP,
    Pointer,
    in_corner,
)
from bci_app.tasks.mouse.practice import Course, GridWatcher
from bci_app.tasks.presentation import Timing
from bci_app.tasks.selecting import SelectingTask
from bci_app.tasks.speller.items import CALL, PAUSE
from stimulus.layout import Layout
from stimulus.ring import clamp, nearest_area
from stimulus.scene import Place, Scene
from stimulus.schedule import Schedule
from stimulus.zoom import Zoom

# A wrong zoom costs only time. An action follows at once on a zoom, with the odds in its favour, and must be surer.
ZOOM_CONFIDENCE = 0.92
ACTION_CONFIDENCE = 0.99
# The chance that the person attends, straight after a selection.
BEFORE_ZOOM = 0.95
BEFORE_ACTION = 0.75
SAME_PAGE = 0.3  # seconds of pause where nothing has to be found anew
RUNNERS_UP = 0.45  # the weight, after Back, of the evidence for the other cells
PATIENCE = 2  # selections that may come to nothing, before the desktop is shown again


class GridMouse(SelectingTask):
    """The pointer stays where it is until an action, so that zooming neither opens nor closes a menu.

    With a `course` it ends after the last goal.
    """

    def __init__(
        self,
        pointer: Pointer,
        timing: Timing,
        schedule: Schedule,
        repetitions: int,
        adaptive: bool,
        pause: float,
        confidence: float,
        course: Course | None = None,
        watcher: GridWatcher | None = None,
        seed: int | None = None,
        place: Place = "own",
        language: Language | None = None,
    ) -> None:
        super().__init__(timing, schedule, repetitions, adaptive, seed, place, language)
        self.course = course
        self.held = False
        self.exercise = course is not None
        self._pointer = pointer
        self._pause = pause
        self._watcher = watcher
        self._confidence = max(confidence, ACTION_CONFIDENCE)
        self._screens = list(pointer.screens)
        self._zooms = [Zoom(nearest_area(pointer.position, pointer.screens), pointer.position)]
        self._layout = Layout((), 1)
        self._shown = self._zooms[0]
        self._in_menu = False
        self._engaged = False
        self._likely: str | None = None
        self._runners_up: dict[Zoom, np.ndarray] = {}
        self._chosen_by: dict[Zoom, int] = {}
        self._retracts: tuple[int, ...] = ()
        self._misses = 0
        self._hand_until = -math.inf

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        self._follow_screens(now)
        if not self._current or not (decision := self._decided(news)):
            return
        self._current.end(now)
        self._current = None
        self._likely = None
        self._engaged = decision.accepted
        if decision.accepted:
            self._misses = 0
            self.attended = now
            self._select(decision, now)
        else:
            self._misses += 1
            if self._misses >= PATIENCE and (self._in_menu or self._zooms[-1].span):
                self._show_desktop()

    def _select(self, decision: Decision, now: float) -> None:
        item = decision.item
        zoom = self._zooms[-1]
        posterior = self._posterior
        self._posterior = None
        if item in zoom.cells:
            if posterior is not None:
                self._runners_up[zoom] = posterior * [each != item for each in self._layout.items]
            self._zooms.append(zoom.closer(zoom.centre(item)))
            self._chosen_by[self._zooms[-1]] = decision.selection
            self._note_selected(item, now)
        elif cell_of(item).cost is Cost.TIME:
            self._navigate(item)
            self._note_selected(item, now)
        elif decision.confidence < self._confidence:
            self._likely = item
        else:
            self._act(item, now)

    def _navigate(self, item: str) -> None:
        screens = self._pointer.screens
        position = self._pointer.position
        if item == SCREEN:
            following = screens[(screens.index(self._zooms[0].screen) + 1) % len(screens)]
            self._zooms = [Zoom(following, position)]
        elif item == AGAIN:
            self._zooms = [Zoom(nearest_area(position, screens), position)]
            while not pages.expected(self._zooms[-1], self.held):
                self._zooms.append(self._zooms[-1].closer(position))
        elif item == BACK and not self._in_menu:
            if (undone := self._chosen_by.pop(self._zooms.pop(), None)) is not None:
                self._retracts = (undone,)
            # The cell that was meant is probably one that came close.
            if (left := self._runners_up.pop(self._zooms[-1], None)) is not None:
                self._posterior = RUNNERS_UP * left / (left.sum() or 1)
        self._in_menu = item == MORE

    def _act(self, item: str, now: float) -> None:
        leaves = cell_of(item).cost is Cost.DETOUR and item != PAUSE
        if not (leaves and self.course):
            self._note_selected(item, now)
        if item in (CALL, PAUSE):
            self._interrupt(now)
            return
        if not leaves:
            self._press(item, now)
        self._show_desktop()
        self._likely = item if cell_of(item).repeats else None

    def _press(self, item: str, now: float) -> None:
        pointer = self._pointer
        zoom = self._zooms[-1]
        if zoom.span:
            if self.held:
                # Many applications spend the first move on noticing that a drag has begun.
                x, y = pointer.position
                to_x, to_y = zoom.mark
                pointer.move_to(clamp(((x + to_x) / 2, (y + to_y) / 2), zoom.screen))
            pointer.move_to(zoom.mark)
        pointer.act(item)
        self.held = item == DRAG or (self.held and item != DROP)
        if self.course:
            self.course.follow(now, pointer.position)
            self.course.acted(now, item)

    def _show_desktop(self) -> None:
        del self._zooms[1:]
        self._runners_up.clear()
        self._chosen_by.clear()
        self._in_menu = False
        self._posterior = None
        self._likely = None
        self._misses = 0

    def _interrupt(self, now: float) -> None:
        """What was magnified may be gone by the end of a pause."""
        super()._interrupt(now)
        if self.held:
            self._pointer.act(DROP)
        self._current = None
        self.held = False
        self._engaged = False
        self._show_desktop()

    def _follow_screens(self, now: float) -> None:
        if self._pointer.screens != self._screens:
            self._interrupt(now)
            self._screens = list(self._pointer.screens)
            position = self._pointer.position
            self._shown = Zoom(nearest_area(position, self._screens), position)
            self._zooms = [self._shown]

    def _advance(self, now: float) -> Scene:
        self._follow_screens(now)
        if self._pointer.moved_by_hand():
            self._interrupt(now)
            self._hand_until = now + HANDS_OFF
            self.attended = now
            self.done = in_corner(self._pointer)
        if course := self.course:
            course.follow(now, self._pointer.position)
            self.done |= course.finished
            if self._current and course.goal != self._shown.goal:
                self._interrupt(now)
        by_hand = now < self._hand_until
        if not (self._current or self._alert or self.done or by_hand):
            self._open(now)
        if current := self._current:
            if self._watcher:
                current.target = self._watcher.watched(now)
            current.advance(now)
        lit = current.lit if current else ()
        return Scene(
            self._layout, "zoom", lit, zoom=self._shown, alert=BY_HAND if by_hand else "", hint=self._hint()
        )

    def _open(self, now: float) -> None:
        zoom = replace(self._zooms[-1], goal=self.course.goal if self.course else None)
        zoom = replace(zoom, goal_size=self.course.size) if self.course else zoom
        if self._in_menu:
            layout = pages.page(pages.MENU, pages.MENU_COLUMNS, self.language)
        else:
            controls = pages.controls(zoom, self.held, len(self._pointer.screens))
            layout = pages.page((*zoom.cells, *controls), zoom.columns, self.language)
        unchanged = (zoom, layout) == (self._shown, self._layout) and self._likely not in (UP, DOWN)
        likely = self._likely or (None if self._in_menu else pages.expected(zoom, self.held))
        self._shown = zoom
        self._layout = layout
        size = zoom.screen[2:]
        self.outbox.append(Position(now, zoom.mark, size, zoom.goal, zoom.goal_size, zoom.screen, zoom.span))
        guarded = bool(likely or self._in_menu)
        attention = BEFORE_ACTION if guarded else BEFORE_ZOOM
        trial = replace(
            self._new_trial(now, layout),
            prior=pages.prior(layout, zoom, likely),
            attention=attention if self._engaged else None,
            confidence=self._confidence if guarded else ZOOM_CONFIDENCE,
            retracts=self._retracts,
        )
        target = self._watcher.look(now, zoom, layout.items) if self._watcher else None
        self._offer_cells(trial, layout, SAME_PAGE if unchanged else self._pause, target)
        self._retracts = ()

    def _hint(self) -> str:
        say = self.language.say
        course = self.course
        if self.place == "overlay" and not (self._shown.span or self._in_menu):
            return ""  # It would hide a part of the desktop.
        count = say("reached", number=course.reached, count=course.total) if course else ""
        return f"{count} {say('choose' if self._in_menu else 'zoom')}".strip()
