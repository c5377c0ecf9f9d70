"""A whole sitting on the virtual clock, with a person, a carer and all that can go wrong, a step at a time.

The product runs `run_start` on a thread of its own, and only while the test waits in `World.wait`.
"""

import errno
import math
import os
from contextlib import ExitStack, closing, nullcontext
from dataclasses import replace
from itertools import combinations
from queue import SimpleQueue
from threading import Thread
from types import SimpleNamespace
from unittest.mock import Mock, patch

import numpy as np

from acquisition.events import Cue, Decision, Flash, Notice, Trial
from bci_app.cli.terminal import Terminal
from bci_app.config.profiles import Profile
from bci_app.decoding.model import load_model
from bci_app.tasks.mouse.pointer import DrawnPointer
from bci_app.tasks.sitting.machine import State
from bci_app.workflows.start import run_start
from benchmarks.people.runs import simulated
from stimulus.ring import CIRCLE, DIRECTIONS, circle_centre, clamp, nearest_area, place_towards

PACKET = 0.4  # seconds of EEG at a time, which spares CPU
# How a response may have come to differ from the calibrated one: its delay in seconds, and its size.
FITS = {"good": (0.0, 2.0), "late": (0.2, 1.0), "faint": (0.0, 1 / 3), "upside down": (0.0, -1.0)}
OTHER_FITS = {"weak": (0.0, 0.6), "none": (0.0, 0.0)}
DEAD = {"none": [], "some": [3, 4, 5], "all": list(range(8))}
MORE = "<page:more>"
MAIN = "<page:main>"


def calibrated(model_files):
    """Gives the default person these models."""
    for paradigm, path in model_files.items():
        load_model(path).save(Profile().new_model(f"simulated-{paradigm}"))


class Summoned(Exception):
    """The program could not go on, and has rung for the carer."""


class Headset:
    """`link` is "up", "lost", or "stalled", which holds the samples back and hands them over afterwards."""

    def __init__(self):
        self.link = "up"
        self.dead = "none"
        self.gain = 1.0

    def wear(self, connection):
        self.head = connection.source
        self._clock = connection.clock
        self.info = replace(self.head.info, simulated=False)
        self._read_at = -math.inf
        self.told = False

    def skip(self, seconds):
        self.head._start += seconds

    def read(self, timeout):
        now = self._clock.now()
        if now < self._read_at + PACKET:
            return []
        self._read_at = now
        chunks = self.head.read(0) if self.link != "stalled" else []
        down = self.link != "up"
        told = self.told
        self.told = down
        if down:
            return [] if told else [Notice(now, "lost", "No EEG is coming.")]
        for chunk in chunks:
            chunk.data[:] *= self.gain
            chunk.data[DEAD[self.dead]] = 0
        if told:
            return [Notice(now, "restored", "The EEG is back."), *chunks]
        return chunks


class Pointer(DrawnPointer):
    def __init__(self):
        super().__init__()
        self.actions = []

    def act(self, item):
        self.actions.append(item)

    def show_on(self, screens):
        self.screens = screens
        self.position = clamp(self.position, nearest_area(self.position, screens))


class World(Terminal):
    """`goal` is the item that the person is after, and `made` has the selections that they have made for it.

    `fit` is how their response suits the speller's model, and `ring_fit` the ring's. `each_scene` is a check.
    """

    def __init__(self, seed=0, **tables):
        super().__init__()
        self.setup = simulated(None, seed=seed, **tables)
        self.headset = Headset()
        self.pointer = Pointer()
        self.fit = self.ring_fit = "good"
        self.covered = self.disk_full = self.ringing = self.ended = False
        self.sound_problems = []
        self.warnings = []
        self.made = []
        self.goal = self.trial = self.scene = self.error = self.obstruction = None
        self.each_scene = lambda: None
        self.outputs.ring = lambda on: setattr(self, "ringing", on)
        self.outputs.prepare_sound = self.outputs.click = self.outputs.prepare_speech = lambda: None
        self.outputs.speak = self.outputs.copy = lambda text: None
        self.outputs.problems = lambda: list(self.sound_problems)
        self.outputs.obstruction = lambda: self.obstruction
        self.outputs.pointer = lambda: nullcontext(self.pointer)
        self._orders = SimpleQueue()
        self._answers = SimpleQueue()
        self._patches = ExitStack()
        self._patches.enter_context(patch("bci_app.workflows.spell.run.SystemKeyboard", _keys))
        self._patches.enter_context(patch("bci_app.report.calibration.calibration_page", lambda *_: ""))
        self._patches.enter_context(patch("os.fsync", self._sync))
        self._patches.enter_context(
            patch("bci_app.runtime.recorder.shutil", SimpleNamespace(disk_usage=self._room))
        )
        self._start()

    # What a test does.

    @property
    def state(self):
        return self.session.task.machine.state

    @property
    def now(self):
        return self.session.clock.now()

    def wait(self, seconds, until=lambda: False):
        """True if `until` came to hold within so many seconds."""
        deadline = self.now + seconds
        self._resume(lambda: until() or self.now >= deadline)
        return bool(until())

    def pursue(self, goal, seconds=300, until=None):
        """The person makes for the item, through the pages. True once they have selected it, or `until` holds."""
        self.goal = goal
        self.made = []
        self._opened = set()
        self._goes_on = until is not None
        try:
            return self.wait(seconds, until or (lambda: self.goal is None))
        finally:
            self.goal = None

    def freeze(self, seconds):
        """The window stalls, and only the alarm's own thread runs."""
        self.session.clock.advance_to(self.now + seconds)
        self.alarm.tick()

    def sleep(self, seconds):
        """The computer does, and the clock runs on, as on Windows. No EEG of that time ever comes."""
        self.session.clock.advance_to(self.now + seconds)
        self.headset.skip(seconds)

    def restart(self, meanwhile=lambda: None):
        self._stop()
        meanwhile()
        self._start()

    def close(self):
        with self._patches:
            self._stop()
        super().close()

    # The product's side.

    def wait_for(self, call):
        connection = call()
        self.headset.wear(connection)
        return replace(connection, source=self.headset)

    def attending(self, alarm):
        self.alarm = alarm
        return nullcontext()

    def warn_of_flashing(self, profile):
        pass

    def compute(self, title, work):
        return work(lambda share: None)

    def summon_carer(self, message):
        if self._until:
            self.error = Summoned(message)

    def run(self, session, watch=None):
        self.session = session
        self.trial = None
        self._cue = None
        self._held = False
        self._flashes = []
        self._steering_since = None
        self.headset.told = False
        session.listeners.append(self._see)
        with closing(session):
            session.start()
            while not session.done and self._until:
                # A window that is covered pauses its task, but the ring and the grid lie over everything.
                covered = self.covered and not (self.scene and self.scene.kind in ("ring", "zoom"))
                if covered != self._held:
                    self._held = covered
                    session.hold("Another window is in the way." if covered else "")
                self.scene = session.step()
                if not session.done:
                    self._check_cells_are_on_screen()
                    self.each_scene()
                    self._yield_if_asked()
        return session.outcome

    def _yield_if_asked(self):
        while self._until and self._until():
            self._answers.put(None)
            self._until = self._orders.get()
            if self._until and not self._until():
                return

    def _start(self):
        def live():
            try:
                self._until = self._orders.get()
                self.outcome = run_start(self.setup, self, resume=True)
            except BaseException as error:
                self.error = self.error or error
            self.ended = True
            self._answers.put(None)

        self.ended = False
        self._thread = Thread(target=live, daemon=True)
        self._thread.start()
        self._resume(lambda: True)

    def _resume(self, until):
        self._orders.put(until)
        self._answers.get()
        if self.error:
            raise self.error
        assert not self.ended, "The sitting ended by itself."

    def _stop(self):
        if not self.ended:
            self._orders.put(None)
            self._answers.get()
        self._thread.join()
        self.error = None

    def _sync(self, descriptor):
        if self.disk_full:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def _room(self, path):
        return SimpleNamespace(free=0 if self.disk_full else math.inf)

    # The person's side.

    def _see(self, news):
        if isinstance(news, Trial):
            self.trial = news
            self._cue = None
            self._flashes = []
            self._steering_since = None
        elif isinstance(news, Cue):
            self._cue = news.item
        elif isinstance(news, Notice) and news.kind == "warning":
            self.warnings.append(news.message)
        elif isinstance(news, Flash):
            on_ring = self.session.task.machine.host is State.POINTING and len(news.items) == 1
            on_ring &= self.scene is not None and self.scene.kind == "ring"
            lag, size = (FITS | OTHER_FITS)[
                self.ring_fit if on_ring and self.ring_fit != "good" else self.fit
            ]
            self._flashes.append(news.items)
            self.headset.head.see(news.time + lag, size * (self._watched(news) in news.items))
        elif isinstance(news, Decision) and self.trial and news.selection == self.trial.selection:
            self._note_decision(news)

    def _note_made(self, item):
        if (self.trial.items, item) not in self.made[-1:]:
            self.made.append((self.trial.items, item))

    def _note_decision(self, decision):
        if not decision.accepted:
            self._check_cells_differ()
        elif decision.item == self._wanted():
            self._note_made(decision.item)
            self._opened.add(decision.item)
            if self.session.task.activity.last_selected == decision.item == self.goal and not self._goes_on:
                self.goal = None

    def _watched(self, flash):
        if flash.selection is not None:
            return self._wanted()
        if not self.goal:
            return None
        # The ring's menu opens after a move: they steer for a moment, and look away.
        if self._steering_since is None or flash.time > self._steering_since + 12:
            self._steering_since = flash.time
            left, _, right, bottom = self.pointer.screens[0]
            self._direction = DIRECTIONS[place_towards(self.pointer.position, (left + right / 2, bottom / 3))]
        return self._direction if flash.time < self._steering_since + 3 else None

    def _wanted(self):
        items = self.trial.items if self.trial else ()
        if self.goal in items and not (self.trial.lesson and self.goal != "<call>"):
            return self.goal
        if self._cue and (self.goal or self.state is State.CALIBRATING):
            return self._cue
        if not self.goal:
            return None
        ways = ["<wake>", "<more>", "<back>", MORE]
        if "<page:adjust>" in items and self.goal in ("<faster>", "<slower>", "<recalibrate>"):
            ways.append("<page:adjust>")
        return next((way for way in (*ways, MAIN) if way in items), None)

    # What must hold of every scene.

    def _check_cells_are_on_screen(self):
        scene = self.scene
        screens = self.pointer.screens
        if scene.kind == "zoom":
            assert scene.zoom.screen in screens
        elif scene.kind == "ring" and scene.field:
            for place in range(len(DIRECTIONS)):
                centre = np.add(scene.field.ring, circle_centre(place))
                assert math.dist(centre, clamp(centre, nearest_area(centre, screens), CIRCLE)) < 2

    def _check_cells_differ(self):
        """Of a selection that has run its whole length."""
        if len(self._flashes) < 12 * self.trial.cycle or self.scene.centre:
            return
        cells = [item for item in self.trial.items if not item.startswith("<blank:")]
        when = {cell: [cell in lit for lit in self._flashes] for cell in cells}
        assert not [pair for pair in combinations(cells, 2) if when[pair[0]] == when[pair[1]]]


def _keys():
    keys = Mock(focus=lambda: None)
    for method in (keys.send, keys.press):
        method.return_value.exception.return_value = None
    return keys
