"""The mouse's tasks without EEG. The ring gets made-up scores, and the menus' decisions are made for both."""

from collections import deque

import numpy as np

from acquisition.events import Click, Decision, Flash, Steer, Trial
from bci_app.config.settings import load_settings
from bci_app.decoding.online.decoder import Scored
from bci_app.decoding.online.evidence import Response
from bci_app.decoding.online.steering import Steering
from bci_app.decoding.online.tuning import CURRENT
from bci_app.tasks.grid import paradigm as grid
from bci_app.tasks.mouse.pointer import BACK, MORE, DrawnPointer
from bci_app.tasks.mouse.practice import Watchers
from bci_app.tasks.mouse.task import ANNOUNCED, Desk
from bci_app.tasks.paradigm import PointingRun
from bci_app.tasks.ring import paradigm as ring

RESPONSE = Response(4.0, (1.0,), 0.025)
EPOCH = 0.6
STEP = 0.0501


class Noted(DrawnPointer):
    """`hand` is where the real mouse is about to be moved. Asked, it finds the `desktop`'s controls."""

    def __init__(self):
        super().__init__()
        self.actions, self.places, self.hand, self.desktop = [], [], None, []

    def act(self, item):
        self.actions.append(item)
        self.places.append(self.position)

    def moved_by_hand(self):
        self.position, moved, self.hand = self.hand or self.position, bool(self.hand), None
        return moved

    def look_around(self):
        self.controls = self.desktop


class Run:
    def __init__(self, paradigm, course=None, watchers=None, reaction=None, **mouse):
        self.pointer, self.now, self.events = Noted(), 0.0, []
        self.desk = Desk(self.pointer, course)
        run = PointingRun(self.desk, 0, watchers or Watchers(), reaction)
        self.task = paradigm.mouse(load_settings(flags={"mouse": mouse}), run)

    @property
    def trial(self):
        return self.last(Trial)

    def last(self, kind):
        return next((event for event in reversed(self.events) if isinstance(event, kind)), None)

    def step(self):
        self.now += STEP
        self.scene = self.task.advance(self.now)
        self.task.shown(self.now)
        events, self.task.outbox[:] = list(self.task.outbox), []
        self.events += events
        return events

    def wait(self, seconds):
        for _ in range(round(seconds / STEP)):
            self.step()

    def decision(self, item, accepted=True, confidence=0.999):
        assert item in self.trial.items
        return Decision(self.now, self.trial.selection, item, 30, confidence, accepted)

    def select(self, *items, then=ANNOUNCED + 0.5, **how):
        for item in items:
            self.task.handle(self.decision(item, **how), self.now)
            self.wait(then)


class Grid(Run):
    def __init__(self, *screens, desktop=()):
        super().__init__(grid.PARADIGM)
        self.pointer.screens += screens
        self.pointer.desktop = list(desktop)
        self.wait(0.5)

    def zoom_to(self, place, times=2):
        for _ in range(times):
            self.select(self.scene.zoom.cell_at(place))
        return self.scene.zoom.mark

    def open_menu(self):
        self.select("<cell:100>")


class Ring(Run):
    """The person watches the `direction`, or what the watcher says. Scores have so much `noise`, and an `offset`."""

    def __init__(self, course=None, noise=0.0, **how):
        super().__init__(ring.PARADIGM, course, **{"speed": 300} | how)
        self.direction, self.steering, self.offset, self._noise = None, None, 0.0, noise
        self._random, self._waiting = np.random.default_rng(0), deque()
        self.step()

    def step(self):
        for event in super().step():
            if isinstance(event, Flash):
                watched = self.direction in event.items or event.target
                self._waiting.append(
                    (event, self._random.normal(self.offset + (2 if watched else -2), self._noise))
                )
            else:
                self._waiting.append((event, None))
        while self._waiting and (self._waiting[0][1] is None or self._waiting[0][0].time < self.now - EPOCH):
            self.decode(*self._waiting.popleft())

    def decode(self, event, score):
        steering = self.steering
        if isinstance(event, Steer) and steering:
            steering.open(event)
        elif isinstance(event, Steer):
            self.steering = Steering(event, CURRENT)
        elif isinstance(event, Click):
            steering.labels(event)
        elif isinstance(event, Flash) and event.selection is None and steering.is_open:
            aim, directions = steering.add(event, score, RESPONSE, event.time + EPOCH)
            self.task.handle(Scored(event, np.zeros(1), score, directions, RESPONSE, aim), self.now)
            for arrival in steering.close() if steering.arrived else ():
                self.task.handle(arrival, self.now)

    def watch(self, seconds, direction=None):
        """Gives how far the pointer is from where it began."""
        self.direction = direction
        self.wait(seconds)
        self.direction = None
        return np.subtract(self.pointer.position, (960, 540))

    @property
    def in_menu(self):
        return BACK in self.scene.layout.items

    def open_menu(self, direction="E"):
        self.watch(7, direction)
        self.watch(8)
        assert self.in_menu

    def choose(self, item, direction="E"):
        self.open_menu(direction)
        if item not in self.scene.layout.items:
            self.select(MORE)
        self.select(item)
