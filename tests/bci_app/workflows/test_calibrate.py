"""What becomes of the person's model when they calibrate again."""

import shutil
from pathlib import Path
from unittest.mock import Mock

import pytest

from bci_app.cli.terminal import Terminal
from bci_app.config.profiles import Profile
from bci_app.decoding.model import load_model
from bci_app.tasks.calibration import Calibration
from bci_app.workflows.calibrate import run_calibration
from tests.support.runs import bci, simulated

KIND = "simulated-speller"
CALIBRATE = ("calibrate", "--source", "sim", "--speed", "max", "--headless", "--no-check")
FAILING = (*CALIBRATE, "--participant", "poor", "--text", "ABC", "--repetitions", 3)
WORKING = (*CALIBRATE, "--participant", "good", "--text", "ABCD")


@pytest.fixture(autouse=True)
def blank_report(monkeypatch):
    """Drawing it would take most of these tests' time."""
    monkeypatch.setattr("bci_app.report.calibration.calibration_page", lambda *_: "")


@pytest.fixture
def working(model_file):
    path = Profile().folder / "models" / f"2001-01-01_000000_{KIND}.npz"
    path.parent.mkdir(parents=True)
    return Path(shutil.copy(model_file, path))


@pytest.mark.parametrize("named", [False, True])
def test_a_failed_calibration_leaves_the_working_model_in_use_and_says_so(working, model_file, named):
    result = bci(*FAILING, *["--model", working] * named)
    assert (result["response"], result["model"]) == (False, None)
    assert Profile().latest_model(KIND) == working
    assert working.read_bytes() == model_file.read_bytes()
    assert str(working) in result["warnings"][-1] and result["recording"] in result["warnings"][-1]


@pytest.mark.parametrize("named", [False, True])
def test_a_good_calibration_takes_over(working, model_file, named):
    result = bci(*WORKING, *["--model", working] * named)
    latest = Profile().latest_model(KIND)
    assert (str(latest), latest == working) == (result["model"], named)
    assert latest.read_bytes() != model_file.read_bytes()


def test_a_failed_calibration_is_saved_where_asked_if_that_costs_no_working_model(working, tmp_path):
    path = tmp_path / "new.npz"
    for _ in range(2):
        assert bci(*FAILING, "--model", path)["model"] == str(path)
        assert not load_model(path).header.figures.response


def test_the_first_calibration_takes_about_a_minute():
    result = bci(*CALIBRATE)
    assert result["response"] and 50 < result["seconds"] < 90 and result["grade"] in ("good", "fair")


def test_it_goes_on_while_no_response_is_found_and_says_so(monkeypatch):
    answers, hints, scene = iter([False, False, True]), set(), Calibration._scene
    monkeypatch.setattr("bci_app.workflows.advisor.can_start", lambda *_: next(answers))
    monkeypatch.setattr(Calibration, "_scene", lambda task: hints.add(scene(task).hint) or scene(task))
    assert bci(*CALIBRATE)["flashes"] == (4 + 2 + 2) * 96
    assert "The response is not clear yet, so a little longer." in hints


def test_the_instruction_comes_before_a_first_calibration_only():
    display = Terminal()
    display.instruct = Mock()
    for _ in range(2):
        run_calibration(simulated(None, "good", calibration={"text": "ABCD"}), display)
    [call] = display.instruct.call_args_list
    assert (call.args[0].cue, call.args[0].instruction[:18]) == ("A", "Look at the letter")
