"""What a press of the switch does in a sitting."""

import pytest

from acquisition.clock import VirtualClock
from acquisition.events import Decision, Text, Trial
from bci_app.config.settings import load_settings
from bci_app.tasks.cells import Need
from bci_app.tasks.paradigms import speller_task
from bci_app.tasks.sitting.alarm import Alarm
from bci_app.tasks.sitting.causes import CALLED, causes
from bci_app.tasks.sitting.lights import Lights
from bci_app.tasks.sitting.machine import Input, Machine, State
from bci_app.tasks.sitting.stage import Stage
from bci_app.tasks.speller.building import make_keyboard
from bci_app.tasks.speller.document import Document
from bci_app.tasks.speller.editor import Draft
from bci_app.tasks.speller.task import Surroundings
from bci_app.tasks.speller.transcript import Transcript

PRESS = "press"
MORE = "<page:more>"


class Person:
    def __init__(self, *steps, earlier=None, shared_switch=False, goal=None):
        settings = load_settings(flags={"language": {"model": False}})
        self.keyboard = make_keyboard(settings, earlier)
        self.keyboard.has |= Need.POINTER | Need.OTHER_APPLICATIONS
        self.effects = []
        self.window = "letter"
        surroundings = Surroundings(self.effects.append, lambda: self.window, shared_switch)
        speller = speller_task(settings, goal, 0, self.keyboard, surroundings)
        self.machine = Machine(State.TALKING, 120)
        self.machine.take(Input.READY)
        self.alarm = Alarm(VirtualClock(), causes(60), 240, lambda call: None)
        self.stage = Stage(speller, Lights(speller), self.machine, self.alarm, None)
        self.do(*steps)

    @property
    def trial(self):
        return [each for each in self.stage.outbox if isinstance(each, Trial)][-1]

    def decide(self, selection, item, accepted=True):
        decision = Decision(0, selection, item, 12, 1.0, accepted)
        self.stage.outbox.append(decision)
        self.stage.handle(decision, 0)

    def do(self, *steps):
        for step in steps:
            self.stage.advance(0)
            if step == PRESS:
                self.stage.press(0)
                self.decide(self.trial.selection, "Z", accepted=False)
            else:
                self.decide(self.trial.selection, step)
        return self.stage.advance(0)

    def replayed(self):
        transcript = Transcript()
        for event in self.stage.outbox:
            transcript.note(event)
        return transcript.typed


@pytest.mark.parametrize(
    ("steps", "text", "page"),
    [
        ([*"HIX", PRESS], "Hi", "main"),
        ([*"HIX", PRESS, PRESS, "O"], "Ho", "main"),
        (["H", "<word:HELLO>", PRESS], "H", "main"),
        ([*"HI", "<backspace>", PRESS], "Hi", "main"),
        ([*"HI", MORE, "<clear>", PRESS], "Hi", "more"),
        ([*"HI", MORE, "<undo>", PRESS], "Hi", "more"),
        ([*"HI", MORE, PRESS], "Hi", "main"),
        ([*"HI", "<page:phrases>", "<phrase:Yes>", PRESS], "Hi", "phrases"),
        ([*"HI", MORE, "<private>", PRESS], "Hi", "more"),
    ],
)
def test_a_press_takes_back_the_last_selection_and_a_replay_comes_to_the_same(steps, text, page):
    person = Person(*steps)
    assert (person.stage.text, person.keyboard.page, person.replayed()) == (text, page, text)


def test_what_is_taken_back_is_unlearnt():
    assert Person(*"HIX", PRESS).trial.retracts == (2,)


def test_no_number_of_presses_reaches_yesterdays_text_or_more_than_ten_selections():
    yesterday = Draft().apply("A").apply("B")
    person = Person("C", *[PRESS] * 5, earlier=Document(yesterday))
    assert person.stage.text == "AB"
    assert person.do().hint == "There is nothing to take back."
    assert Person(*"ABCDEFGHIJKL", *[PRESS] * 15).stage.text == "Ab"


def test_presses_stop_where_the_text_changed_and_at_an_undo_that_nothing_reverses():
    person = Person(*"HI", "<private>", *"PIN", "<private>", *[PRESS] * 8)
    assert (person.stage.text.upper(), person.keyboard.own.draft.whole) == ("PIN", "Hi")
    yesterday = Document(Draft().apply("A").apply("B"))
    assert Person("C", "<undo>", "<undo>", *[PRESS] * 2, earlier=yesterday).stage.text == "A"


def test_a_decision_that_was_on_its_way_types_nothing_now_or_in_a_replay():
    person = Person(*"HI", MORE)
    person.stage.press(0)
    person.decide(person.trial.selection, "7")
    assert (person.stage.text, person.replayed()) == ("Hi", "Hi")


def test_a_press_wakes_and_takes_nothing_back_but_never_ends_a_call():
    person = Person(*"HI", "<pause>", PRESS)
    assert (person.machine.state, person.stage.text) == (State.TALKING, "Hi")
    person.alarm.raise_cause(CALLED)
    assert person.do(PRESS, PRESS).notice == "Please come"
    assert (person.machine.state, person.stage.text) == (State.CALLING, "Hi")


def test_a_press_comes_back_from_other_applications_and_from_the_mouse():
    person = Person("H", "<elsewhere>", PRESS)
    assert (person.machine.state, person.keyboard.elsewhere, person.stage.text) == (State.TALKING, False, "H")
    machine = person.machine
    machine.take(Input.POINT)
    assert machine.undo_pointing() and machine.state is State.TALKING
    machine.take(Input.POINT)
    machine.note_selection()
    assert not machine.undo_pointing()


@pytest.mark.parametrize(
    ("shared", "window", "erased"), [(False, "letter", "i"), (True, "letter", ""), (False, "bank", "")]
)
def test_elsewhere_it_erases_only_what_is_known_to_stand_before_the_caret(shared, window, erased):
    person = Person("<elsewhere>", *"HI", shared_switch=shared)
    person.window = window
    person.effects.clear()
    person.do(PRESS)
    assert "".join(each.edit.erased for each in person.effects if each.edit) == erased


def test_in_private_a_press_leaves_no_text_in_the_recording_and_in_an_exercise_it_does_nothing():
    person = Person("<private>", *"PIN", PRESS)
    assert person.stage.text.upper() == "PI"
    assert not [each for each in person.stage.outbox if isinstance(each, Text) and each.text]
    assert Person("X", PRESS, goal="HI").stage.text == "X"
