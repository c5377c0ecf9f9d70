"""A simulated person in real time, of whom the product gets nothing but EEG over LSL.

What they know of the screen comes from the markers that the product publishes.
"""

import math
import threading
import time
from dataclasses import replace
from types import SimpleNamespace

from acquisition import events
from acquisition.events import Kind
from acquisition.publisher import Publisher
from acquisition.simulator.participants import PARTICIPANTS
from acquisition.simulator.source import SimulatedSource
from acquisition.sources.lsl import liblsl
from bci_app.tasks.speller.editor import Draft
from stimulus.ring import DIRECTIONS, GOAL_RADIUS, clamp, place_towards
from stimulus.zoom import Zoom
from tests.support.listener import wait_until

LAG = 0.08  # seconds that the EEG is held back, for a flash's marker to arrive first
NEAR_ENOUGH = 7  # pixels
WAYS_BACK = ("<wake>", "<page:main>", "<back>")
ERASERS = ("<backspace>", "<undo>")


def keen_participant():
    """Never blinks or lapses, and has three times the good participant's response."""
    good = PARTICIPANTS["good"]
    waves = {name: getattr(good, name) for name in ("n100", "p200", "p300")}
    strong = {name: replace(wave, attended=3 * wave.attended) for name, wave in waves.items()}
    return replace(good, blinks=1e-6, lapses=1e-6, **strong)


class Wearer:
    """Streams as `name`. Each method returns once the person has got what they wanted, mistakes mended."""

    def __init__(self, name, participant):
        self.heard, self.trial, self.draft, self.pointer = [], None, Draft(""), None
        self._route, self._goal, self._text, self._got = (), None, "", True
        self._zoom = self._place = self._cue = None
        clock = SimpleNamespace(now=lambda: time.perf_counter() - LAG)
        self._head = SimulatedSource(clock, participant, seed=5)
        self._headset = Publisher(name, replace(self._head.info, simulated=False))
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._live, daemon=True)
        self._thread.start()

    def close(self):
        self._closed.set()
        self._thread.join()
        self._headset.close()

    def of(self, kind):
        return [event for event in self.heard if isinstance(event, kind)]

    def select(self, *route):
        """The last of `route`, which the others lead to."""
        self._route, self._got = [item.lower() for item in route], False
        wait_until(lambda: self._got, 120)

    def write(self, text):
        for character in text:
            self.select(*["<page:more>"] * (not character.isalpha()), character)

    def point(self, right, *route):
        """Steers so many pixels to the `right`, and selects from the menu wherever that opens."""
        x, y = wait_until(lambda: self.pointer)
        self._goal = x + right, y
        self.select(*route)
        self._goal = None

    def press(self, place, action):
        """Zooms the grid in on the `place`, and selects the `action` there."""
        self._place = tuple(place)
        self.select(action)
        self._place = None

    def wake(self):
        wait_until(lambda: self.trial.kind is Kind.RESTING)
        while self.trial.kind is Kind.RESTING:
            before = self.trial
            self.select("<wake>")
            if before.items[1] == "<wake>":
                return
            wait_until(lambda before=before: self.trial is not before)

    def _live(self):
        pylsl = liblsl.load(False)
        offset, inlet, known = liblsl.clock_offset(pylsl), None, set()
        finder = pylsl.ContinuousResolver("name", "bci-app-markers")
        while not self._closed.wait(0.02):
            # A program that has been started again publishes another stream.
            for found in finder.results():
                if found.uid() not in known:
                    known.add(found.uid())
                    inlet = pylsl.StreamInlet(found)
            while inlet and (marker := inlet.pull_sample(0.0))[0]:
                self._see(events.decode(marker[1] + offset, marker[0][0]))
            for chunk in self._head.read(0):
                self._headset.write(chunk)

    def _see(self, event):
        if isinstance(event, events.Flash):
            self._head.see(event.time, self._watched(event) in event.items)
        elif isinstance(event, events.Trial):
            self.trial = event
            if self._goal and "<back>" in event.items:
                # Should the menu close by mistake, it opens again only after another move.
                x, y = self.pointer
                self._goal = x + math.copysign(120, 683 - x), y
        elif isinstance(event, events.Cue):
            self._cue = event
        elif isinstance(event, events.Position):
            self.pointer = event.pointer
            self._zoom = event.screen and Zoom(event.screen, event.pointer, event.span, middle=event.middle)
        elif isinstance(event, events.Start | events.Text):
            # A change that the program makes, as on going to another application, is no mistake of theirs.
            right, self.draft = self._is_right(), Draft(event.text, getattr(event, "owed", False))
            self._text, self._zoom = event.text if right else self._text, None
        elif isinstance(event, events.Decision) and event.accepted:
            meant = not self._got and self._is_right() and event.item.lower() == self._route[-1]
            if not {"<back>", "<again>"} & set(self.trial.items):  # the mouse's menus type nothing
                self.draft = self.draft.apply(event.item)
            if meant:
                self._text, self._got = self.draft.text, True
        self.heard.append(event)

    def _is_right(self):
        return self.draft.text.lower() == self._text.lower()

    def _watched(self, flash):
        if flash.selection is None:
            away = not self._got and self._goal and math.dist(self.pointer, self._goal) > GOAL_RADIUS
            return DIRECTIONS[place_towards(self.pointer, self._goal)] if away else None
        if self._cue and self.trial and abs(self._cue.time - self.trial.time) < 0.01:
            return self._cue.item
        if not self.trial or self.trial.lesson or self._got:
            return self.trial and self.trial.lesson and self.trial.lesson.item
        if (place := self._place) and (zoom := self._zoom) and zoom.cells[0] in self.trial.items:
            if clamp(place, zoom.area) != place:
                return "<back>" if zoom.span else "<screen>"
            if not zoom.span or max(abs(a - b) for a, b in zip(place, zoom.mark, strict=True)) > NEAR_ENOUGH:
                return zoom.cell_at(place)
        offered = {item.lower(): item for item in self.trial.items}
        choices = self._route[::-1] if self._is_right() else ERASERS
        return next((offered[item] for item in (*choices, *WAYS_BACK) if item in offered), None)
