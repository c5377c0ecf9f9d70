"""Follows the decoder's path while the person watches a direction, and offers clicks once the pointer rests."""

import math
from dataclasses import dataclass, replace
from random import Random

from acquisition.events import Arrival, Click, Decision, Event, Position, Steer
from bci_app.config.languages import Language
from bci_app.decoding.online.decoder import Scored
from bci_app.decoding.online.reaction import Reaction
from bci_app.tasks.base import SETTLE
from bci_app.tasks.cells import cell_of
from bci_app.tasks.mouse.pointer import BACK, DOWN, DROP, MORE, PLACED, UP
from bci_app.tasks.mouse.practice import RingWatcher
from bci_app.tasks.mouse.task import Desk, PointingTask
from bci_app.tasks.presentation import Presentation, Timing
from bci_app.tasks.ring.pages import MENU, SECOND_MENU, dragging, first_prior, repeat_prior, ring_layout
from bci_app.tasks.speller.items import CALL, PAUSE
from stimulus.ring import DIRECTIONS, GOAL_SIZE, REACH, Point, clamp, nearest_area, ring_centre
from stimulus.scene import Field, Scene
from stimulus.schedule import Schedule, flash_order

ENDLESS = 2**62  # flashes or repetitions, which are drawn as they are needed
FRAME = 1 / 30  # seconds between two moves of the pointer
TOLD_EVERY = 0.1  # seconds between two markers of its position
PAUSE_BEFORE = 0.4  # seconds from a change of the circles to their first flash, at least
MENU_REPETITIONS = 25
# The chance that the person has a goal when they come to the ring, or straight after an action.
NEXT_GOAL = 0.4
THINKING = 0.1  # the chance that they stop to think when the menu opens
FINDING = 0.1  # seconds that they take to find their item, beyond their reaction time
HARMLESS = {BACK: 0.6, MORE: 0.8}  # confidences


@dataclass(frozen=True)
class _Glide:
    """The pointer's way from one of the decoder's places to the next."""

    start: Point
    end: Point
    began: float
    seconds: float

    def at(self, now: float) -> Point:
        share = min((now - self.began) / self.seconds, 1)
        x, y = (start + share * (end - start) for start, end in zip(self.start, self.end, strict=True))
        return x, y


class Mouse(PointingTask):
    """The eight circles are directions, and turn into a menu once the decoder says that a move has arrived.

    The directions flash by the `schedule`. A menu flashes adaptively: in a fixed order, a late response would pass for
    the next circle's. `reaction` is what is known of the person, and is added to.
    """

    def __init__(
        self,
        desk: Desk,
        timing: Timing,
        schedule: Schedule,
        speed: float,
        confidence: float,
        watcher: RingWatcher | None = None,
        seed: int | None = None,
        reaction: Reaction | None = None,
        language: Language | None = None,
    ) -> None:
        super().__init__(desk, timing, schedule, MENU_REPETITIONS, True, confidence, seed, language)
        self._speed = speed
        self._watcher = watcher
        self._reaction = reaction or Reaction()
        self._layout = ring_layout()
        self._menu: tuple[str, ...] | None = None
        self._prior: tuple[float, ...] | None = None
        self._steer: Steer | None = None  # the latest
        self._glide: _Glide | None = None
        self._ring: Point | None = None
        self._told: Position | None = None
        self._moved_at = -math.inf

    @property
    def due(self) -> float:
        return min(super().due, self._moved_at + FRAME) if self._gliding else super().due

    @property
    def _gliding(self) -> bool:
        return self._glide is not None and self._moved_at < self._glide.began + self._glide.seconds

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        steer = self._steer
        if not (steer and self._current and self._current.selection is None):
            return
        if isinstance(news, Scored) and news.aim and news.flash.time >= steer.time:
            self._reaction.typical = news.aim.reaction
            self._head_for(news.aim.pointer, now)
        elif isinstance(news, Arrival) and news.accepted and news.began == steer.time:
            self._arrive(news, steer, now)

    def _head_for(self, place: Point, now: float) -> None:
        start = self._glide.at(now) if self._glide else self._pointer.position
        if math.dist(place, start) < 0.5:
            return
        if not self._glide:
            self._pointer.look_around()
        self._glide = _Glide(start, place, now, self.timing.interval)
        self.attended = now

    def _arrive(self, arrival: Arrival, steer: Steer, now: float) -> None:
        """After Back the pointer settles on no control, so that the person can reach the pixel beside one."""
        control = None if steer.goes_on else self._places().likeliest_near(arrival.pointer, arrival.spread)
        self._glide = None
        self._posterior = None
        self._move_to(control or arrival.pointer)
        self._offer(now, MENU, first_prior(arrival.on_goal))

    def _open(self, now: float) -> None:
        if self._menu:
            self._offer(now, self._menu, self._prior)
        else:
            self._flash_directions(now, 0.0 if self._steer else NEXT_GOAL)

    def _offer(self, now: float, menu: tuple[str, ...], prior: tuple[float, ...] | None = None) -> None:
        self._menu = menu
        self._prior = prior
        self._layout = ring_layout(dragging(menu) if self.held else menu, self.language)
        seconds = self._reaction.seconds
        trial = self._trial_for(now, self._layout, seconds + FINDING, THINKING)
        pause = 0.0 if self._ran_out else max(PAUSE_BEFORE, seconds)
        trial = replace(trial, prior=prior, confidences=HARMLESS)
        self._offer_cells(trial, self._layout, pause, None)

    def _select(self, decision: Decision, now: float) -> None:
        item = decision.item
        self._posterior = None
        if item == BACK:
            self._flash_directions(now, goes_on=True)
        elif item == MORE:
            self._offer(now, SECOND_MENU)
        elif self.held and item not in (UP, DOWN, CALL, PAUSE):
            self._act(DROP, self._pointer.position, now)
        else:
            self._act(item, self._pointer.position, now)

    def _acted(self, item: str, now: float) -> None:
        if item in PLACED:
            self.outbox.append(Click(now, self._pointer.position))
        if cell_of(item).repeats:
            self._offer(now, MENU, repeat_prior(item))
        else:
            self._flash_directions(now, NEXT_GOAL)

    def _begin_again(self) -> None:
        self._menu = None
        self._glide = None

    def _flash_directions(self, now: float, attention: float = 0.0, goes_on: bool = False) -> None:
        reaction = None if self._steer else tuple(self._reaction.typical.tolist())
        position = self._pointer.position
        self._steer = Steer(
            now, DIRECTIONS, position, tuple(self._screens), self._speed, attention, goes_on, reaction
        )
        self.outbox.append(self._steer)
        self._menu = None
        self._layout = ring_layout()
        self._flashes = None
        groups = flash_order(self._schedule, self._layout, ENDLESS, Random(self._random.random()))
        start = now + (PAUSE_BEFORE if self._settled else SETTLE)
        self._settled = True
        self._current = Presentation(None, groups, self.timing, start, self.outbox.append)

    def _scene(self, now: float) -> Scene:
        if self._glide and self._gliding and now >= self._moved_at + FRAME:
            self._moved_at = now
            self._move_to(self._glide.at(now))
        position = self._pointer.position
        goal = self.course.goal if self.course else None
        if self._watcher:
            watched = self._watcher.watched(now, self._layout.items, position, goal)
            if self._current:
                self._current.target = watched
        field = self._field(now, position, goal)
        return Scene(self._layout, "ring", field=field, hint=self._hint("choose" if self._menu else "steer"))

    def _field(self, now: float, position: Point, goal: Point | None) -> Field:
        screens = self._screens
        self._ring = ring_centre(position, screens, self._ring)
        # What is about to happen is shown at the pointer, even where the ring stands beside that.
        ring = clamp(position, nearest_area(position, screens), REACH) if self._action else self._ring
        size = max(area[2] for area in screens), max(area[3] for area in screens)
        field = Field(
            size, _rounded(position), _rounded(ring), goal, self.course.size if self.course else GOAL_SIZE
        )
        told = self._told
        if not told or ((field.pointer, goal) != (told.pointer, told.goal) and now >= told.time + TOLD_EVERY):
            self._told = Position(now, field.pointer, size, goal, field.goal_size)
            self.outbox.append(self._told)
        return field


def _rounded(point: Point) -> Point:
    return round(point[0]), round(point[1])
