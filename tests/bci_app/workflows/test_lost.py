"""A person whom the decoder has lost is offered cued letters, and one who rests is left in peace."""

from dataclasses import replace

import numpy as np
import pytest

from acquisition.events import Flash, Kind
from bci_app.tasks.sitting.machine import State
from tests.support.person import Person, spell


class Late(Person):
    """Their response comes `lag` seconds late. While they are away, they keep watching `stare`."""

    lag, stare = 0.0, None

    def _watch(self, news):
        if isinstance(news, Flash):
            lesson = self.trials[-1].lesson
            wanted = (lesson.item if lesson else self.stare) if self.stare else self._wanted
            self._source.see(news.time + self.lag, 1.0 * (wanted in news.items))
        else:
            super()._watch(news)


def offered(person):
    return [trial for trial in person.trials if trial.lesson]


def test_an_idle_person_is_offered_nothing_and_rings_for_nobody(model_file):
    _, person = spell(model_file, 900)
    assert (len(offered(person)), person.bell, person.model.header.learnt) == (0, [], 0)
    assert (person.state, person.scene.alert) == (State.RESTING, "")


def test_a_late_response_is_named_and_at_rest_brings_cued_letters_and_then_the_carer(model_file):
    def slip():
        person.lag, person.stare = 0.2, "<wake>"

    person = Late("<pause>", slip, 330)
    outcome = person.spell(model_file)
    assert len(offered(person)) >= 2 and any("ms late" in warning for warning in outcome.warnings)
    assert (person.bell[0][0], outcome.calls) == (True, 0)
    assert "ms late" in person.scene.alert and person.scene.layout


def test_many_failed_electrodes_are_named_and_ring_once(model_file):
    alive = np.array([1, 1, 1, 0, 0, 0, 1, 1], "f4")[:, None]
    person = Person(220, lambda: (said.append(person.scene.alert), person.session.acknowledge()), 300)
    said = []
    person.alter = lambda messages: [replace(each, data=alive * each.data) for each in messages]
    person.spell(model_file)
    assert "No good signal from Pz, P4, PO7." in said[0]
    assert [on for on, _ in person.bell] == [True, False]


def test_a_response_that_is_upside_down_is_named_to_the_carer(model_file):
    class Rewired(Late):
        def _watch(self, news):
            if isinstance(news, Flash) and self.stare:
                self._source.see(news.time, -1.0 * (self.stare in news.items))
            else:
                super()._watch(news)

    def rewire():
        person.stare = "<wake>"

    person = Rewired("<pause>", rewire, 330)
    outcome = person.spell(model_file)
    assert any("upside down" in warning for warning in outcome.warnings) and person.bell[0][0]


def test_many_corrections_bring_two_cued_letters_which_teach_and_type_nothing(model_file):
    outcome, person = spell(model_file, *["X", "<backspace>"] * 4, "A", learning={"enabled": False})
    assert (outcome.text, len(offered(person)), person.bell) == ("A", 2, [])
    assert person.model.header.learnt and "tiredness" in outcome.warnings[-1]


@pytest.mark.parametrize("light", ["<wake>", "<blank:0>", "<call>"])
def test_a_gaze_that_merely_rests_on_a_light_wakes_and_calls_nobody(model_file, light):
    class Staring(Person):
        def _watch(self, news):
            if isinstance(news, Flash) and self.trials[-1].kind is Kind.RESTING:
                # The middle light stays in the middle, whatever it is called.
                place = ["<wake>", "<blank:0>", "<call>"].index(light)
                self._source.see(news.time, 1.0 * (self._items[place] in news.items))
            else:
                super()._watch(news)

    person = Staring("<pause>", 600)
    person.spell(model_file)
    assert (person.state, person.bell, offered(person)) == (State.RESTING, [], [])
