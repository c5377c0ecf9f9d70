from contextlib import closing

import pytest
from PyQt6.QtGui import QGuiApplication

from acquisition.errors import UserError
from acquisition.events import Decision, Trial
from acquisition.files.read import read_recording
from bci_app.cli.fronts import Terminal
from bci_app.profiles import Profile, profiles
from bci_app.runtime.calibrating import run_calibration
from bci_app.runtime.scribe import Scribe
from bci_app.runtime.spelling import run_speller
from bci_app.runtime.task_builders import make_keyboard, speller_task
from bci_app.settings import load_settings
from bci_app.tasks.language.own_words import OwnWords
from bci_app.ui.windows import Windows
from tests.support.listener import wait_until
from tests.support.runs import bci, simulated, simulated_session


@pytest.fixture
def scribe(tmp_path):
    """With a `select` that stands in for the decoder."""
    setup = simulated(tmp_path / "run.xdf", output={"voice_engine": "mock"})
    keyboard = make_keyboard(setup.settings)
    session = simulated_session(setup, "speller", speller_task(setup.settings, keyboard=keyboard))
    with closing(session), closing(Windows(setup.settings)) as front:
        scribe = Scribe(session, keyboard, front, Profile(), None)

        def select(*items):
            for item in items:
                keyboard.select(item)
                scribe(Decision(0, 0, item, 12, 0.99))

        scribe.select, scribe.front = select, front
        yield scribe
        scribe.close()


def test_the_text_is_on_disk_after_each_selection_and_the_next_run_goes_on_from_it(
    scribe, model_file, tmp_path
):
    scribe.select(*"HI_THERE")
    wait_until(lambda: Profile().text_file.exists() and Profile().text_file.read_text() == "HI THERE")
    outcome, _ = run_speller(simulated(tmp_path / "next.xdf"), Terminal(), model_file, seconds=5)
    assert outcome.text == bci("replay", outcome.recording, "--headless")["text"] == "HI THERE"


def test_words_are_learnt_but_not_corrected_or_private_ones(scribe):
    scribe.select(
        *"CALL_ZOX_", "<backspace>", "<backspace>", *"E_", "<private>", *"SECRET_", "<private>", *"NOW"
    )
    scribe.close()
    assert "secret" not in Profile().words_file.read_text()
    own = OwnWords.load(Profile().words_file)
    assert sorted(own.lexicon.commonest("", 9)) == ["call", "now", "zoe"]
    assert own.after("call").share("zoe") == 1


def test_speaking_and_copying(scribe):
    scribe.front.prepare_speech()
    said = []
    speech = scribe.front.voice.speech
    speech.say, say = lambda text: (said.append(text), say(text)), speech.say
    scribe.select("<phrase:I am cold>", *"OK", "<speak>", "<speak>", "<copy>")
    assert said == ["i am cold", "ok", "ok"]
    assert speech.state() == speech.State.Speaking
    assert QGuiApplication.clipboard().text() == "I am cold OK"


def test_where_typing_elsewhere_is_forbidden_it_says_so_at_the_start(model_file, monkeypatch, data_folder):
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-0")
    with pytest.raises(UserError, match="Wayland forbids"):
        bci("spell", "--source", "sim", "--model", model_file, "--type", "--headless")
    assert not list(data_folder.rglob("*.xdf"))


def test_calibration_rests_between_words_and_ends_once_more_would_not_help(tmp_path):
    done = run_calibration(simulated(tmp_path / "run.xdf"), Terminal())
    starts = [event.time for event in read_recording(tmp_path / "run.xdf").events if isinstance(event, Trial)]
    assert len(starts) in (10, 15, 20)
    assert starts[5] - starts[4] > starts[4] - starts[3] + 5
    assert done.model.header.figures.auc > 0.88


def test_the_checkerboard_spells_and_completions_replay(model_file, tmp_path):
    setup = simulated(tmp_path / "run.xdf", speller={"schedule": "checkerboard"})
    outcome, _ = run_speller(setup, Terminal(), model_file, "thank you")
    assert outcome.text == bci("replay", outcome.recording, "--headless")["text"] == "THANK YOU"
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
