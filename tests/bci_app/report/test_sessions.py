"""What a session's result and report say of it."""

from pathlib import Path

import numpy as np
import pytest

from acquisition.files.read import read_recording
from bci_app.decoding.dataset import collect
from bci_app.report.online import Rates
from bci_app.report.response import VIEW, signed_r_squared
from bci_app.tasks.mouse.practice import Course
from tests.support.runs import bci

SIM = ("--source", "sim", "--participant", "good", "--speed", "max", "--headless")


@pytest.fixture
def spell(model_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: bci("spell", *SIM, "--model", model_file, *words)


# Jin et al. 2012, table 1, S1 to S10 with a neutral and a smiling face: 36 cells, and 3 s a repetition.
PUBLISHED = {
    "percent": "90 80 85 100 100 100 90 100 85 95 90 80 90 90 95 100 80 90 100 100",
    "repetitions": "3.3 2.8 2.7 2.3 3.6 2.7 2.4 4.1 2.75 3.0 3.1 2.7 3.05 2.5 3.2 2.6 3.65 3.95 2.75 3.1",
    "raw": "25.4 24.0 28.1 46.0 29.1 38.3 34.9 25.2 27.6 30.8 27.0 25.8 27.5 34.2 28.9 40.5 18.8 21.2 37.6 33.4",
    "practical": "18.4 12.9 17.5 40.0 26.6 34.1 24.5 23.1 17.2 25.0 19.5 13.8 19.8 24.1 23.6 35.9 10.3 15.6 33.5 30.1",
}


def test_the_bit_rates_are_those_of_a_published_table():
    """Their raw rate leaves out the second between selections. Their repetitions are rounded."""
    columns = [map(float, column.split()) for column in PUBLISHED.values()]
    for percent, repetitions, raw, practical in zip(*columns, strict=True):
        assert Rates(60 / (3 * repetitions), percent / 100, 36).bits == pytest.approx(raw, rel=0.025)
        with_pause = Rates(60 / (3 * repetitions + 1), percent / 100, 36)
        assert with_pause.practical_bits == pytest.approx(practical, rel=0.025)
    assert Rates(5, 0.4, 36).practical_bits == 0


def test_a_sessions_report_gives_what_happened_and_trains_nothing(spell, monkeypatch):
    live = spell(
        "--layout",
        "classic",
        "--repetitions",
        1,
        "--participant",
        "poor",
        "--text",
        "HELLO_THERE",
        "--record",
        "a.xdf",
    )
    right = sum(each["item"] == each["target"] for each in live["selections"])
    assert 0 < right < 11
    monkeypatch.delattr("bci_app.decoding.training.train.fit")
    found = bci("report", "a.xdf")
    online = found["online"]
    assert (found["kind"], online["typed"], online["choices"]) == ("session", live["text"], 36)
    assert online["accuracy"] == pytest.approx(right / 11, abs=1e-4)
    assert online["selections_a_minute"] == pytest.approx(60 * 11 / live["seconds"], rel=0.01)
    assert online["characters_a_minute"] == pytest.approx(60 * right / live["seconds"], rel=0.01)
    page = Path(found["report"]).read_text("utf-8")
    assert "Calibration" not in page and page.index("Practical bits") < page.index("Each selection")


def test_offered_words_count_by_their_characters(spell):
    live = spell("--text", "THANK YOU", "--record", "a.xdf")
    online = bci("report", "a.xdf")["online"]
    assert online["selections"] < 9
    assert online["characters_a_minute"] == pytest.approx(60 * 9 / live["seconds"], rel=0.01)


@pytest.mark.parametrize("pointer", ["ring", "grid"])
def test_the_mouses_score_comes_back_in_its_replay_and_its_report(pointer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    courses = []
    monkeypatch.setattr(
        "bci_app.workflows.demo.Course", lambda *given: courses.append(Course(*given)) or courses[0]
    )
    bci("demo", "--pointer", pointer, "--goals", 3, "--speed", "max", "--headless", "--record", "a.xdf")
    again = bci("replay", "a.xdf", "--headless")
    assert (again["goals"], again["reached"]) == (3, courses[0].reached)
    goals = bci("report", "a.xdf")["online"]["each_goal"]
    assert [each["seconds"] for each in goals] == pytest.approx(
        [a.seconds for a in courses[0].attempts], abs=0.5
    )
    if pointer == "ring":
        assert [each["path"] for each in goals] == pytest.approx(
            [a.path for a in courses[0].attempts], rel=0.05
        )


def test_a_mouse_that_runs_out_of_time_keeps_the_goals_that_it_never_saw(model_file, tmp_path):
    run = tmp_path / "a.xdf"
    live = bci(
        "mouse",
        *SIM,
        "--pointer",
        "grid",
        "--model",
        model_file,
        "--practice",
        "--seconds",
        25,
        "--record",
        run,
    )
    again = bci("replay", run, "--headless")
    assert (live["finished"], live["ending"]) == (False, "out of time")
    assert (again["goals"], again["reached"]) == (5, live["reached"])


def test_only_an_exercise_is_unfinished_when_its_time_runs_out(spell):
    cut_short = spell("--text", "QUIZZICAL JACKDAW", "--seconds", 15)
    assert (cut_short["finished"], cut_short["ending"]) == (False, "out of time")
    assert "time ran out" in cut_short["warnings"][0] and spell("--seconds", 5)["finished"]


def test_settings_that_ask_for_another_decoder_get_a_warning_and_are_not_recorded(spell):
    assert spell("--text", "A", "--method", "matched")["warnings"] == []
    asked = spell("--text", "A", "--method", "icar")
    assert "ask for icar, but the model is matched" in asked["warnings"][0]
    assert read_recording(Path(asked["recording"])).start.settings["decoder"]["method"] == "matched"
    Path("band.toml").write_text("[decoder]\nband_hz = [2, 9]")
    assert "another band_hz" in spell("--text", "A", "--config", "band.toml")["warnings"][0]


def test_a_private_exercise_says_that_it_is_not_recorded_and_keeps_its_text_out(spell):
    found = spell("--no-predict", "--text", "SECRET")
    assert (
        "nothing is recorded" in found["warnings"][0]
        and b"SECRET" not in Path(found["recording"]).read_bytes()
    )
    assert spell("--no-predict", "--text", "HI", "--record", "a.xdf")["warnings"] == []


def test_r_squared_is_the_squared_correlation_with_the_label(calibration):
    data = collect([calibration], VIEW)
    r = np.corrcoef(data.epochs[:, 3, 25], data.labels)[0, 1]
    assert signed_r_squared(data)[3, 25] == pytest.approx(r * abs(r))
