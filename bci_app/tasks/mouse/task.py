"""What both mice do alike: wait for a choice, show what it will do, do it, and give way to the real mouse."""

import math
from abc import abstractmethod
from collections import deque
from dataclasses import dataclass, field, replace

from acquisition.events import Decision, Event, Trial
from acquisition.readiness import Readiness
from bci_app.config.languages import Language
from bci_app.decoding.online.decoder import Scored
from bci_app.tasks.cells import Cost, cell_of
from bci_app.tasks.mouse.places import REMEMBERED, Places
from bci_app.tasks.mouse.pointer import BY_HAND, DRAG, DROP, HANDS_OFF, PLACED, Pointer, in_corner
from bci_app.tasks.mouse.practice import Course
from bci_app.tasks.presentation import Timing
from bci_app.tasks.selecting import SelectingTask
from bci_app.tasks.speller.items import CALL, PAUSE
from stimulus.layout import Layout
from stimulus.ring import Point, clamp, nearest_area
from stimulus.scene import Intent, Place, Scene
from stimulus.schedule import Schedule

ANNOUNCED = 0.4  # seconds for which an action is shown before it happens
PATIENCE = 75.0  # seconds for which a page waits on a person who shows no sign of choosing
TRYING = 0.5  # the confidence of a selection that ran out, which is such a sign
READY_SPREAD = 0.5  # the standard deviation of the logarithm of the time that they take to find an item


@dataclass(frozen=True)
class Desk:
    """What a mouse works on. With a `course` it ends after the last goal. It adds to the person's `clicks`."""

    pointer: Pointer
    course: Course | None = None
    place: Place = "own"
    clicks: deque[Point] = field(default_factory=lambda: deque(maxlen=REMEMBERED))


@dataclass(frozen=True)
class _Action:
    item: str
    place: Point
    due: float


class PointingTask(SelectingTask):
    """An action needs the `confidence`. `held` is whether the mouse's button is down, in a drag."""

    MOST_CARRIED = 0.95

    def __init__(
        self,
        desk: Desk,
        timing: Timing,
        schedule: Schedule,
        repetitions: int,
        adaptive: bool,
        confidence: float,
        seed: int | None,
        language: Language | None,
    ) -> None:
        super().__init__(timing, schedule, repetitions, adaptive, seed, desk.place, language)
        self.course = desk.course
        self.held = False
        self.exercise = desk.course is not None
        self._pointer = desk.pointer
        self._clicks = desk.clicks
        self._confidence = confidence
        self._screens = list(desk.pointer.screens)
        self._action: _Action | None = None
        self._page_since = 0.0
        self._ran_out = False
        self._hand_until = -math.inf

    @abstractmethod
    def _open(self, now: float) -> None:
        """Nothing flashes, and nothing stands in the way."""

    @abstractmethod
    def _select(self, decision: Decision, now: float) -> None:
        """It must clear the `_posterior`, or the next selection goes on from that."""

    @abstractmethod
    def _acted(self, item: str, now: float) -> None:
        """The pointer has carried it out."""

    @abstractmethod
    def _begin_again(self) -> None:
        """After a pause, or when the person has not chosen for a long time."""

    @abstractmethod
    def _scene(self, now: float) -> Scene: ...

    @property
    def goals(self) -> int:
        return self.course.total if self.course else 0

    @property
    def falls_short(self) -> bool:
        return self.course is not None and not self.course.finished

    @property
    def due(self) -> float:
        return self._action.due if self._action else super().due

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        self._follow_screens(now)
        if not self._current or not (decision := self._decided(news)):
            return
        self._current.end(now)
        self._current = None
        self._ran_out = not decision.accepted
        if decision.accepted:
            self.attended = now
            self._select(decision, now)
        elif decision.confidence < TRYING and now > self._page_since + PATIENCE:
            self._forget_page()

    def press(self, now: float) -> None:
        """A click can't be taken back, but a menu, a zoom, a drag and what is about to happen can."""
        self.attended = now
        self._interrupt(now)

    def _advance(self, now: float) -> Scene:
        self._follow_screens(now)
        if self._pointer.moved_by_hand():
            self._interrupt(now)
            self._hand_until = now + HANDS_OFF
            self.attended = now
            self.done = in_corner(self._pointer)
        if self._action and now >= self._action.due:
            self._carry_out(self._action, now)
        if self.course:
            self.course.follow(now, self._pointer.position)
            self.done |= self.course.finished
        by_hand = now < self._hand_until
        if not (self._current or self._action or self._alert or self.done or by_hand):
            self._open(now)
        scene = replace(self._scene(now), alert=BY_HAND if by_hand else "")
        if self._action:
            label = cell_of(self._action.item).label(self.language)
            return replace(scene, intent=Intent(label, self._action.place), hint="")
        if self._current:
            self._current.advance(now)
            return replace(scene, lit=self._current.lit, tone=self._current.tone)
        return scene

    def _trial_for(self, now: float, layout: Layout, seconds: float, thinking: float) -> Trial:
        """The person is expected to find their item in about so many `seconds`, or with that chance to stop and think.

        What does no harm needs less confidence than an action.
        """
        readiness = Readiness((round(seconds, 2),) * len(layout.items), READY_SPREAD, thinking)
        if self._ran_out:
            readiness = replace(readiness, waited=round(now - self._page_since, 2))
        else:
            self._page_since = now
        return replace(self._new_trial(now, layout), readiness=readiness, confidence=self._confidence)

    def _places(self) -> Places:
        return Places(self._screens, self._pointer.controls or (), self._clicks)

    def _act(self, item: str, place: Point, now: float) -> None:
        """An exercise leads nowhere else, but for a rest or a call."""
        if item in (CALL, PAUSE):
            self._note_selected(item, now)
            self._interrupt(now)
        elif cell_of(item).cost is Cost.OUTSIDE:
            self._action = _Action(item, place, now + ANNOUNCED)
        else:
            if not self.course:
                self._note_selected(item, now)
            self._interrupt(now)

    def _carry_out(self, action: _Action, now: float) -> None:
        pointer = self._pointer
        item = action.item
        self._action = None
        if action.place != pointer.position:
            if self.held:
                # Many applications spend the first move on noticing that a drag has begun.
                x, y = pointer.position
                to_x, to_y = action.place
                self._move_to(((x + to_x) / 2, (y + to_y) / 2))
            self._move_to(action.place)
        pointer.act(item)
        self.held = item == DRAG or (self.held and item != DROP)
        self._note_selected(item, now)
        if self.course:
            self.course.follow(now, pointer.position)
            self.course.acted(now, item)
        elif item in PLACED:
            self._clicks.append(pointer.position)
        self._acted(item, now)

    def _move_to(self, place: Point) -> None:
        self._pointer.move_to(clamp(place, nearest_area(place, self._screens)))

    def _interrupt(self, now: float) -> None:
        """What was about to happen does not, and a button that is held is let go."""
        super()._interrupt(now)
        if self.held:
            self._pointer.act(DROP)
        self.held = False
        self._current = None
        self._action = None
        self._forget_page()

    def _forget_page(self) -> None:
        self._posterior = None
        self._ran_out = False
        self._begin_again()

    def _follow_screens(self, now: float) -> None:
        if self._pointer.screens != self._screens:
            self._screens = list(self._pointer.screens)
            self._interrupt(now)

    def _hint(self, key: str) -> str:
        say = self.language.say
        course = self.course
        count = say("reached", number=course.reached, count=course.total) if course else ""
        return f"{count} {say(key)}".strip()
