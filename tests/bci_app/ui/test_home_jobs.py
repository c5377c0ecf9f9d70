"""The home window's buttons and menus, with the simulator on a virtual clock."""

import math
from dataclasses import replace
from datetime import date

import pytest
from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QCheckBox, QFileDialog, QLineEdit

from acquisition.files.read import read_recording
from bci_app.cli.terminal import Terminal
from bci_app.config.profiles import Profile, profiles
from bci_app.decoding.model import Model
from bci_app.ui.application import application
from bci_app.ui.home import actions, by_ear
from bci_app.ui.home.window import Home
from bci_app.ui.windows import Windows
from bci_app.workflows.live.models import history_of

ADA = Profile("Ada")


class Unseen(Terminal):
    """Drawing each scene would take most of these tests' time."""

    saw_private = False


@pytest.fixture
def participant():
    return "good"


@pytest.fixture
def home(monkeypatch, participant):
    setup_for = actions.setup_for

    def fast(*arguments):
        setup = setup_for(*arguments)
        return replace(setup, source=replace(setup.source, speed=math.inf, participant=participant))

    for module in (actions, by_ear):
        monkeypatch.setattr(module, "setup_for", fast)
        monkeypatch.setattr(module, "Windows", Unseen)
    monkeypatch.setattr(actions, "streaming_headsets", dict)
    monkeypatch.setattr("bci_app.report.calibration.calibration_page", lambda *_: "")
    application()
    ADA.make_current()
    ADA.remember("device", source="sim")
    home = Home()
    home._perform(lambda: None)
    return home


def press(home, control):
    """Gives what the window says afterwards."""
    home._perform(lambda: None)
    assert control.isEnabled()
    (control.trigger if hasattr(control, "trigger") else control.click)()
    job, home._job = home._job, None
    home._perform(job)
    return home.message.text()


def answer(text=None):
    """Agrees to the next question."""

    def act():
        asked = application().activeModalWidget()
        if text:
            asked.findChild(QLineEdit).setText(text)
        for box in asked.findChildren(QCheckBox):
            box.setChecked(True)
        asked.ok.click()

    QTimer.singleShot(0, act)


def paradigms():
    return sorted(read_recording(path).start.paradigm for path in ADA.folder.glob("recordings/*.xdf"))


def test_every_control_has_a_job_and_every_job_a_control(home):
    plain = {name for name, button in home.buttons.items() if not button.menu()}
    assert plain | home.entries.keys() == home._jobs.keys()


def test_start_with_one_cell_at_a_time_calibrates_that_and_types(home):
    press(home, home.serial)
    assert press(home, home.buttons["start"]).startswith("Typed: HELLO")
    assert paradigms() == ["serial", "serial"]
    assert home.grades["speller"].text().startswith("One cell: good")


@pytest.mark.parametrize("participant", ["poor"])
@pytest.mark.parametrize("button", ["start", "calibrate"])
def test_a_grid_that_finds_no_response_suggests_the_ways_without_gaze(home, button):
    ADA.remember("calibration", text="ABC", repetitions=3)
    said = press(home, home.buttons[button])
    assert "one cell at a time" in said and "yes or no by ear" in said
    assert home.verdict.text().startswith("No response") and not home.verdict.isHidden()
    assert paradigms() == ["speller"] and "stays in use" not in said


@pytest.mark.parametrize("participant", ["poor"])
def test_a_failed_calibration_says_that_the_earlier_one_stays(home, model):
    model.save(ADA.new_model("simulated-speller"))
    ADA.remember("calibration", text="ABC", repetitions=3)
    assert press(home, home.buttons["calibrate"]).startswith("The earlier calibration stays in use.")


def test_yes_or_no_is_calibrated_checked_and_asked_from_its_menu(home):
    ADA.remember("calibration", text="YNNYYN")
    for name in ("check with known answers", "ask questions"):
        assert "Calibrate by ear first" in press(home, home.entries[name])
    assert home.grades["yes-no"].isHidden()
    assert "answers are known" in press(home, home.entries["calibrate by ear"])
    assert not home.grades["yes-no"].isHidden()
    assert "check was passed" in press(home, home.entries["check with known answers"])
    assert press(home, home.entries["ask questions"]).startswith("2 of 2 questions")


def test_one_click_goes_back_a_day_and_past_a_poor_calibration(home, model):
    def marked(learnt):
        return Model(model.header.model_copy(update={"learnt": learnt}), model.stages)

    def history():
        return history_of(ADA, "speller", True)[0]

    def go_back(title):
        home._perform(lambda: None)
        assert home.buttons["back"].isEnabled()
        next(each for each in home.days.actions() if title in each.text()).trigger()
        job, home._job = home._job, None
        home._perform(job)
        return history().load()[0].header.learnt

    model.save(ADA.folder / "models/2026-01-01_simulated-speller.npz")
    home._perform(lambda: None)
    assert not home.buttons["back"].isEnabled()
    for day in (5, 6):
        history().save(marked(day), date(2026, 1, day))
    assert go_back("05 Jan") == 5
    marked(99).save(ADA.folder / "models/2026-01-07_simulated-speller.npz")
    assert go_back("06 Jan 2026, before recalibrating") == 6
    assert go_back("as calibrated") == 99


def test_before_the_ring_is_calibrated_practice_is_with_the_grid(home, model, monkeypatch):
    monkeypatch.setattr(actions, "random_goals", lambda *_: [(400.0, 300.0)])
    assert not home.buttons["practice"].isEnabled()
    model.save(ADA.new_model("simulated-speller"))
    assert press(home, home.buttons["practice"]).startswith("1 of 1 targets")
    assert paradigms() == ["grid"]


@pytest.mark.parametrize("private", [False, True])
def test_private_text_is_not_left_on_the_screen(home, model, monkeypatch, private):
    monkeypatch.setattr(actions, "Windows", lambda settings: Windows(settings, leisurely=False))
    monkeypatch.setattr(Windows, "check", lambda *_, **__: None)
    monkeypatch.setattr("bci_app.workflows.start.SIMULATED_TEXT", "Q")
    model.save(ADA.new_model("simulated-speller"))
    ADA.remember("language", predict=not private)
    said = press(home, home.buttons["start"]).splitlines()[0]
    assert said == ("Typed in private." if private else "Typed: Q")


def test_a_second_person_cannot_take_the_name_of_the_first(home):
    answer("Ada")
    assert "already somebody called Ada" in press(home, home.buttons["add"])


def test_a_person_is_backed_up_renamed_and_restored_from_the_menu(home, monkeypatch, tmp_path):
    for question in ("getSaveFileName", "getOpenFileName"):
        monkeypatch.setattr(QFileDialog, question, lambda *_: (str(tmp_path / "ada.zip"), ""))
    (ADA.folder / "text.txt").write_text("Hello")
    answer()
    press(home, home.entries["back up"])
    answer("Eve")
    press(home, home.entries["rename"])
    assert home.person.currentText() == "Eve"
    press(home, home.entries["restore"])
    texts = {each.name: (each.folder / "text.txt").read_text() for each in profiles()}
    assert (home.person.currentText(), texts) == ("Ada", {"Ada": "Hello", "Eve": "Hello"})
