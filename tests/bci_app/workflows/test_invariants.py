"""What must always hold in a sitting, whatever happens together. `docs/research/architecture.md` numbers them.

SITTINGS=200 in the environment tries so many sittings, and other ones each time.
"""

import os
import shutil
import tempfile
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

from bci_app.config.settings import PACES
from bci_app.tasks.sitting.causes import CALLED
from bci_app.tasks.sitting.machine import TYPING, State
from tests.support.world import DEAD, FITS, World, calibrated

CALL, UNDO, TALK = "<call>", "<undo>", "<talk>"
WISHES = ("A", "<pause>", "<mouse>", "<mouse>", "<elsewhere>", "<private>", "<faster>", "<recalibrate>")
SCREENS = (
    [(0, 0, 1920, 1080)],
    [(0, 0, 1280, 720)],
    [(0, 0, 768, 1366)],
    [(0, 0, 1366, 768), (1366, 0, 3286, 1080)],
)
FIVE_MINUTES = 300
SEVEN_MINUTES = 420


class Sitting(RuleBasedStateMachine):
    models: dict[str, Path] = {}  # noqa: RUF012 - set once, by the test

    @initialize(
        paradigm=st.sampled_from(["ring", "grid", "serial", "ring", "uncalibrated"]),
        pace=st.sampled_from(PACES),
        schedule=st.sampled_from(["adaptive", "adaptive", "row-column", "checkerboard"]),
        noise=st.integers(0, 999),
        wish=st.sampled_from(("<mouse>", *WISHES)),
    )
    def start(self, paradigm, pace, schedule, noise, wish):
        self.home = tempfile.mkdtemp()
        self.environment = patch.dict(os.environ, BCI_APP_HOME=self.home)
        self.environment.start()
        if paradigm != "uncalibrated":
            calibrated(self.models)
        self.serial = paradigm == "serial"
        self.calling = False
        self.world = World(
            noise,
            speller={"pace": pace, "schedule": schedule},
            serial={"enabled": self.serial},
            mouse={"pointer": "grid" if paradigm == "grid" else "ring"},
        )
        self.world.each_scene = self.only_the_person_or_the_carer_ends_a_call
        if self.can_select:
            self.select(wish)

    def teardown(self):
        if hasattr(self, "world"):
            self.world.close()
            self.environment.stop()
            shutil.rmtree(self.home)

    @property
    def can_select(self):
        """With the speller's model, at least."""
        world = self.world
        well = world.headset.link == "up" and world.headset.dead != "all" and world.fit == "good"
        return well and not world.covered and world.state is not State.CALIBRATING

    @property
    def time_to_ring(self):
        """The known limit of rule 2: at the slow lights, a faint response may need longer to stand out."""
        faint_at_rest = self.world.fit == "faint" and self.world.state is State.RESTING
        return SEVEN_MINUTES if faint_at_rest else FIVE_MINUTES

    @property
    def keyboard(self):
        return self.world.session.task.activity.keyboard

    def only_the_person_or_the_carer_ends_a_call(self):
        world = self.world
        # Whatever they were after, a person who is calling gets to it by Stop calling.
        if self.calling and world.goal not in (None, CALL):
            self.calling = world.state is State.CALLING
        assert not self.calling or (world.ringing and world.state is State.CALLING)
        self.calling = world.state is State.CALLING

    # The person.

    @rule()
    def call(self):
        world, able = self.world, self.can_select
        assert world.pursue(CALL, self.time_to_ring, lambda: world.ringing), "Nothing rang."
        if able:
            assert world.pursue(CALL, FIVE_MINUTES, lambda: world.state is State.CALLING)

    @precondition(lambda self: self.can_select)
    @rule()
    def call_in_three_selections(self):
        world = self.world
        assert world.pursue(CALL, FIVE_MINUTES, lambda: world.state is State.CALLING)
        assert world.ring_fit != "good" or len(world.made) <= 3, world.made

    @precondition(lambda self: self.can_select)
    @rule()
    def go_back_to_talking(self):
        world = self.world
        assert world.pursue(TALK, 2 * FIVE_MINUTES, lambda: world.state is State.TALKING)
        assert world.session.decoder.model.header.paradigm == ("serial" if self.serial else "speller")

    @precondition(lambda self: self.can_select)
    @rule(wish=st.sampled_from(WISHES))
    def select(self, wish):
        self.go_back_to_talking()
        if not (self.serial and wish in ("<mouse>", "<elsewhere>")):
            self.world.pursue(wish, 120)

    @precondition(lambda self: not self.can_select and self.world.state is not State.CALIBRATING)
    @rule()
    def try_in_vain(self):
        """With Delete, which is on the first page and can be selected again and again."""
        world = self.world
        rang = world.pursue("<backspace>", self.time_to_ring, lambda: world.ringing or world.made)
        assert rang, "Nothing came of it, and nothing rang."

    @precondition(lambda self: self.can_select)
    @rule(cell=st.integers(0, 60), deep=st.booleans())
    def select_wrongly(self, cell, deep):
        world = self.world
        if deep and world.state in TYPING:
            world.pursue("<page:more>", 60)
        world.wait(3)
        if not world.trial:
            return
        item = world.trial.items[cell % len(world.trial.items)]
        if item == CALL:
            # Whoever went on making for Call from there would stop the call to get to it.
            world.pursue(CALL, 30, lambda: world.state is State.CALLING)
        else:
            world.pursue(item, 30)

    @precondition(lambda self: self.can_select and not self.world.disk_full)
    @rule(
        slip=st.sampled_from(["<clear>", "<delete-word>", "<backspace>"]),
        then=st.sampled_from(["<private>", "restart", "<call>", None]),
    )
    def erase_by_mistake(self, slip, then):
        world = self.world
        self.select("<private>" if self.is_private() else "Q")
        if self.keyboard.private or not world.pursue("Z", 120):
            return
        before = self.keyboard.own.draft.text
        if not world.pursue(slip, 120):
            return
        if then == "restart":
            self.restart()
        elif then:
            assert world.pursue(then, 120)
        if then == "<private>":
            assert world.pursue(then, 120)
        # The decoder may have made a mistake of its own on the way.
        assert any(world.pursue(UNDO) and self.keyboard.own.draft.text == before for _ in range(3))

    def is_private(self):
        self.go_back_to_talking()
        return self.keyboard.private

    @rule(seconds=st.sampled_from([12, 80, 130, 250]))
    def keep_silent(self, seconds):
        world = self.world
        peaceful = (
            self.can_select
            and world.headset.dead == "none"
            and not world.alarm._standing.keys() - {"stalled"}
        )
        world.wait(seconds)
        assert not (peaceful and world.ringing), "It rang for a person who was only resting."

    @rule(times=st.integers(1, 3))
    def press_the_switch(self, times):
        world = self.world
        resting = world.state is State.RESTING and not world.ringing
        for press in range(times):
            world.session.press()
            assert press or not resting or world.state is not State.RESTING
            world.wait(1)

    @rule()
    def hold_the_switch(self):
        """Whatever has become of the headset."""
        world = self.world
        world.alarm.raise_cause(CALLED)
        world.wait(1)
        assert world.ringing and world.state is State.CALLING

    @rule(fit=st.sampled_from(list(FITS)), ring_only=st.booleans())
    def change(self, fit, ring_only):
        self.world.ring_fit = fit
        if not ring_only and self.world.state is not State.CALIBRATING:
            self.world.fit = fit

    # The carer, and the computer.

    @rule(mends=st.booleans())
    def come(self, mends):
        world = self.world
        if mends:
            world.headset.link, world.headset.dead, world.fit = "up", "none", "good"
            world.covered = world.disk_full = False
        self.calling = False
        world.session.acknowledge()
        world.wait(1)
        assert world.state is not State.CALLING

    @rule(link=st.sampled_from(["lost", "stalled"]), seconds=st.sampled_from([2, 70, None]))
    def lose_the_stream(self, link, seconds):
        world = self.world
        world.headset.link = link
        world.wait(seconds or 1)
        if seconds:
            world.headset.link = "up"
            world.wait(6)

    @rule(dead=st.sampled_from(list(DEAD)))
    def lose_electrodes(self, dead):
        self.world.headset.dead = dead

    @rule(covered=st.booleans())
    def cover_the_window(self, covered):
        self.world.covered = covered

    @rule()
    def stall_the_window(self):
        self.world.freeze(FIVE_MINUTES)
        assert self.world.ringing
        self.world.wait(1)

    @rule(screens=st.sampled_from(SCREENS))
    def change_the_screens(self, screens):
        self.world.pointer.show_on(screens)
        self.world.wait(1)

    # A calibration is nothing without its recording: `test_first_day.py` has what happens then.
    @precondition(lambda self: self.world.state is not State.CALIBRATING)
    @rule()
    def fill_the_disk(self):
        self.world.disk_full = True

    @rule()
    def lose_the_sound_device(self):
        world = self.world
        world.sound_problems, world.warnings = ["There is no loudspeaker."], []
        world.wait(2)
        assert world.sound_problems[0] in world.warnings
        world.sound_problems = []
        world.wait(2)

    @rule()
    def restart(self):
        """What a full disk has kept from being saved can't outlive the program, so there is room again first."""
        world = self.world
        world.disk_full = False
        talking = world.session.task.machine.host is State.TALKING
        before = self.keyboard.own.draft.text if talking else None
        world.restart()
        assert before is None or self.keyboard.own.draft.text == before


@pytest.mark.timeout(3600)
@pytest.mark.parametrize("part", range(2))
def test_whatever_happens_together(model_files, part):
    Sitting.models = model_files
    count = int(os.environ.get("SITTINGS", 0))
    chosen = settings(
        max_examples=count or 8,
        stateful_step_count=14,
        phases=[Phase.generate],
        derandomize=False,
        database=None,
    )
    run_state_machine_as_test(Sitting if count else seed(part)(Sitting), settings=chosen)
