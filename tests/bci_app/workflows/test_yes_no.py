import os
import re
import shutil
import subprocess
from contextlib import closing
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtTest import QTest
from scipy.signal import correlate

from acquisition.errors import UserError
from acquisition.events import Decision, Flash, Notice
from acquisition.files.read import read_recording
from bci_app.cli.terminal import Terminal
from bci_app.config.languages import english, load_language
from bci_app.config.toml import preset_names
from bci_app.decoding.training.train import train
from bci_app.output.rendering import render
from bci_app.runtime.outcome import Outcome
from bci_app.tasks.player import SilentPlayer
from bci_app.tasks.yes_no.calibration import WordCalibration, calibration_cues
from bci_app.tasks.yes_no.check import Check, known_answers
from bci_app.tasks.yes_no.listening import INTERVAL, SPOKEN, Voiced
from bci_app.tasks.yes_no.questions import Questions
from bci_app.ui.windows import Windows
from bci_app.workflows.live.models import Chosen
from bci_app.workflows.yes_no import trust
from bci_app.workflows.yes_no.run import ask, record_calibration, run_check, run_questions
from bci_app.workflows.yes_no.voice import render_sounds
from stimulus.stream import RATE
from tests.support.pages import Page
from tests.support.runs import bci, finish, picks, simulated, simulated_session, spawn

FAST = ("--paradigm", "yes-no", "--source", "sim", "--participant", "good", "--speed", "max", "--headless")


class BiasedRoom(Terminal):
    """The sound of yes alone evokes twice the early response, and half a P300."""

    def run(self, session, watch=None):
        def hear(news):
            if isinstance(news, Flash) and news.items == ("Y",):
                session.source.see(news.time, 0.5)

        session.listeners.append(hear)
        return session.run()


class Ear(SilentPlayer):
    def __init__(self):
        super().__init__()
        self.said = []

    def queue(self, name, gap, now):
        super().queue(name, gap, now)
        self.said += [name] * (name in SPOKEN)


def calibrated(folder, room):
    setup = simulated(folder / "calibration.xdf")
    with closing(room), pytest.MonkeyPatch.context() as patch:
        patch.setenv("BCI_APP_HOME", str(folder))
        return train([read_recording(record_calibration(setup, room).recording)], setup.settings.decoder)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return calibrated(tmp_path_factory.mktemp("ear"), Terminal())


@pytest.fixture
def model_file(model, tmp_path):
    model.save(tmp_path / "ear.npz")
    return tmp_path / "ear.npz"


def started(task, model=None):
    session = simulated_session(simulated(None, seed=1), "yes-no", task, model, "yes-no", False)
    session.start()
    return closing(session)


def step_for(session, seconds):
    end, scene = session.clock.now() + seconds, None
    while session.clock.now() < end and not session.done:
        scene = session.step()
    return scene


def test_the_demo_answers_and_replays_exactly():
    live = bci("demo", "--paradigm", "yes-no", "--text", "YNNY", "--headless")
    assert [each["item"] for each in live["selections"]] == list("YNNY")
    assert min(each["confidence"] for each in live["selections"]) >= 0.99
    replay = bci("replay", live["recording"], "--headless", "--chunk", 37)
    assert (replay["selections"], replay["text"]) == (live["selections"], live["text"])


def test_a_person_calibrates_and_answers_with_their_own_model():
    done = bci("calibrate", *FAST, "--text", "YNNYYN", "--no-check")
    assert done["response"]
    page = Page(Path(done["report"]).read_text(encoding="utf-8"))
    words = " ".join(
        [page.text.partition("Simulated.")[2], *page.drawn_text(), *(image["alt"] for image in page.images)]
    )
    assert "ms after the sound" in words and "asked to count" in words
    assert not re.findall(r"(?i)flash|letter|watch|spell|6×6", words)
    assert bci("spell", *FAST, "--text", "ny")["text"] == "NY"


def test_a_word_that_evokes_more_by_its_sound_biases_nothing(tmp_path):
    model = calibrated(tmp_path, BiasedRoom())
    words = model.header.words
    assert words.baseline["Y"] - words.baseline["N"] > 0.3 * words.effect
    with closing(BiasedRoom()) as room:
        asleep = ask(simulated(None, seed=1), room, Chosen(model, []), seconds=280)
        awake = ask(simulated(None, seed=2), room, Chosen(model, []), "NNYN", cued=True)
    assert (asleep.text, len(asleep.decisions) > 3, awake.text) == ("", True, "NNYN")


def test_fixed_repetitions_never_force_an_answer(model_file):
    run = bci("spell", *FAST, "--model", model_file, "--seconds", 60, "--repetitions", 5)
    assert (run["selections"], {each["item"] for each in run["withheld"]}) == ([], {"?"})


def test_a_model_that_found_no_response_never_answers(model):
    figures = model.header.figures.model_copy(update={"response": False})
    failed = replace(model, header=model.header.model_copy(update={"figures": figures}))
    with closing(Terminal()) as room:
        outcome = ask(simulated(None, seed=1), room, Chosen(failed, []), "Y", cued=True)
    assert [(each.item, each.accepted) for each in outcome.decisions] == [("?", False)]


def test_a_model_of_another_paradigm_is_refused(model, tmp_path):
    replace(model, header=model.header.model_copy(update={"words": None})).save(tmp_path / "grid.npz")
    with closing(Terminal()) as room, pytest.raises(UserError, match="Calibrate for yes or no"):
        run_questions(simulated(None), room, tmp_path / "grid.npz")


@pytest.mark.parametrize("text", ["YYYN", "YN", "HELLO", ""])
def test_a_calibration_must_have_both_words_counted_alike(text):
    with pytest.raises(UserError, match="Y"):
        calibration_cues(text, 0)


def test_a_question_waits_for_the_key_and_a_lost_signal_gives_no_answer(model):
    ear = Ear()
    with started(Questions(Voiced(ear, {}), 40, 0, "YN"), model) as session:
        assert "“Yes”" in step_for(session, 10).alert
        assert session.outcome.flashes == 0
        session.acknowledge()
        step_for(session, 2)
        session.acknowledge()
        assert "The answer is: Yes. 9" in step_for(session, 40).alert
        session.acknowledge()
        assert "Yes" not in step_for(session, 4).alert
        session.task.handle(Notice(0, "lost", "No EEG."), session.clock.now())
        step_for(session, 5)
        session.task.handle(Notice(0, "restored", ""), session.clock.now())
        step_for(session, 30)
    assert (session.done, session.outcome.text) == (True, "Y")
    assert ear.said[1:] == [
        "ear_count_answer",
        "ear_answer_yes",
        "ear_count_answer",
        "paused",
        "ear_cant_tell",
    ]


def test_in_a_window_a_key_asks_the_question(model):
    task, setup = Questions(Voiced(SilentPlayer(), {}), 40, 0, "N"), simulated(None, seed=1)
    with closing(Windows(setup.settings, leisurely=False)) as display:
        timer = QTimer()
        timer.timeout.connect(lambda: QTest.keyClick(display.presenter.window, Qt.Key.Key_Return))
        timer.start(50)
        outcome = display.run(simulated_session(setup, "yes-no", task, model, "yes-no", False))
        timer.stop()
    assert outcome.text == "N"


def test_a_cue_that_was_cut_short_is_given_again():
    ear = Ear()
    with started(WordCalibration("YN", Voiced(ear, {}), 4, 0)) as session:
        step_for(session, 6)
        session.hold("Wait.")
        session.hold("")
        step_for(session, 60)
    assert ear.said == ["ear_intro", "ear_count_yes", "paused", "ear_count_yes", "ear_count_no", "ear_done"]


def test_the_check_holds_for_that_day_and_model(model, model_file):
    setup = simulated(None)
    assert trust.standing(setup, model) == trust.UNCHECKED
    assert bci("spell", *FAST, "--model", model_file, "--known")["check"]["trusted"]
    assert trust.standing(setup, model) == trust.PASSED
    assert trust.standing(replace(setup, today=lambda: date(2001, 1, 1)), model) == trust.UNCHECKED
    assert (
        trust.standing(setup, model.learn(np.zeros((2, 8, 36)), np.array([True, False]))) == trust.UNCHECKED
    )
    with closing(Terminal()) as room:
        assert not run_check(simulated(None, stopping={"repetitions": 2}), room, model_file)[1].trusted
    assert trust.standing(setup, model) == trust.FAILED


def test_a_check_that_was_stopped_says_nothing(model_file):
    class Impatient(Terminal):
        def run(self, session, watch=None):
            session.time_limit = 20
            return session.run()

    with closing(Impatient()) as room:
        assert run_check(simulated(None), room, model_file)[1] is None


def test_a_check_that_was_stopped_after_a_wrong_answer_undoes_the_days_pass(model, model_file):
    setup, wrong = simulated(None), "N" if known_answers(0)[0] == "Y" else "Y"
    trust.remember(setup, model, Check(10, 0, 0, 0.004))

    class Discouraged(Terminal):
        def run(self, session, watch=None):
            session.close()
            return Outcome(True, decisions=[Decision(9, 0, wrong, 40, 0.99)])

    with closing(Discouraged()) as room:
        found = run_check(setup, room, model_file)[1]
    assert (found.wrong, trust.standing(setup, model)) == (1, trust.FAILED)


@pytest.mark.parametrize("change", [{"language": {"name": "de"}}, {"output": {"volume": 0.3}}])
def test_a_pass_does_not_hold_for_other_sounds(model, change):
    trust.remember(simulated(None), model, Check(10, 0, 0, 0.004))
    assert trust.standing(simulated(None), model) == trust.PASSED
    assert trust.standing(simulated(None, **change), model) == trust.UNCHECKED


@pytest.fixture
def espeak():
    if not shutil.which("espeak-ng"):
        pytest.skip("needs espeak-ng")


@pytest.mark.parametrize("name", preset_names("languages"))
def test_each_language_has_its_words_trimmed_equally_loud_and_in_their_own_ears(name, espeak):
    sounds = render_sounds(load_language(name), 0.8)
    (yes, right), (left, no) = sounds["Y"], sounds["N"]
    assert (right.any(), left.any()) == (False, False)
    assert yes.std() == pytest.approx(no.std(), rel=0.02)
    for word in (yes, no):
        assert 0.1 < len(word) / RATE < INTERVAL + 0.05
        assert np.abs(word[: RATE // 100]).max() > 0.005 * np.abs(word).max()
    assert name == "en" or all(load_language(name).say(key) != english().say(key) for key in SPOKEN)


def test_without_a_voice_it_says_what_to_do_before_it_starts(espeak, monkeypatch, tmp_path):
    with pytest.raises(UserError, match="can't speak the language 'qq'"):
        render("yes", "qq", 200)
    monkeypatch.setenv("PATH", str(tmp_path))
    setup = simulated(tmp_path / "run.xdf", speed=1)
    device = setup.source.device.model_copy(update={"source": "brainflow:synthetic"})
    with closing(Terminal()) as room, pytest.raises(UserError, match=r"no voice.*install espeak-ng"):
        record_calibration(replace(setup, source=replace(setup.source, device=device)), room)
    assert not setup.record.exists()


def test_a_sound_server_plays_each_word_in_its_ear_at_its_stamp(espeak, sound_server, model_file, tmp_path):
    (tmp_path / "brief.toml").write_text('[messages]\near_intro = "Listen."')
    (tmp_path / "s.toml").write_text('[language]\nname = "brief.toml"')
    words = ("--source", "sim", "--model", model_file, "--config", tmp_path / "s.toml", "--repetitions", 4)
    listen = f"parec -d null.monitor --channels=2 --rate={RATE} --format=s16le --latency-msec=60"
    with (tmp_path / "ears").open("wb") as file, subprocess.Popen(listen.split(), stdout=file) as ears:
        try:
            key, pressed = os.pipe()
            os.write(pressed, b"\n")
            os.close(pressed)
            run = finish(
                spawn("spell", *FAST[:2], *words, "--seconds", 150, "--headless", "--json", stdin=key)
            )
            os.close(key)
        finally:
            ears.terminate()
    assert (picks(run), len(run["withheld"]), run["flashes"]) == ([], 1, 16)
    heard = np.fromfile(tmp_path / "ears", "<i2")
    left, right = heard[: len(heard) // 2 * 2].reshape(-1, 2).T / 32768
    flashes, sounds, errors = (
        read_recording(Path(run["recording"])).flashes,
        render_sounds(english(), 0.8),
        [],
    )
    # Whatever is in both ears cancels, and a word in the wrong ear would match with the wrong sign.
    for item, side, word in (("Y", left - right, sounds["Y"][0]), ("N", right - left, sounds["N"][1])):
        match, onsets = correlate(side, word, "valid") / (word @ word), []
        for _ in range(4):
            onsets.append(at := int(match.argmax()))
            match[max(at - len(word), 0) : at + len(word)] *= 0
        assert np.median([side[at : at + len(word)] @ word / (word @ word) for at in onsets]) > 0.8
        errors += list([each.time for each in flashes if each.items == (item,)] - np.sort(onsets) / RATE)
    assert np.median(np.abs(errors - np.median(errors))) < 0.02
    answer = sounds["ear_cant_tell"][0]
    assert correlate(left[max(onsets) :], answer, "valid").max() / (answer @ answer) > 0.5
