import csv
import json
from collections import Counter
from itertools import pairwise
from pathlib import Path

import pytest

from acquisition.errors import UserError
from acquisition.events import Trial
from acquisition.files.read import read_recording
from bci_app.cli.terminal import Terminal
from bci_app.config.profiles import Profile
from bci_app.runtime.session import Session
from bci_app.workflows.study.plan import balanced_order
from tests.support.runs import bci

SIM = ("--source", "sim", "--speed", "max", "--headless")
SHORT = """
break_s = 5
calibration_text = "BROWN"
text = "HI"

[[conditions]]
name = "=Plain <b>"
language_model = false
schedule = "checkerboard"

[[conditions]]
name = "Slow"
gap_ms = 200
method = "ld"
calibration_text = "QUICK"
"""


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(user, *more, text=SHORT):
        Path("short.toml").write_text(text)
        return bci("study", "short.toml", "--user", user, *SIM, "--participant", "good", "-o", "out", *more)

    return run


def recordings(result):
    return {step["name"]: read_recording(Path(step["recording"])) for step in result["steps"]}


@pytest.mark.parametrize("count", range(1, 8))
def test_each_condition_comes_equally_often_in_each_place_and_after_each_other(count):
    orders = [balanced_order(count, number) for number in range(2 * count)]
    assert set(Counter(each for order in orders for each in enumerate(order)).values()) == {2}
    pairs = Counter(pair for order in orders for pair in pairwise(order))
    assert len(pairs) == count * (count - 1) and set(pairs.values()) <= {2}


def test_two_stand_ins_go_through_the_shipped_protocol_and_one_command_gives_the_table(
    shared, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    first, second = (
        bci("study", "lee", "--user", f"P{n}", *SIM, "--participant", shared / f"spellers/akimpech-{n}/a")
        for n in (1, 3)
    )
    assert [step["name"] for step in first["steps"]] == ["calibration", "ICA-R", "LD"]
    assert [step["name"] for step in second["steps"]] == ["calibration", "LD", "ICA-R"]
    made = recordings(second)
    assert (
        "".join(made["calibration"].cues.values()) == "CATDOG" and len(made["calibration"].flashes) == 6 * 180
    )
    start = made["LD"].start
    assert (start.study.condition, start.goal, start.settings["decoder"]["method"]) == (
        "LD",
        "FISH WATER BOWL",
        "ld",
    )
    assert start.version and start.seed is not None
    table = bci("report", first["folder"])
    with Path(table["csv"]).open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [(row["person"], row["method"]) for row in rows] == [
        (p, m) for p in ("P1", "P3") for m in ("icar", "ld")
    ]
    assert all(row["selections"] == "15" and float(row["accuracy"]) > 0.3 for row in rows)
    assert Path(table["report"]).read_text("utf-8").count("<img") == 5


def test_each_condition_runs_as_the_protocol_says_whatever_the_persons_own_settings(study):
    Profile("Ann").remember("speller", layout="classic", gap_ms=500)
    Profile("Ann").remember("language", predict=False)
    made = recordings(study("Ann"))
    assert list(made) == ["calibration", "=Plain <b>", "calibration for Slow", "Slow"]

    def facts(name):
        recording = made[name]
        trial = next(event for event in recording.events if isinstance(event, Trial))
        first, second = recording.flashes[:2]
        offers = any(item.startswith("<word:") for item in trial.items)
        return offers, round(second.time - first.time, 2), trial.private

    assert (facts("=Plain <b>"), facts("Slow")) == ((False, 0.15, False), (True, 0.3, False))
    table = bci("report", "out")
    assert "'=Plain <b>" in Path(table["csv"]).read_text() and "<b>" not in Path(table["report"]).read_text(
        "utf-8"
    )


def test_an_interrupted_study_goes_on_with_the_step_that_was_cut_short(study, monkeypatch):
    step = Session.step

    def interrupted(session):
        if session.task.goal == "HI" and session.outcome.flashes > 3:
            raise KeyboardInterrupt
        return step(session)

    with monkeypatch.context() as patch:
        patch.setattr(Session, "step", interrupted)
        stopped = study("Ann")
    assert not stopped["finished"] and [bool(each["recording"]) for each in stopped["steps"]] == [
        True,
        *[False] * 3,
    ]
    assert study("Bob", "--plan")["number"] == 2
    resumed = study("ann")
    assert resumed["finished"] and (resumed["number"], resumed["steps"][0]) == (1, stopped["steps"][0])
    cut_short, again = (read_recording(path) for path in sorted(Path("out/Ann").glob("02_*.xdf")))
    assert cut_short.flashes[0].items == again.flashes[0].items
    table = bci("report", "out")
    assert len(table["rows"]) == 2 and "interrupted" in table["warnings"][0]
    files = sorted(Path("out").rglob("*"))
    assert study("Ann")["finished"] and sorted(Path("out").rglob("*")) == files


def test_a_condition_that_runs_out_of_time_is_over_and_says_so(study):
    result = study(
        "Ann", text='calibration_text = "BROWN"\n[[conditions]]\nname = "A"\ntext = "QZXJ"\nseconds = 6'
    )
    assert result["finished"] and "time ran out" in result["warnings"][-1]
    assert bci("report", "out")["rows"][0]["ending"] == "out of time"


def test_breaks_come_between_the_steps_in_real_time(study, monkeypatch):
    from acquisition.clock import VirtualClock

    breaks = []
    monkeypatch.setattr("bci_app.workflows.live.connection.make_clock", lambda speed: VirtualClock())
    monkeypatch.setattr("bci_app.workflows.live.sitting.Sitting._prepare_bell", lambda sitting: None)
    monkeypatch.setattr("bci_app.workflows.live.bell.Bell.click", lambda bell, news: None)
    monkeypatch.setattr(Terminal, "take_break", lambda terminal, seconds: breaks.append(seconds))
    assert study("Ann", "--speed", 1)["finished"] and breaks == [5, 5, 5]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("gap_ms", "gaps_ms", r"condition 2.*no setting 'gaps_ms'.*Did you mean 'gap_ms'"),
        ('"ld"', '"ldx"', r"condition 'Slow'.*no method 'ldx'"),
        ('"ld"', '"nowhere:make"', r"Slow'.*No module named"),
        ('"ld"', '"ld"\nlearn = true', "can't learn"),
        ("200", "-5", r"condition 'Slow'.*gap_ms can't be -5"),
        ('"checkerboard"', '"chequerboard"', "schedule"),
        ('"HI"', '"HI 日"', "can't spell"),
        ('"QUICK"', '"日"', r"in 'calibration for Slow'.*can't spell"),
        ('text = "HI"', "", "nothing to copy"),
        ('"Slow"', '"=plain <B>"', "is taken"),
        ("gap_ms = 200", 'layout = "mine.toml"', "mine.toml does not exist"),
        ("gap_ms = 200", 'style = "image"', "needs a picture"),
        ("gap_ms = 200", 'settings.device.source = "lsl"', "no part of a protocol"),
        ("break_s = 5", "break_s = 5,5", "decimal comma"),
    ],
)
def test_a_mistake_is_named_before_anything_runs(study, old, new, cause):
    with pytest.raises(UserError, match=cause):
        study("Ann", text=SHORT.replace(old, new))
    assert not list(Path().rglob("*.xdf"))


def test_a_protocol_cannot_change_once_somebody_has_begun(study):
    study("Ann")
    before = json.loads(Path("out/study.json").read_text())
    with pytest.raises(UserError, match="began with another protocol"):
        study("Bob", text=SHORT.replace("200", "100"))
    assert json.loads(Path("out/study.json").read_text()) == before
    assert study("Bob", "--plan", text=SHORT.replace("break_s = 5", "break_s = 9"))["number"] == 2
