"""Single cases of what `test_invariants.py` mixes at random."""

import math
import os
import time
from contextlib import ExitStack, closing

import pytest

from acquisition.files.read import read_recording
from bci_app.config.profiles import Profile
from bci_app.output.permission import Obstruction
from bci_app.tasks.sitting.machine import State
from bci_app.workflows.live.sessions import recorded_model, replay_session, replay_settings
from tests.support.listener import wait_until
from tests.support.world import MORE, Summoned, World, calibrated

CALL = "<call>"


@pytest.fixture
def sit(model_files):
    with ExitStack() as stack:

        def begin(first_day=False, **tables):
            if not first_day:
                calibrated(model_files)
            return stack.enter_context(closing(World(**tables)))

        yield begin


def text(world):
    return world.session.task.activity.keyboard.own.draft.text


def call(world, seconds=300):
    return world.pursue(CALL, seconds, lambda: world.state is State.CALLING) and world.ringing


@pytest.mark.parametrize("fit", ["late", "faint"])
def test_a_ring_that_does_not_fit_is_no_trap(sit, fit):
    world = sit()
    assert world.pursue("<mouse>")
    world.ring_fit = fit
    assert world.pursue(CALL, 300, lambda: world.ringing)
    world.session.acknowledge()
    assert world.pursue("<talk>", 300, lambda: world.state is State.TALKING)
    assert world.session.decoder.model.header.paradigm == "speller"
    assert not world.pointer.actions


def test_a_click_is_remembered_after_a_restart_and_makes_its_place_likelier(sit):
    world = sit(mouse={"pointer": "grid"})
    assert world.pursue("<mouse>") and world.pursue("<cell:20>")
    assert world.pursue("<click>", 60, lambda: world.pointer.actions)
    clicked = world.pointer.position
    world.restart()
    assert world.pursue("<mouse>")
    assert world.wait(10, lambda: world.trial and "<cell:20>" in world.trial.items)
    prior = dict(zip(world.trial.items, world.trial.prior, strict=True))
    assert prior[world.scene.zoom.cell_at(clicked)] > 3 * min(prior.values())


def test_a_restart_never_returns_to_the_mouse(sit):
    world = sit()
    assert world.pursue("<mouse>")
    world.wait(5)
    world.restart()
    assert world.state is State.TALKING


@pytest.mark.parametrize(("minutes", "state"), [(20, State.RESTING), (40, State.TALKING)])
def test_a_restart_resumes_only_what_was_lately(sit, minutes, state):
    world = sit()
    assert world.pursue("<pause>")
    world.wait(1)

    def time_passes():
        then = time.time() - 60 * minutes
        os.utime(Profile().folder / "text.state.json", (then, then))

    world.restart(meanwhile=time_passes)
    assert world.state is state


def test_thinking_brings_no_practice_letters(sit):
    world = sit()
    assert not world.wait(110, lambda: world.trial and world.trial.lesson)
    assert world.state is State.TALKING


@pytest.mark.parametrize("serial", [False, True])
def test_one_selection_calls_from_practice_letters(sit, serial):
    world = sit(serial={"enabled": serial})
    assert world.pursue("<recalibrate>", 600)
    assert world.wait(10, lambda: world.trial.lesson)
    assert call(world, 120)
    assert len(world.made) == 1 and text(world) == ""


def test_a_first_calibration_that_finds_nothing_rings(sit):
    world = sit(first_day=True)
    world.each_scene = lambda: setattr(world, "fit", "none")
    assert world.wait(300, lambda: world.ringing)
    assert world.state is State.CALIBRATING


def test_a_headset_that_is_lost_in_the_first_calibration_rings_after_a_minute(sit):
    world = sit(first_day=True)
    world.headset.link = "lost"
    assert not world.wait(58, lambda: world.ringing)
    assert world.wait(4, lambda: world.ringing)


@pytest.mark.parametrize("serial", [False, True])
def test_a_long_first_calibration_has_a_call_once_it_has_found_a_response(sit, serial):
    world = sit(first_day=True, calibration={"full": True}, serial={"enabled": serial})
    world.fit = "weak"
    assert world.wait(280, lambda: world.trial and CALL in world.trial.items)
    world.fit = "good"
    assert world.state is State.CALIBRATING and call(world, 120)
    assert world.pursue("<wake>", 120, lambda: world.state is State.CALIBRATING)
    assert not world.ringing


def test_a_full_disk_in_the_first_calibration_summons_the_carer(sit):
    world = sit(first_day=True)
    world.disk_full = True
    with pytest.raises(Summoned):
        world.wait(300)


def test_a_backlog_does_not_end_a_call(sit):
    world = sit()
    assert call(world)
    world.headset.link = "stalled"
    assert not world.wait(70, lambda: not world.ringing)
    world.headset.link = "up"
    assert not world.wait(60, lambda: not world.ringing)
    assert world.state is State.CALLING


@pytest.mark.parametrize("gain", [1e-6, 0.01])
def test_eeg_of_the_wrong_size_rings_and_is_not_called_tiredness(sit, gain):
    world = sit()
    world.headset.gain = gain
    assert world.wait(120, lambda: world.ringing)
    assert "tired" not in world.alarm.words and not world.trial.lesson


def test_a_lost_stream_is_no_longer_complained_of_once_it_is_back(sit):
    world = sit()
    world.headset.link = "lost"
    world.wait(5)
    world.headset.link = "up"
    world.wait(6)
    assert "No EEG" not in world.scene.alert + world.scene.hint
    assert world.session.outcome.warnings[-1] == "Earlier: No EEG is coming."


def test_the_rings_menu_waits_for_a_person_who_hesitates(sit):
    world = sit()
    assert world.pursue("<mouse>")
    assert world.pursue("<click>", 120, lambda: world.trial and "<click>" in world.trial.items)
    world.wait(40)
    assert not world.pointer.actions
    assert world.pursue("<click>", 15, lambda: world.pointer.actions)
    assert world.pointer.actions == ["<click>"]


@pytest.mark.parametrize("then", ["restart", "private"])
def test_clear_can_be_undone_after(sit, then):
    world = sit()
    assert world.pursue("Q") and world.pursue("<clear>") and text(world) == ""
    if then == "restart":
        world.restart()
    else:
        assert world.pursue("<private>") and world.pursue("<private>")
    assert world.pursue("<undo>") and text(world) == "Q"


def test_clear_is_no_neighbour_of_call(sit):
    world = sit()
    assert world.pursue(MORE) and world.wait(5, lambda: "<clear>" in world.trial.items)
    places = [divmod(world.trial.items.index(each), world.trial.columns) for each in ("<clear>", CALL)]
    assert max(abs(here - there) for here, there in zip(*places, strict=True)) > 1


def test_an_undo_of_an_earlier_runs_clear_and_a_call_among_practice_letters_replay(sit):
    # Delete is 200 times as likely as U here, and this person can't mend a wrong selection.
    world = sit(stopping={"confidence": 0.995})
    assert world.pursue("Q") and world.pursue("<clear>")
    world.restart()
    assert all(world.pursue(each) for each in ("<undo>", "U", "<recalibrate>")) and call(world)
    live = world.session.outcome
    world.restart()
    recording = read_recording(live.recording)
    again = replay_session(recording, recorded_model(recording), replay_settings(recording), math.inf).run()
    assert (live.text, again.text, again.calls) == ("Qu", "u", 1)
    assert [each for each in again.decisions if each.accepted] == [e for e in live.decisions if e.accepted]


def test_a_sitting_that_never_ends_begins_a_new_recording_at_rest_and_makes_room(sit, monkeypatch):
    monkeypatch.setattr("bci_app.workflows.live.sitting.LONGEST_TURN", 60)
    monkeypatch.setattr("bci_app.config.recordings.STILL_OPEN", -1)
    world = sit(recordings={"keep_mb": 0.1})
    first = world.session.outcome.recording
    assert world.pursue("Q") and world.pursue("<pause>")
    assert world.wait(60, lambda: world.session.outcome.recording != first)
    wait_until(lambda: not first.exists())
    assert world.state is State.RESTING
    assert world.pursue("U") and text(world) == "Qu"


@pytest.mark.parametrize("link", ["up", "lost"])
def test_after_the_computer_has_slept_the_sitting_goes_on_or_rings(sit, link):
    world = sit()
    assert world.pursue("Q")
    world.wait(4)
    world.headset.link = link
    world.sleep(8 * 3600)
    world.wait(90)
    assert world.ringing == (link == "lost")
    world.headset.link = "up"
    assert world.pursue("Z", 120)
    assert (text(world).upper(), world.ringing) == ("QZ", False)


def test_an_administrators_window_rings_and_leaves_the_person_talking(sit):
    world = sit()
    world.obstruction = Obstruction.ELEVATED
    assert not world.wait(30, lambda: world.ringing), "It is in nobody's way yet."
    assert world.pursue("<mouse>")
    assert world.wait(20, lambda: world.ringing and world.state is State.TALKING)
    assert "administrator" in world.alarm.words
    assert world.pursue("Q") and world.ringing
    world.obstruction = None
    assert world.wait(2, lambda: not world.ringing)
