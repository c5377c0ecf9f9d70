from itertools import groupby
from pathlib import Path

import pytest

from acquisition.errors import UserError
from acquisition.files.read import read_recording
from bci_app.cli.terminal import Terminal
from bci_app.config.languages import english
from bci_app.config.profiles import Profile
from bci_app.config.settings import load_settings
from bci_app.decoding.model import load_model
from bci_app.decoding.training.verdict import judge
from bci_app.tasks.paradigms import known, speller_task
from bci_app.tasks.serial.cells import shown_cells
from bci_app.tasks.speller import items
from bci_app.workflows.calibrate import run_calibration
from bci_app.workflows.spell.run import text_folder
from bci_app.workflows.spell.text_store import TextStore, Whereabouts
from benchmarks.tasks import CALIBRATIONS
from tests.support.person import Person
from tests.support.runs import bci, picks, simulated

SERIAL = {"serial": {"enabled": True}}
SIM = "--source", "sim", "--participant", "good", "--speed", "max", "--headless"


@pytest.fixture(scope="module")
def serial_model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serial")
    run_calibration(simulated(folder / "a.xdf"), Terminal(), folder / "model.npz", False, "serial")
    return folder / "model.npz"


def middles(task, seconds):
    """What stands in the middle before the first cell, in order."""
    scenes = [task.advance(tenth / 10) for tenth in range(10 * seconds)]
    return [centre for centre, _ in groupby(scene.centre for scene in scenes if not scene.lit)]


def test_it_has_its_own_model_which_learns_and_replays_exactly(tmp_path):
    calibration = bci("calibrate", "--paradigm", "serial", *SIM)
    assert calibration["seconds"] < 90
    assert Profile().latest_model("simulated-serial")
    assert not Profile().latest_model("simulated-speller")
    record = tmp_path / "use.xdf"
    live = bci("spell", "--paradigm", "serial", "--text", "I AM COLD", "--record", record, *SIM)
    assert live["text"] == "I AM COLD"
    assert {len(flash.items) for flash in read_recording(record).flashes} == {1}
    assert picks(bci("replay", record, "--headless")) == picks(live)
    Profile().remember("serial", enabled=True)
    bci("start", "--seconds", 1, *SIM)


def test_the_demo_spells():
    report = bci("demo", "--paradigm", "serial", "--text", "NO", "--headless")
    assert report["text"] == "NO"
    assert read_recording(Path(report["recording"])).start.paradigm == "serial"


def test_everything_is_reached_in_the_middle_and_what_is_learnt_is_kept(serial_model):
    load_model(serial_model).save(Profile().new_model("simulated-serial"))
    with Profile().store() as store:
        TextStore(store, text_folder(Profile(), False)).save_whereabouts(Whereabouts(mode="mouse"))
    seen = []

    def look():
        seen.append(person.scene)

    wake, call = [items.WAKE] * 2, [items.CALL] * 2
    script = ["Q", "Z", items.BACKSPACE, "<phrase:I am cold>", items.PAUSE, 5, look, *call, 5, look, *wake]
    person = Person(*script, "<page:adjust>", items.RECALIBRATE, "X")
    outcome = person.spell(None, resume=True, output={"type": True}, **SERIAL)
    assert (outcome.text, person.said) == ("QX", ["I am cold"])
    assert [on for on, _ in person.bell] == [True, False]
    assert [(each.kind, bool(each.notice)) for each in seen] == [("rest", False), ("rest", True)]
    assert all(each.centre and all(each.layout.labels) for each in seen)
    assert sum(bool(trial.lesson) for trial in person.trials) == 4
    offered = {item for trial in person.trials for item in trial.items}
    assert items.SPEAK in offered
    assert not offered & {items.MOUSE, items.ELSEWHERE, items.EARLIER, "<page:keys>"}
    assert len(bci("models", "--paradigm", "serial", "--simulated")["models"]) == 2


def test_the_grids_model_is_not_taken_for_it(serial_model):
    load_model(serial_model).save(Profile().new_model("simulated-speller"))
    with pytest.raises(UserError, match="calibrate --paradigm serial"):
        Person("A").spell(None, **SERIAL)


def test_the_text_and_each_offer_are_shown_in_the_middle_first():
    task = speller_task(load_settings(flags=SERIAL), seed=0)
    for cell in ("<word:TOMORROW>", "<word:MORNING>"):
        task.keyboard.select(cell)
    text, *offers, cross = middles(task, 8)
    page = task.keyboard.layout
    assert text.words.lower().split() == ["…row", "morning", "_"]
    assert [each.words for each in offers] == [*shown_cells(page, english()).labels[:6], "Undo"]
    assert not cross.words


def test_the_calibration_shows_its_cue_in_the_middle():
    cue, cross = middles(CALIBRATIONS["serial"](load_settings(), 0), 5)
    assert (cue.words, cue.role, cross.words) == ("B", "cue", "")


def test_a_nearly_empty_page_is_filled_up_so_that_back_can_be_chosen():
    cells = shown_cells(items.labelled(("<page:main>", "<blank:0>"), 2), english())
    assert len(set(cells.items)) == len(set(cells.labels)) == 6


def test_a_word_of_one_letter_does_not_look_like_the_letter():
    cells = shown_cells(items.labelled(("<word:I>", "I", "."), 3), english())
    assert cells.labels[:3] == ("I + Space", "I", "Full stop")


def test_a_grid_without_a_response_suggests_the_ways_without_gaze(serial_model):
    header = load_model(serial_model).header
    figures = header.figures.model_copy(update={"response": False})
    for paradigm in ("speller", "serial"):
        advice = judge(
            header.model_copy(update={"figures": figures, "design": known(paradigm).design})
        ).advice
        assert ("one cell at a time" in advice and "yes or no" in advice) == (paradigm == "speller")
