"""The person's words: none is lost, leaked or mistyped, whatever befalls the files."""

import stat
from concurrent.futures import Future

import numpy as np
import pytest

from acquisition.events import Decision, Flash, Trial
from acquisition.files.read import read_recording
from bci_app.cli.terminal import Terminal
from bci_app.config.profiles import Profile
from bci_app.runtime import recorder
from bci_app.tasks.speller.language.own_words import OwnWords
from bci_app.workflows.live.sessions import recorded_model, replay_session, replay_settings
from bci_app.workflows.spell import run as spelling
from bci_app.workflows.spell.text_store import TextStore
from bci_app.workflows.start import run_speller
from tests.support.listener import wait_until
from tests.support.person import spell
from tests.support.runs import bci, finish, limit_files_to, simulated, spawn


@pytest.fixture
def text_file():
    return Profile().make_private() / "text.txt"


def replayed(path, chunk=None):
    recording = read_recording(path)
    return replay_session(
        recording, recorded_model(recording), replay_settings(recording), np.inf, chunk
    ).run()


def test_the_text_is_on_disk_after_each_selection_and_the_next_run_goes_on_from_it(model_file, text_file):
    def saved():
        wait_until(lambda: text_file.exists() and text_file.read_text() == "Ok. I")

    spell(model_file, *"OK.", "_", "<word:I>", saved, capitals=False)
    outcome, person = spell(model_file, *"DO", "<speak>", capitals=False)
    assert outcome.text == text_file.read_text() == "Ok. I do"
    assert replayed(outcome.recording).text == " do"
    assert person.said == ["I do"]


@pytest.mark.parametrize(
    ("old", "said"),
    [("GOOD MORNING. I SLEPT WE", "I SLEPT WELL"), ("GOOD MORNING I SLEPT ", "LL"), ("A. B.", "LL")],
)
def test_yesterdays_text_is_not_read_out(model_file, text_file, old, said):
    text_file.write_text(old)
    assert spell(model_file, *"LL", "<speak>")[1].said == [said.lower()]


def test_words_are_learnt_but_not_corrected_or_private_ones(model_file, text_file):
    spell(model_file, *"ZOX_", "<backspace>", "<backspace>", *"E_", "<private>", *"QZ_", "<private>", *"NO")
    own = OwnWords.load(text_file.with_name("words.json"))
    assert sorted(own.lexicon.commonest("", 9)) == ["no", "zoe"]
    assert own.after("zoe").share("no") == 1


def test_private_leaves_no_text_flash_or_eeg_and_the_rest_replays_exactly(model_file, text_file, capsys):
    script = *"HI", "<private>", *"QZJ", "<speak>", "<private>", *"_NO"
    outcome, person = spell(model_file, *script, learning={"enabled": True}, speller={"pause_s": 0.5})
    assert (person.said, text_file.read_text()) == (["qzj"], "HI NO")
    assert "Selected Q" not in capsys.readouterr().err
    entered, left = (each for each in outcome.decisions if each.item == "<private>")
    recording = read_recording(outcome.recording)
    numbers = {event.selection for event in recording.events if isinstance(event, Trial | Flash | Decision)}
    assert not numbers & set(range(entered.selection + 1, left.selection + 1))
    assert not ((recording.times > entered.time + 0.3) & (recording.times < left.time)).any()
    for chunk in (None, 5000):
        again = replayed(outcome.recording, chunk)
        assert again.decisions == [each for each in outcome.decisions if each.selection in numbers]
        assert again.text == "HI NO"


def test_a_run_that_starts_and_ends_in_private_keeps_nothing(model_file, text_file, data_folder):
    text_file.write_text("HI")
    outcome, _ = spell(model_file, *"QZJ_", language={"predict": False})
    assert (outcome.text, text_file.read_text()) == ("QZJ ", "HI")
    assert not read_recording(outcome.recording).flashes
    assert not text_file.with_name("words.json").exists()


@pytest.mark.only_on("linux", "darwin")
def test_every_persons_folder_is_closed_to_others(model_file, data_folder):
    older = data_folder / "users" / "Older"
    older.mkdir(0o755, parents=True)
    spell(model_file)
    assert {stat.S_IMODE(each.stat().st_mode) for each in (older, Profile().folder)} == {0o700}


class OtherApplication:
    def __init__(self):
        self.windows, self.front = {"letter": "DEAR SIR ", "list": "MILK"}, "letter"

    def send(self, erase, text):
        old = self.windows[self.front]
        self.windows[self.front] = old[: len(old) - erase] + text
        (done := Future()).set_result(None)
        return done

    def focus(self):
        return self.front

    def close(self):
        pass


@pytest.fixture
def other(monkeypatch):
    application = OtherApplication()
    monkeypatch.setattr(spelling, "SystemKeyboard", lambda: application)
    return application


@pytest.mark.parametrize(
    ("script", "typed"),
    [
        (["<delete-word>", "<backspace>", *"TOM", "<word:TOMORROW>"], "TOMORROW"),
        ([*"HI", "<clear>", "A"], "HIA"),
        ([*"HI", "<clear>", "<backspace>", "<undo>", "<backspace>"], "H"),
        ([*"HI", "<enter>", "<backspace>", "<delete-word>", "<undo>", "<phrase:Yes>"], "HI\n"),
        (["A", "<private>", *"QZ", "<private>", "<backspace>"], "AQZ"),
    ],
)
def test_elsewhere_only_what_this_run_typed_is_touched(model_file, text_file, other, script, typed):
    text_file.write_text("SEE YOU TOM")
    spell(model_file, *script, output={"type": True})
    assert other.windows["letter"] == f"DEAR SIR {typed}"
    assert text_file.read_text() == "SEE YOU TOM"


def test_once_the_focus_has_moved_nothing_is_erased_and_a_word_is_typed_whole(model_file, other):
    def move_to(window):
        return lambda: setattr(other, "front", window)

    script = *"TOM", move_to("list"), "<word:TOMORROW>", move_to("letter"), "<delete-word>", "A"
    outcome, _ = spell(model_file, *script, output={"type": True})
    assert other.windows == {"letter": "DEAR SIR TOMA", "list": "MILKTOMORROW"}
    assert replayed(outcome.recording).text == replayed(outcome.recording, 9000).text == outcome.text


def test_the_simulator_writes_into_a_text_of_its_own(model_file, text_file, tmp_path):
    text_file.write_text("MINE")
    outcome, _ = run_speller(simulated(None, stopping={"repetitions": 1}), Terminal(), model_file, seconds=40)
    assert outcome.decisions[0].accepted
    assert (text_file.read_text(), "MINE" in outcome.text) == ("MINE", False)


def test_a_second_speller_has_a_text_of_its_own(model_file, text_file):
    text_file.write_text("FIRST")
    with Profile().store() as store:
        TextStore(store, text_file.parent)
        outcome, _ = spell(model_file, *"NO")
    assert "text-2.txt" in " ".join(outcome.warnings)
    assert (text_file.read_text(), text_file.with_name("text-2.txt").read_text()) == ("FIRST", "NO")
    assert spell(model_file)[0].text == "FIRST"


@pytest.mark.parametrize("name", ["words.json", "text.txt"])
def test_a_damaged_file_is_kept_and_spelling_goes_on(model_file, text_file, name):
    text_file.with_name(name).write_bytes(b"{\0\xff")
    outcome, _ = spell(model_file, *"NO")
    assert text_file.read_text() == "NO"
    assert text_file.with_name(f"{name}.damaged").read_bytes() == b"{\0\xff"
    assert f"{name}.damaged" in " ".join(outcome.warnings)


def test_a_damaged_model_or_display_delay_costs_only_a_warning(model, data_folder):
    model.save(Profile().make_private() / "models" / "2026-01-01_simulated-speller.npz")
    Profile().new_model("simulated-speller").write_bytes(b"cut off")
    (data_folder / "timing.json").write_text("[")
    outcome, _ = spell(None, *"NO")
    assert outcome.text == "NO"
    assert [
        sum(words in each for each in outcome.warnings) for words in ("earlier model", "timing.json")
    ] == [1, 1]


@pytest.mark.parametrize("room", [0, 150_000])
@pytest.mark.only_on("linux", "darwin")
def test_spelling_outlasts_a_full_disk(model_file, room):
    limit = limit_files_to(room)
    words = (
        "--source",
        "sim",
        "--participant",
        "good",
        "--speed",
        "max",
        "--text",
        "HELLO THERE",
        "--headless",
    )
    with spawn("spell", *words, "--model", model_file, "--json", preexec_fn=limit) as run:
        report = finish(run)
    assert report["text"] == "HELLO THERE"
    assert "can't be written" in " ".join(report["warnings"])
    assert bci("info", report["recording"])["samples"] > 1000 if room else not report["recording"]


def test_the_recording_leaves_room_for_the_text(model_file, text_file, monkeypatch):
    usage = recorder.shutil.disk_usage(text_file.parent)._replace(free=1_000_000)
    outcome, _ = spell(
        model_file, "N", lambda: monkeypatch.setattr(recorder.shutil, "disk_usage", lambda _: usage), *"OT"
    )
    assert text_file.read_text() == "NOT"
    assert "almost full" in " ".join(outcome.warnings)
    assert replayed(outcome.recording).text == "NO"


def test_text_that_could_not_be_saved_is_saved_once_it_can_be(model_file, text_file):
    def block():
        text_file.mkdir()

    outcome, _ = spell(model_file, block, *"NOT", text_file.rmdir)
    assert "not being saved" in " ".join(outcome.warnings)
    assert text_file.read_text() == "NOT"
