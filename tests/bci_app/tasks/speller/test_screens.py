"""What the person, their listener and whoever answers a call get to see."""

from dataclasses import replace
from itertools import pairwise

import pytest

from acquisition.clock import VirtualClock
from acquisition.events import Decision, Notice, Trial
from bci_app.config.settings import Settings, load_settings
from bci_app.config.toml import preset_names
from bci_app.tasks.cells import Need
from bci_app.tasks.paradigms import calibration_of, speller_task
from bci_app.tasks.sitting.alarm import Alarm
from bci_app.tasks.sitting.causes import causes
from bci_app.tasks.sitting.lights import Lights
from bci_app.tasks.sitting.machine import Input, Machine, State
from bci_app.tasks.sitting.stage import Stage
from bci_app.tasks.speller import items
from bci_app.tasks.speller.building import make_keyboard
from bci_app.ui.application import application
from bci_app.ui.presenting.listener_view import Shown, for_listener
from bci_app.workflows.calibrate import first_scene
from stimulus.qt.icons import icon_image

HARMFUL = {
    "<clear>",
    "<delete-word>",
    "<forget>",
    "<enter>",
    "<private>",
    "<elsewhere>",
    "<mouse>",
    "<pause>",
}


def keyboard_for(language="en"):
    keyboard = make_keyboard(load_settings(flags={"language": {"name": language, "model": False}}))
    keyboard.has |= Need.POINTER | Need.OTHER_APPLICATIONS | Need.LEARNING
    return keyboard


def every_page(keyboard):
    pages = ["<page:main>"]
    for page in pages:
        keyboard.select(page)
        pages += [cell for cell in keyboard.layout.items if cell.startswith("<page:") and cell not in pages]
        yield keyboard.layout


@pytest.mark.parametrize("language", preset_names("languages"))
def test_call_is_always_in_the_lower_left_corner_with_nothing_harmful_beside_it(language):
    with_call = [page for page in every_page(keyboard_for(language)) if items.CALL in page.items]
    assert len(with_call) == 9
    for page in with_call:
        *_, above, last = page.rows
        assert last[0] == items.CALL
        assert not HARMFUL & {last[1], above[0], above[1]}


def test_every_cell_that_does_something_has_an_icon_that_can_be_drawn():
    application()
    for page in every_page(keyboard_for()):
        assert page.pictures.keys() == page.controls
        assert all(
            any(icon_image(each.icon, 24, "white").bits().asstring(2304)) for each in page.pictures.values()
        )


def sitting_after(*cells):
    """The scene once those have been selected, and whether the text is private."""
    settings = Settings()
    speller = speller_task(settings, None, 0, keyboard_for())
    machine = Machine(State.TALKING, 120)
    machine.take(Input.READY)
    alarm = Alarm(VirtualClock(), causes(60), 240, lambda call: None)
    stage = Stage(speller, Lights(speller), machine, alarm, None)
    for cell in cells:
        stage.advance(0)
        trial = [each for each in stage.outbox if isinstance(each, Trial)][-1]
        stage.handle(Decision(0, trial.selection, cell, 12, 1.0), 0)
    return stage.advance(0), stage.private


@pytest.mark.parametrize(
    ("cells", "shown"),
    [
        (["<phrase:I am cold>"], "I am cold"),
        (["<phrase:I am cold>", *"ARM"], "Arm"),
        ([*"HI.LEG", "<page:more>", "<louder>"], "Leg"),
        ([*"HI", "<private>", *"PIN"], ""),
        (["<private>", "<phrase:I am cold>", "<private>"], ""),
        ([*"HI", "<elsewhere>", *"PIN"], "Hi"),
        ([], ""),
    ],
)
def test_a_call_shows_what_was_last_said_or_written_in_the_open(cells, shown):
    scene, _ = sitting_after(*cells, "<call>")
    assert (scene.notice, scene.said) == ("Please come", shown)


@pytest.mark.parametrize(
    ("cells", "shown"),
    [
        ([*"HEL"], Shown("listener_writing", "Hel")),
        ([*"HI", "<speak>"], Shown("listener_said", "Hi")),
        (["<private>", *"PIN", "<speak>"], Shown("listener_busy")),
        ([*"HI", "<elsewhere>", *"PIN"], Shown("listener_busy")),
        ([*"HI", "<pause>"], Shown("listener_resting")),
        ([*"HI", "<call>"], Shown("calling", "Hi")),
    ],
)
def test_the_listener_sees_the_sentence_in_hand_and_nothing_private(cells, shown):
    assert for_listener(*sitting_after(*cells)) == shown


@pytest.mark.parametrize("paradigm", ["speller", "mouse", "serial"])
def test_a_first_calibration_begins_with_its_cue_and_an_instruction(paradigm):
    scene = first_scene(Settings(), paradigm)
    assert scene.cue and not scene.lit and "in silence" in scene.instruction


@pytest.mark.parametrize("task", ["calibration", "copying"])
def test_nothing_but_the_flashes_changes_while_they_run(task):
    settings = load_settings(flags={"language": {"model": False}})
    task = speller_task(settings, "HI") if task == "copying" else calibration_of("speller")(settings)
    scenes = []
    for now in (step / 50 for step in range(1000)):
        if now == 5:
            task.handle(Notice(now, "warning", "The battery is low."), now)
        scenes.append(task.advance(now))
        task.shown(now)
    lit = [place for place, scene in enumerate(scenes) if scene.lit]
    among = [scene for one, other in pairwise(lit) if other - one < 20 for scene in scenes[one : other + 1]]
    changes = {
        replace(one, lit=()) != replace(other, lit=()) and one.cue == other.cue
        for one, other in pairwise(among)
    }
    assert len(among) > 500 and changes == {False}
    if task.goal == "HI":
        assert scenes[0].to_copy == "HI"
    else:
        assert scenes[-1].hint == "The battery is low."
