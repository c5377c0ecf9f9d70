"""The home window's jobs that use the headset, with the simulator on a virtual clock."""

import math
from dataclasses import replace
from datetime import date
from unittest.mock import Mock

import pytest
from PyQt6.QtGui import QDesktopServices

from acquisition.errors import UserError
from acquisition.files.read import read_recording
from bci_app.cli.terminal import Terminal
from bci_app.config.profiles import Profile
from bci_app.config.settings import load_settings
from bci_app.decoding.model import Model
from bci_app.decoding.training.verdict import judge
from bci_app.ui.home import actions, by_ear
from bci_app.ui.windows import Windows
from bci_app.workflows.calibrate import Calibrated
from bci_app.workflows.live.models import history_of
from tests.support.carer import at_home, choose, click, find, front, pick_file

ADA = Profile("Ada")
SERIAL = "One cell at a time, without gaze"
BY_EAR = "Yes or no, by ear"
BACK = "Go back to an earlier day"


class Unseen(Terminal):
    """Drawing each scene would take most of these tests' time."""

    saw_private = False


@pytest.fixture
def participant():
    return "good"


@pytest.fixture(autouse=True)
def virtual_clock(monkeypatch, participant):
    setup_for = actions.setup_for

    def fast(*arguments):
        setup = setup_for(*arguments)
        return replace(setup, source=replace(setup.source, speed=math.inf, participant=participant))

    for module in (actions, by_ear):
        monkeypatch.setattr(module, "setup_for", fast)
        monkeypatch.setattr(module, "Windows", Unseen)
    monkeypatch.setattr("bci_app.report.calibration.calibration_page", lambda *_: "")


async def look_again():
    """The window reads the person's folder after each job."""
    await choose("Person", "Ada")


def starts():
    return [read_recording(path).start for path in ADA.folder.glob("recordings/*.xdf")]


def paradigms():
    return sorted(start.paradigm for start in starts())


def test_every_control_has_a_job_and_every_job_a_control(home):
    plain = {name for name, button in home.buttons.items() if not button.text().endswith("▾")}
    assert plain | home.entries.keys() == home._jobs.keys()


@at_home
async def test_the_electrodes_are_checked(home):
    await click("Check the electrodes")
    assert home.message.text() == "All electrodes are good."


@at_home
async def test_a_response_is_looked_for_with_tones_and_with_shapes(home):
    def modalities():
        return sorted(start.settings["oddball"]["modality"] for start in starts())

    ADA.remember("oddball", trials=8)
    await click("Look for a P300 with tones")
    assert modalities() == ["auditory"]
    await click("Look for a P300 with shapes")
    assert modalities() == ["auditory", "visual"]


@at_home
async def test_each_calibration_button_asks_for_its_own_kind(home, model, model_file, monkeypatch):
    asked = []

    def run_calibration(setup, display, paradigm):
        asked.append((setup.profile, paradigm, setup.settings.calibration.full))
        return Mock(Calibrated, model=model, path=model_file)

    monkeypatch.setattr(actions, "run_calibration", run_calibration)
    await click("Calibrate the speller", "Calibrate it in full", "Calibrate the mouse")
    assert asked == [(ADA, "speller", False), (ADA, "speller", True), (ADA, "mouse", False)]
    assert home.verdict.isVisible()
    assert home.verdict.text() == judge(model.header).summary
    failure = UserError("Training stopped unexpectedly. Run `bci train` on the recording.")
    monkeypatch.setattr(actions, "run_calibration", Mock(side_effect=failure))
    await click("Calibrate the speller")
    assert not home.verdict.isVisible()
    assert home.message.text() == "Training stopped unexpectedly. Calibrate again."


@at_home
async def test_the_latest_report_goes_to_the_browser(home, monkeypatch):
    browser = Mock(return_value=True)
    monkeypatch.setattr(QDesktopServices, "openUrl", browser)
    await click("View the latest report")
    assert "no report yet" in home.message.text()
    (ADA.folder / "recordings").mkdir()
    for day in ("02", "01"):
        (ADA.folder / f"recordings/2026-01-{day}_report.html").touch()
    await click("View the latest report")
    assert [call.args[0].fileName() for call in browser.call_args_list] == ["2026-01-02_report.html"]


@at_home
async def test_the_kiosk_starts_for_the_chosen_person(home, monkeypatch):
    kiosk = Mock(return_value="The kiosk has ended.")
    monkeypatch.setattr(actions, "start_kiosk", kiosk)
    Profile("Eve").make_current()
    await look_again()
    await choose("Person", "Eve")
    await click("Back", "Start")
    kiosk.assert_called_once_with(Profile("Eve"))
    assert home.message.text() == "The kiosk has ended."


@at_home
async def test_a_recording_is_replayed(home, calibration, monkeypatch):
    run_replay = actions.run_replay
    monkeypatch.setattr(actions, "run_replay", lambda *given: run_replay(*given[:-1], math.inf))
    await click("Replay a recording…")
    await pick_file(calibration.path)
    assert home.message.text().startswith("Replayed run.xdf.")


@at_home
async def test_one_cell_at_a_time_is_remembered_and_start_calibrates_that_and_types(home, model):
    model.save(ADA.new_model("simulated-speller"))
    await click(SERIAL)
    assert load_settings([ADA.settings_file]).spelling == "serial"
    assert home.grades[0].text() == "One cell: not calibrated"
    assert "calibration of its own" in home.message.text()
    await click("Start just once")
    assert home.message.text().startswith("Typed: HELLO")
    assert paradigms() == ["serial", "serial"]
    assert home.grades[0].text().startswith("One cell: good")
    await click(SERIAL)
    assert load_settings([ADA.settings_file]).spelling == "speller"
    assert home.message.text() == "Start now shows the grid."


@pytest.mark.parametrize("participant", ["poor"])
@pytest.mark.parametrize("button", ["Start just once", "Calibrate the speller"])
@at_home
async def test_a_grid_that_finds_no_response_suggests_the_ways_without_gaze(home, button):
    ADA.remember("calibration", text="ABC", repetitions=3)
    await click(button)
    said = home.message.text()
    assert "one cell at a time" in said and "yes or no by ear" in said
    assert home.verdict.text().endswith("can't be used.") and home.verdict.isVisible()
    assert paradigms() == ["speller"] and "stays in use" not in said


@pytest.mark.parametrize("participant", ["poor"])
@at_home
async def test_a_failed_calibration_says_that_the_earlier_one_stays(home, model):
    model.save(ADA.new_model("simulated-speller"))
    ADA.remember("calibration", text="ABC", repetitions=3)
    await click("Calibrate the speller")
    assert home.message.text().startswith("The earlier calibration stays in use.")


@at_home
async def test_yes_or_no_is_calibrated_checked_and_asked_from_its_menu(home):
    ADA.remember("calibration", text="YNNYYN")
    for entry in ("Check with known answers…", "Ask questions…"):
        await click(BY_EAR, entry)
        assert "Calibrate by ear first" in home.message.text()
    assert not home.grades[2].isVisible()
    await click(BY_EAR, "Calibrate by ear…")
    assert "answers are known" in home.message.text()
    assert home.grades[2].isVisible()
    await click(BY_EAR, "Check with known answers…")
    assert "check was passed" in home.message.text()
    await click(BY_EAR, "Ask questions…")
    assert home.message.text().startswith("2 of 2 questions")


@at_home
async def test_one_click_goes_back_a_day_and_past_a_poor_calibration(home, model):
    def marked(learnt):
        return Model(model.header.model_copy(update={"learnt": learnt}), model.stages)

    def history():
        return history_of(ADA, "speller", True)[0]

    async def go_back(title):
        await look_again()
        await click(BACK)
        await click(next(each.text() for each in front().actions() if title in each.text()))
        return history().load()[0].header.learnt

    model.save(ADA.folder / "models/2026-01-01_simulated-speller.npz")
    await look_again()
    assert not find(BACK).isEnabled()
    for day in (5, 6):
        history().save(marked(day), date(2026, 1, day))
    assert await go_back("05 Jan") == 5
    marked(99).save(ADA.folder / "models/2026-01-07_simulated-speller.npz")
    assert await go_back("06 Jan 2026, before recalibrating") == 6
    assert await go_back("as calibrated") == 99


@at_home
async def test_before_the_ring_is_calibrated_practice_is_with_the_grid(home, model, monkeypatch):
    monkeypatch.setattr(actions, "random_goals", lambda *_: [(400.0, 300.0)])
    assert not find("Practise the mouse").isEnabled()
    model.save(ADA.new_model("simulated-speller"))
    await look_again()
    await click("Practise the mouse")
    assert home.message.text().startswith("1 of 1 targets")
    assert paradigms() == ["grid"]


@pytest.mark.parametrize("private", [False, True])
@at_home
async def test_private_text_is_not_left_on_the_screen(home, model, monkeypatch, private):
    monkeypatch.setattr(actions, "Windows", lambda settings: Windows(settings, leisurely=False))
    monkeypatch.setattr(Windows, "check", lambda *_, **__: None)
    monkeypatch.setattr("bci_app.workflows.start.SIMULATED_TEXT", "Q")
    model.save(ADA.new_model("simulated-speller"))
    ADA.remember("language", predict=not private)
    await click("Start just once")
    assert home.message.text().splitlines()[0] == ("Typed in private." if private else "Typed: Q")
