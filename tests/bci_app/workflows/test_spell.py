from contextlib import closing

import pytest
from PyQt6.QtGui import QGuiApplication

from acquisition.errors import UserError
from acquisition.events import Trial
from acquisition.files.read import read_recording
from bci_app.cli.terminal import Terminal
from bci_app.config.profiles import Profile, profiles
from bci_app.config.settings import load_settings
from bci_app.ui.windows import Windows
from bci_app.workflows.calibrate import run_calibration
from bci_app.workflows.start import run_speller
from tests.support.runs import bci, simulated


def test_speaking_and_copying_through_qt():
    with closing(Windows(load_settings(flags={"output": {"voice_engine": "mock"}}))) as display:
        display.outputs.speak("I am cold")
        display.outputs.copy("OK")
        assert display.outputs.prepare_speech() is None
        assert QGuiApplication.clipboard().text() == "OK"


@pytest.mark.only_on("linux")
def test_where_typing_elsewhere_is_forbidden_it_says_so_at_the_start(model_file, monkeypatch, data_folder):
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-0")
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", f"unix:path={data_folder}/no-bus")
    with pytest.raises(UserError, match="GNOME and KDE"):
        bci("spell", "--source", "sim", "--model", model_file, "--type", "--headless")
    assert not list(data_folder.rglob("*.xdf"))


def test_a_full_calibration_rests_between_words_and_ends_once_more_would_not_help(tmp_path):
    done = run_calibration(simulated(tmp_path / "run.xdf", calibration={"full": True}), Terminal())
    starts = [event.time for event in read_recording(tmp_path / "run.xdf").events if isinstance(event, Trial)]
    assert len(starts) in (10, 15, 20)
    assert starts[5] - starts[4] > starts[4] - starts[3] + 5
    assert done.model.header.figures.auc > 0.88


def test_the_checkerboard_spells_and_completions_replay(model_file, tmp_path):
    setup = simulated(tmp_path / "run.xdf", speller={"schedule": "checkerboard"})
    outcome, _ = run_speller(setup, Terminal(), model_file, "thank you")
    assert outcome.text == bci("replay", outcome.recording, "--headless")["text"] == "Thank you"
    assert len(outcome.decisions) < 9


def test_a_profile_remembers_settings_and_keeps_the_users_comments():
    for name in ("Zoë <b>", "Al"):
        Profile(name).make_current()
    (Profile("Al").folder / "settings.toml").write_text("# mine\n[speller]\ngap_ms = 75\n")
    Profile("Al").remember("speller", phrases=['Say "no"'])
    speller = load_settings([Profile("Al").settings_file]).speller
    assert (speller.gap_ms, speller.phrases) == (75, ('Say "no"',))
    assert "# mine" in Profile("Al").settings_file.read_text()
    assert [profile.name for profile in profiles()] == ["Al", "Zoë <b>"]
