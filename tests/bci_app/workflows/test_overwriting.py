"""No writer costs a file that it did not mean to replace, or leaves half of one."""

import csv
import errno
import os
from dataclasses import replace

import pytest

from acquisition.errors import UserError
from acquisition.events import Decision
from acquisition.files.storage import write_atomically
from acquisition.files.text.table_writer import write_table
from bci_app.workflows.bids import Entry
from bci_app.workflows.export import export_recording

TYPED = [Decision(9, 0, "A", 12, 0.99)]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_a_full_disk_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_atomically(tmp_path / "new/text.txt", b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(UserError, match="Free some space"):
        write_atomically(tmp_path / "new/text.txt", b"new")
    assert contents(tmp_path) == {"text.txt": b"old"}


def test_all_of_the_new_file_is_on_the_disk_before_the_old_one_goes(tmp_path, monkeypatch):
    path, synced = tmp_path / "text.txt", []
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", lambda file: synced.append((os.fstat(file).st_size, path.read_bytes())))
    write_atomically(path, b"longer")
    assert synced[0] == (6, b"old")
    assert contents(tmp_path) == {"text.txt": b"longer"}


@pytest.mark.parametrize("content", [b"my notes", b"a\tb\tc\n1\t2\t3\n", b"a\tbc\n"])
def test_a_table_leaves_a_file_with_other_columns_alone(tmp_path, content):
    (tmp_path / "t.tsv").write_bytes(content)
    with pytest.raises(UserError, match="left alone"):
        write_table(tmp_path / "t.tsv", ["a", "b"], [])
    assert contents(tmp_path) == {"t.tsv": content}


@pytest.mark.parametrize("cell", ["=1", "+1", "-1", "@A", "  =1", "\tA", "\nA"])
def test_no_cell_opens_as_a_formula(tmp_path, cell):
    write_table(tmp_path / "t.csv", ["text", "number"], [[cell, -1]], ",")
    assert rows(tmp_path / "t.csv") == [{"text": f"'{cell}", "number": "-1"}]


@pytest.mark.parametrize("taken", ["a.bdf", "a_events.tsv", "a_selections.csv"])
def test_an_export_writes_nothing_if_any_of_its_names_is_taken(calibration, tmp_path, taken):
    (tmp_path / taken).write_bytes(b"mine")
    with pytest.raises(UserError, match="nothing was written"):
        export_recording(calibration, TYPED, tmp_path / "a.bdf", None, None)
    assert contents(tmp_path) == {taken: b"mine"}


def test_an_export_keeps_the_description_of_a_bids_folder(calibration, tmp_path):
    (tmp_path / "dataset_description.json").write_bytes(b"mine")
    export_recording(calibration, [], tmp_path, None, Entry("ada"))
    assert contents(tmp_path)["dataset_description.json"] == b"mine"


@pytest.mark.parametrize(
    ("name", "form", "subject", "decisions", "message"),
    [
        ("set", None, "a/../../b", TYPED, "letters and digits"),
        ("a.bdf", "csv", None, TYPED, "doesn't fit"),
        ("a.bdf", None, "ada", TYPED, "doesn't fit"),
        ("a.csv", None, None, [], "no selections"),
    ],
)
def test_a_senseless_export_writes_nothing(calibration, tmp_path, name, form, subject, decisions, message):
    with pytest.raises(UserError, match=message):
        export_recording(calibration, decisions, tmp_path / name, form, subject and Entry(subject))
    assert not contents(tmp_path)


def test_a_recordings_task_is_never_taken_for_a_path(calibration, tmp_path):
    start = calibration.start
    events = tuple(replace(start, task="a/b") if event is start else event for event in calibration.events)
    files, _ = export_recording(replace(calibration, events=events), [], tmp_path, None, Entry("ada"))
    assert tmp_path / "sub-ada/eeg/sub-ada_task-p300_run-1_eeg.bdf" in files


def test_an_exported_text_holds_only_what_was_accepted(calibration, tmp_path):
    decisions = [*TYPED, Decision(10, 1, "X", 12, 0.4, accepted=False), Decision(11, 2, "B", 12, 0.99)]
    export_recording(calibration, decisions, tmp_path / "a.csv", None, None)
    assert [row["text"].upper() for row in rows(tmp_path / "a.csv")] == ["A", "A", "AB"]


def test_the_mouses_choices_are_no_text(calibration, tmp_path):
    start = calibration.start
    events = tuple(
        replace(start, paradigm="mouse", design=None) if e is start else e for e in calibration.events
    )
    export_recording(
        replace(calibration, events=events), [Decision(9, 0, "N", 8, 0.99)], tmp_path / "a.csv", None, None
    )
    assert [(row["item"], row["text"]) for row in rows(tmp_path / "a.csv")] == [("N", "")]
