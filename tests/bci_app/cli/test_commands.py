import csv
import os
import shutil
import signal
import subprocess
import sys
import time
import uuid
from dataclasses import replace

import pytest
import pyxdf

from acquisition.events import Flash
from acquisition.files.read import read_recording
from acquisition.files.xdf_writer import XdfWriter
from tests.support.listener import wait_until
from tests.support.runs import bci, finish, picks, spawn


def test_the_demo_spells_and_its_recording_replays(tmp_path):
    demo = bci("demo", "--headless", "--text", "hi 5", "--record", tmp_path / "run.xdf")
    assert demo["text"].upper() == "HI 5"
    assert demo["simulated"]
    assert demo["seconds"] > 10
    assert (
        bci("replay", tmp_path / "run.xdf", "--headless", "--chunk", 13)["selections"] == demo["selections"]
    )


def test_calibrate_then_spell_with_the_persons_own_model(data_folder):
    run = ("--source", "sim", "--participant", "good", "--user", "Zoë/..", "--headless", "--speed", "max")
    calibrated = bci("calibrate", *run, "--text", "WATERS", "--repetitions", 10)
    assert calibrated["auc"] > 0.8
    assert calibrated["model"].startswith(str(data_folder / "users"))
    info = bci("info", calibrated["recording"])
    assert (info["flashes"], info["targets"], info["rate"], len(info["channels"])) == (720, 120, 256, 8)
    assert bci("spell", *run, "--text", "OK", "--repetitions", 8)["text"] == "OK"


def test_evaluate_scores_every_flash_with_or_without_labels(shared, tmp_path):
    case, model, scores = shared / "recordings/bci2000", tmp_path / "m.npz", tmp_path / "scores.tsv"
    assert bci("train", case / "a/run1.bdf", "-o", model)["auc"] > 0.8
    labelled = bci("evaluate", case / "b/run2.bdf", "--model", model)
    assert (
        [s["item"] for s in labelled["selections"]]
        == [s["target"] for s in labelled["selections"]]
        == list("6MK?")
    )
    with (case / "b/run2_events.tsv").open() as file:
        rows = [row | {"trial_type": "n/a", "target": "n/a"} for row in csv.DictReader(file, delimiter="\t")]
    (tmp_path / "blind_events.tsv").write_text(
        "\n".join("\t".join(r) for r in [rows[0], *(r.values() for r in rows)]) + "\n"
    )
    blind = bci(
        "evaluate",
        shutil.copy(case / "b/run2.bdf", tmp_path / "blind.bdf"),
        "--model",
        model,
        "--scores",
        scores,
    )
    assert (blind["auc"], picks(blind)) == (None, picks(labelled))
    with scores.open() as file:
        assert [float(row["onset"]) for row in csv.DictReader(file, delimiter="\t")] == [
            float(r["onset"]) for r in rows
        ]


def test_real_eeg_streamed_over_lsl_gives_the_letters_of_evaluate(shared, tmp_path):
    case, model, name = shared / "recordings/wadsworth", tmp_path / "m.npz", f"test-{uuid.uuid4().hex}"
    bci("train", case / "a", "-o", model, "--method", "icar")
    with spawn("stream", case / "b", "--name", name, "--speed", 20, "--json") as sender:
        try:
            sender.stderr.readline()
            live = bci(
                "spell", "--source", f"lsl:{name}", "--markers", f"lsl:{name}", "--model", model, "--headless"
            )
            assert finish(sender)["flashes"] == live["flashes"] == 2160
        finally:
            sender.kill()
    assert picks(live) == picks(bci("evaluate", case / "b", "--model", model))
    assert picks(live) == picks(bci("replay", live["recording"], "--headless"))


def test_a_calibration_follows_another_program_that_only_cues(calibration, model, tmp_path):
    name = f"test-{uuid.uuid4().hex}"
    writer = XdfWriter(tmp_path / "theirs.xdf", calibration.info)
    for each in (*calibration.events, *calibration.chunks()):
        writer.write(replace(each, target=None) if isinstance(each, Flash) else each)
    writer.close()
    assert read_recording(writer.path).flashes == calibration.flashes
    with spawn("stream", writer.path, "--name", name, "--speed", 20, "--json") as sender:
        try:
            sender.stderr.readline()
            done = bci("calibrate", "--source", f"lsl:{name}", "--markers", f"lsl:{name}", "--headless")
        finally:
            sender.kill()
    assert done["response"] and done["auc"] == pytest.approx(model.header.figures.auc, abs=0.01)


def test_info_of_a_folder_adds_up_its_recordings(calibration, tmp_path):
    for name in ("a.bdf", "b.vhdr"):
        bci("export", calibration.path, "-o", tmp_path / "day" / name)
    found = bci("info", tmp_path / "day")
    assert (found["flashes"], found["rate"], len(found["recordings"])) == (
        2 * len(calibration.flashes),
        256,
        2,
    )


def test_calibrating_on_a_board_without_a_response_keeps_no_model(tmp_path):
    (tmp_path / "fast.toml").write_text("[speller]\nflash_ms = 20\ngap_ms = 10\npause_s = 0.5")
    words = ("--text", "ABC", "--repetitions", 4, "--config", tmp_path / "fast.toml", "--headless")
    result = bci("calibrate", "--source", "brainflow:synthetic", *words)
    assert (result["grade"], result["model"], result["flashes"]) == ("none", None, 144)


@pytest.mark.only_on("linux", "darwin")
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT", "SIGTERM"])
def test_the_recording_survives_however_the_run_ends(tmp_path, name):
    how = signal.Signals[name]
    path = tmp_path / "run.xdf"
    with spawn("calibrate", "--source", "sim", "--headless", "--no-check", "--record", path) as process:
        wait_until(lambda: path.exists() and path.stat().st_size > 50_000)
        ended = time.perf_counter()
        process.send_signal(how)
        _, errors = process.communicate(timeout=60)
    assert "Traceback" not in errors
    assert len(pyxdf.load_xdf(path)[0]) == 2
    recording = read_recording(path)
    assert recording.times[-1] > ended - 1
    assert recording.flashes


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("info missing.xdf", "missing.xdf"),
        ("info notes.txt", "notes.txt"),
        ("evaluate {recording} --model notes.txt", "not a bci-app model"),
        ("evaluate {recording} --model {model} --scores {recording}", "left alone"),
        ("train {recording} -o {recording}", "left alone"),
        ("demo --headless --record {recording}", "never overwritten"),
        ("demo --headless --text ☃", "can't spell"),
        ("demo --headless --speed fast", "--speed takes"),
        ("spell --source sim --headless", "bci calibrate"),
        ("spell --source eeg --model {model} --headless", "no source 'eeg'"),
    ],
)
def test_a_mistake_gets_one_message_and_no_traceback(tmp_path, calibration, model_file, words, message):
    (tmp_path / "notes.txt").write_text("milk, eggs")
    words = [word.format(recording=calibration.path, model=model_file) for word in words.split()]
    with spawn(*words, cwd=tmp_path) as process:
        out, errors = process.communicate(timeout=60)
    assert (process.returncode, out) == (1, "")
    assert message in errors.splitlines()[-1]
    assert "Traceback" not in errors


@pytest.mark.only_on("linux")
def test_without_a_display_it_says_so_and_uses_the_terminal():
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    with spawn("demo", "--text", "A", env=bare) as process:
        out, errors = process.communicate(timeout=120)
    assert "no display" in errors
    assert "epilepsy" in errors
    assert "Text (simulated): A" in out


def test_help_loads_no_heavy_library():
    check = "import sys, bci_app.cli.main; sys.exit(str({'numpy', 'PyQt6', 'pydantic'} & set(sys.modules) or '') or 0)"
    assert subprocess.run([sys.executable, "-c", check], capture_output=True, text=True).stderr == ""
