"""A person who is started without a model calibrates and types, and is never left without a way on."""

import sys
import time
from contextlib import closing
from unittest.mock import Mock

import pytest

from acquisition.errors import UserError
from acquisition.files.read import read_recording
from bci_app.cli.terminal import Terminal
from bci_app.config.languages import english, load_language
from bci_app.config.profiles import Profile
from bci_app.config.settings import Settings
from bci_app.workflows.kiosk import supervisor
from bci_app.workflows.start import run_start
from tests.support.runs import bci, simulated

START = ("start", "--source", "sim", "--participant", "good", "--speed", "max", "--headless")
BRIEF = {"text": "ABCD", "repetitions": 5}


@pytest.fixture(autouse=True)
def blank_report(monkeypatch):
    """Drawing it would take most of these tests' time."""
    monkeypatch.setattr("bci_app.report.calibration.calibration_page", lambda *_: "")


def runs():
    return sorted(read_recording(path).start.task for path in Profile().folder.glob("recordings/*.xdf"))


def test_the_command_calibrates_once_and_goes_on_to_type(tmp_path):
    assert bci(*START, "--record", tmp_path / "use.xdf")["text"] == "HELLO"
    assert (runs(), read_recording(tmp_path / "use.xdf").start.task) == (["calibration"], "speller")
    bci(*START, "--seconds", 1)
    assert runs() == ["calibration", "speller"]


@pytest.mark.parametrize("resume", [False, True])
def test_the_electrodes_are_checked_at_most_once_and_the_persons_own_way_is_calibrated(resume):
    with closing(Terminal()) as room:
        room.check = Mock(wraps=room.check)
        run_start(simulated(None, serial={"enabled": True}, calibration=BRIEF), room, resume, 1)
    assert room.check.call_count == (not resume)
    assert Profile().latest_model("simulated-serial")


def test_the_wait_for_the_model_is_explained_in_the_persons_language():
    with closing(Terminal()) as room:
        room.compute = Mock(wraps=room.compute)
        run_start(simulated(None, language={"name": "de"}, calibration=BRIEF), room, True, 1)
    assert room.compute.call_args.args[0] == load_language("de").say("learning") != english().say("learning")


def test_a_taken_name_is_refused_before_the_calibration(tmp_path):
    (tmp_path / "use.xdf").touch()
    with pytest.raises(UserError, match="already exists"):
        bci(*START, "--record", tmp_path / "use.xdf")
    assert not runs()


@pytest.mark.parametrize(("text", "advice"), [("ABC", "one cell at a time.*by ear"), ("A", "for longer")])
def test_a_calibration_that_gives_no_model_says_what_to_try_and_tells_the_kiosk(monkeypatch, text, advice):
    pulse = Mock()
    monkeypatch.setattr("bci_app.workflows.kiosk.pulse.pulse", lambda: pulse)
    monkeypatch.setattr("bci_app.cli.terminal.pulse", lambda: None)
    Profile().remember("calibration", text=text, repetitions=3)
    with pytest.raises(UserError, match=advice):
        bci(*START, "--participant", "poor")
    assert (runs(), pulse.give_up.call_count) == (["calibration"], 1)


GIVES_UP = """
import sys
print(*sys.argv[2:], file=open(sys.argv[1], "a"))
print("\\x1ekiosk giving up", file=sys.stderr)
sys.exit("Error: No response.")
"""


def test_the_kiosk_then_rings_and_starts_nothing_until_the_carer_asks(tmp_path, monkeypatch):
    monkeypatch.setattr(supervisor, "PAUSES", (0.0,))
    log, screen = tmp_path / "starts", Mock(take_call=lambda: False)
    kiosk = supervisor.Supervisor([sys.executable, "-c", GIVES_UP, str(log)], Settings(), Profile(), screen)

    def attend(step, press):
        def until_it_gives_up():
            step()
            while not screen.show.call_args or not screen.show.call_args.args[2]:
                assert kiosk.restarts < 2
                time.sleep(0.01)
                step()

        until_it_gives_up()
        step()
        screen.show.assert_called_with("No response.", True, True)
        screen.outputs.ring.assert_called_once_with(True)
        press()
        step()
        screen.show.assert_called_with("No response.", False, True)
        assert kiosk.restarts == 0
        press()
        until_it_gives_up()

    screen.run = attend
    kiosk.run()
    # Neither start skips the electrode check.
    assert (log.read_text().splitlines(), kiosk.calls) == (["", ""], 2)
