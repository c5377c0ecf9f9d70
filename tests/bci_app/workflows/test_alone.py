"""A person who is left alone can call, rest and reach everything, and a fault brings the carer."""

import math
from dataclasses import replace

import numpy as np
import pytest

from acquisition.events import Flash, Kind, Lesson, Notice, Trial
from acquisition.files.read import read_recording
from acquisition.signal import Chunk
from bci_app.config.profiles import Profile
from bci_app.config.settings import load_settings
from bci_app.tasks.sitting.machine import State
from bci_app.workflows.live.models import history_of
from bci_app.workflows.live.sessions import recorded_model, replay_session, replay_settings
from tests.support.person import Person, spell

WAKE, CALL = ["<wake>"] * 2, ["<call>"] * 2


def rang(person):
    return [on for on, _ in person.bell][:2]


@pytest.mark.parametrize("page", ["<page:more>", "<page:phrases>"])
def test_two_selections_call_and_the_person_can_end_it(model_file, page):
    scenes = []
    person = Person(page, "<call>", lambda: scenes.append(person.session.task.advance(0)), *WAKE, "A")
    outcome = person.spell(model_file)
    assert [each.item for each in outcome.decisions if each.accepted] == [page, "<call>", *WAKE, "A"]
    assert (outcome.as_json()["calls"], rang(person), scenes[0].notice) == (1, [True, False], "Please come")


def test_the_carer_ends_a_call_and_nobody_else_does(model_file):
    person = Person("<call>", 600, lambda: person.session.acknowledge(), 1, "A")
    assert person.spell(model_file).text == "A"
    assert person.bell[1][1] - person.bell[0][1] > 600


def test_rest_comes_after_two_idle_minutes_is_sparse_and_replays(model_file):
    outcome, person = spell(model_file, "A", 400, *CALL, *WAKE, "B")
    recording = read_recording(outcome.recording)
    resting = [event for event in recording.events if isinstance(event, Trial) and event.kind is Kind.RESTING]
    # Noise may look like attention for a moment, in the seconds after a letter.
    assert 118 < resting[0].time - outcome.decisions[0].time < 130
    flashes = [each for each in recording.flashes if each.selection in {trial.selection for trial in resting}]
    assert {len(each.items) for each in flashes} == {1}
    assert np.diff([each.time for each in flashes]).min() > 1 / 3
    assert (outcome.text, outcome.calls, rang(person)) == ("AB", 1, [True, False])
    again = replay_session(
        recording, recorded_model(recording), replay_settings(recording), math.inf, 777
    ).run()
    assert (again.decisions, again.text, again.calls) == (outcome.decisions, "AB", 1)


@pytest.mark.parametrize("light", ["<wake>", "<call>"])
def test_one_choice_of_a_light_does_nothing(model_file, light):
    outcome, person = spell(model_file, "<pause>", light, 120)
    assert (person.state, outcome.calls) == (State.RESTING, 0)


def test_rest_in_private_is_not_recorded_either(model_file):
    outcome, _ = spell(model_file, "Q", 150, *WAKE, "Z", language={"predict": False})
    assert outcome.text == "QZ"
    assert not [
        event for event in read_recording(outcome.recording).events if isinstance(event, Trial | Flash)
    ]


def drown(messages, random=np.random.default_rng(0)):  # noqa: B008 - one stream of noise
    return [
        Chunk(each.data + random.normal(0, 400, each.data.shape).astype("f4"), each.times)
        for each in messages
    ]


@pytest.mark.parametrize(
    ("fault", "cause"),
    [(drown, "noise"), (lambda messages: [replace(m, data=0 * m.data) for m in messages], "reference")],
)
def test_an_unusable_signal_pauses_names_its_cause_and_rings_after_a_minute(model_file, fault, cause):
    seen = []

    def switch(alter):
        return lambda: (
            seen.append((person.scene, person.session.clock.now())),
            setattr(person, "alter", alter),
        )

    person = Person("A", switch(fault), 15, switch(fault), 70, switch(lambda messages: messages), 15, "B")
    assert person.spell(model_file).text == "AB"
    (_, began), (paused, _), (ringing, _) = seen
    assert (cause in paused.alert, paused.lit, paused.notice) == (True, (), "")
    assert (cause in ringing.alert, ringing.notice) == (True, "Please check the headset")
    assert rang(person) == [True, False]
    assert 60 <= person.bell[0][1] - began < 70


def test_a_flickering_link_rings_too_and_again_if_the_carer_leaves_it_so(model_file):
    def tell(kind):
        return lambda: person.session._receive(Notice(person.session.clock.now(), kind, "Unplugged."))

    flicker = [tell("lost"), 20, tell("restored"), 2] * 3
    person = Person(*flicker, tell("lost"), 5, lambda: person.session.acknowledge(), 250)
    assert person.spell(model_file).calls == 0
    assert [on for on, _ in person.bell][:3] == [True, False, True]


def test_speed_volume_and_saved_phrases_are_set_by_brain_and_kept(model_file):
    adjust = "<page:more>", "<page:adjust>", "<quieter>", "<slower>", "<slower>", "<page:main>"
    outcome, person = spell(model_file, *"OK.", "<save-phrase>", *adjust, "A")
    assert person.said == ["OK.", "Volume 4 of 6"]
    last = [each.time for each in read_recording(outcome.recording).flashes[-9:]]
    assert np.diff(last) == pytest.approx(0.1 * 1.21)
    kept = load_settings([Profile().settings_file])
    assert (kept.speller.pace, kept.output.volume, kept.speller.saved_phrases) == (-2, 0.55, ("OK.",))
    assert spell(model_file, "<page:phrases>", "<page:messages>", "<phrase:OK.>")[1].said == ["OK."]


@pytest.mark.parametrize("watching", [True, False])
def test_a_recalibration_types_nothing_and_teaches_only_if_the_cues_are_watched(model, watching):
    model.save(Profile().make_private() / "models" / "2026-01-01_simulated-speller.npz")
    person = Person("<page:more>", "<page:adjust>", "<recalibrate>", "A")
    watch = person._watch
    if not watching:
        person._watch = lambda news: watch(
            replace(news, lesson=Lesson("?")) if getattr(news, "lesson", None) else news
        )
    assert person.spell(None, learning={"enabled": False}).text == "A"
    assert person.model.header.learnt == 4 * 96 if watching else person.model.header.learnt <= 96
    assert not watching or history_of(Profile(), "speller", True)[0].load()[0].header.learnt == 4 * 96


def test_without_a_pointer_the_person_is_told_and_types_on(model_file):
    outcome, _ = spell(model_file, "A", "<mouse>", "B")
    assert outcome.text == "AB"
    assert any("only with a window" in warning for warning in outcome.warnings)


def test_a_restart_goes_back_to_the_call_and_to_private(model_file):
    spell(model_file, "A", "<private>", "<call>")
    outcome, person = spell(model_file, *WAKE, "Q", resume=True)
    assert (rang(person), outcome.text, person.trials[-1].private) == ([True, False], "Q", True)
    assert spell(model_file)[0].text == "A"
