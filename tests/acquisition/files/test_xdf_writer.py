import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import pyxdf

from acquisition.errors import UserError
from acquisition.events import Flash, encode
from acquisition.files import xdf_writer
from acquisition.files.read import read_recording
from acquisition.files.xdf_writer import XdfWriter
from acquisition.signal import Chunk, StreamInfo
from tests.acquisition.files.samples import EVENTS, INFO, eeg, record, split

ROOT = Path(__file__).parents[3]
CHILD = """
import sys
from pathlib import Path
from acquisition.errors import UserError
from acquisition.files.xdf_writer import XdfWriter
from tests.acquisition.files.samples import INFO, eeg, split
path = Path(sys.argv[1])
"""


def child(code, path):
    command = [sys.executable, "-B", "-c", CHILD + code, str(path)]
    return subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def test_pyxdf_reads_it_with_its_defaults_and_no_complaint(tmp_path, caplog):
    chunk = eeg(1500)
    chunk.times[700:] += 30
    (samples, markers), _ = pyxdf.load_xdf(record(tmp_path / "new" / "folder" / "run.xdf", chunk))
    assert not caplog.records
    assert np.array_equal(samples["time_series"].T, chunk.data)
    assert np.array_equal(samples["time_stamps"], chunk.times)
    assert samples["info"]["desc"][0]["channels"][0]["channel"][1] == {
        "label": ["C<z>"],
        "unit": ["microvolts"],
        "type": ["EEG"],
    }
    assert samples["footer"]["info"]["sample_count"] == ["1500"]
    assert float(samples["footer"]["info"]["last_timestamp"][0]) == chunk.times[-1]
    assert markers["time_series"] == [[encode(event)] for event in EVENTS]
    assert markers["time_stamps"].tolist() == [event.time for event in EVENTS]


def test_nothing_is_overwritten(tmp_path):
    path = tmp_path / "run.xdf"
    path.write_text("precious")
    with pytest.raises(UserError, match="already exists"):
        XdfWriter(path, INFO)
    with pytest.raises(UserError, match="can't be created"):
        XdfWriter(path / "below.xdf", INFO)
    assert path.read_text() == "precious"


def test_little_is_held_back_and_nothing_before_an_event(tmp_path):
    writer = XdfWriter(tmp_path / "run.xdf", INFO)
    for written, part in enumerate(split(eeg(40), 1), 1):
        writer.write(part)
        assert written - len(read_recording(writer.path).times) < 0.25 * INFO.rate
    writer.write(EVENTS[0])
    recording = read_recording(writer.path)
    assert (len(recording.times), recording.events) == (40, EVENTS[:1])
    writer.close()
    writer.close()
    assert not read_recording(writer.path).warnings


def test_a_killed_run_still_opens(tmp_path):
    code = """
writer = XdfWriter(path, INFO)
for part in split(eeg(503), 1):
    writer.write(part)
print("written", flush=True)
sys.stdin.read()
"""
    with child(code, tmp_path / "run.xdf") as process:
        assert process.stdout.readline() == "written\n"
        process.kill()
    kept = pyxdf.load_xdf(tmp_path / "run.xdf")[0][0]["time_series"].T
    assert 503 - kept.shape[1] < 0.25 * INFO.rate
    assert np.array_equal(kept, eeg(503).data[:, : kept.shape[1]])


@pytest.mark.only_on("linux", "darwin")
@pytest.mark.parametrize("room", [100, 5000])
def test_a_full_disk_is_reported_and_leaves_whole_chunks(tmp_path, caplog, room):
    code = f"""
import resource
resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))
try:
    writer = XdfWriter(path, INFO)
    try:
        for part in split(eeg(1000), 5):
            writer.write(part)
    finally:
        writer.close()
except UserError as error:
    print(error)
"""
    path = tmp_path / "run.xdf"
    with child(code, path) as process:
        assert "Free some space" in process.stdout.read()
    if room == 100:
        assert not path.exists()
        return
    kept = pyxdf.load_xdf(path)[0][0]["time_series"].T
    assert not caplog.records
    assert kept.shape[1] > 100
    assert np.array_equal(kept, eeg(1000).data[:, : kept.shape[1]])


def test_the_disk_is_synced_during_the_run_and_its_failure_reported(tmp_path, monkeypatch):
    calls = threading.Semaphore(0)

    def failing_sync(_):
        calls.release()
        raise OSError(5, "Input/output error")

    monkeypatch.setattr(xdf_writer, "SYNC_SECONDS", 0.01)
    monkeypatch.setattr(os, "fsync", failing_sync)
    writer = XdfWriter(tmp_path / "run.xdf", INFO)
    # By the second call, the first failure has been noted.
    assert calls.acquire(timeout=30) and calls.acquire(timeout=30)
    for _ in range(2):
        with pytest.raises(UserError, match="Input/output error"):
            writer.write(EVENTS[0])
    writer.close()


def test_two_threads_can_write_at_once(tmp_path):
    writer = XdfWriter(tmp_path / "run.xdf", INFO)
    chunk, flashes = eeg(2000), [Flash(1000 + n / 50) for n in range(2000)]
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda messages: [*map(writer.write, messages)], [split(chunk, 1), flashes]))
    writer.close()
    recording = read_recording(writer.path)
    assert np.array_equal(recording.data, chunk.data)
    assert recording.flashes == flashes


def test_names_that_xml_can_not_hold_do_not_spoil_the_file(tmp_path):
    writer = XdfWriter(
        tmp_path / "run.xdf", StreamInfo("a\0\udc80", ("</label>", "<!ENTITY"), np.float64(50))
    )
    with pytest.raises(ValueError, match="shape"):
        writer.write(Chunk(np.zeros((1, 2), np.float32), np.arange(2.0)))
    writer.close()
    assert read_recording(writer.path).info == StreamInfo("a\ufffd\ufffd", ("</label>", "<!ENTITY"), 50)
