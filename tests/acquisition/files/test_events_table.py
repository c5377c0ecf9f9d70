import csv
from dataclasses import replace

import pytest
from edfio import EdfAnnotation

from acquisition.errors import UserError
from acquisition.events import Cue, End, Flash, Notice, Start, Stop, Trial
from acquisition.files.read import find_recordings, read_recording
from tests.acquisition.files.samples import eeg, record, write_edf

SPELLER = """onset\tduration\ttrial_type\tselection\titems\ttarget
2.0\t0.1\ttarget\t0\tNA "\tNA
2.25\t0.1\tnontarget\t0\t, ?\tNA
2.5\t0.1\ttarget\t0\tNA ,\tNA
2.75\t0.1\tnontarget\t0\t" ?\tNA
3.0\tn/a\tn/a\t1\t" ?\t"
3.25\tn/a\tn/a\t1\tNA ,\t"
8.0\tn/a\tn/a\t5\t, ?\tn/a
"""
GRID = ("NA", '"', ",", "?")


@pytest.fixture
def read(tmp_path):
    """Reads a table beside 20 s of EEG at 100 Hz."""
    write_edf(tmp_path / "run.edf")

    def read(text):
        (tmp_path / "run_events.tsv").write_bytes(text.encode())
        return read_recording(tmp_path / "run.edf")

    return read


def onsets(*times):
    return "onset\n" + "".join(f"{time}\n" for time in times)


def test_a_speller_s_table_becomes_trials(read):
    recording = read(SPELLER)
    assert not recording.warnings
    assert recording.events == (
        Trial(1.0, 0, GRID, 4, 2),
        Cue(1.0, 0, "NA"),
        Flash(2.0, ("NA", '"'), 0, True, 0.1),
        Flash(2.25, (",", "?"), 0, False, 0.1),
        Flash(2.5, ("NA", ","), 0, True, 0.1),
        Flash(2.75, ('"', "?"), 0, False, 0.1),
        End(2.75, 0),
        Trial(2.875, 1, GRID, 4, 2),
        Cue(2.875, 1, '"'),
        Flash(3.0, ('"', "?"), 1, True),
        Flash(3.25, ("NA", ","), 1, False),
        End(3.25, 1),
        Trial(7.0, 5, GRID, 4, 2),
        Flash(8.0, (",", "?"), 5),
        End(8.0, 5),
    )


def test_rows_that_a_spreadsheet_sorted_come_back_in_time_order(read):
    header, *rows = SPELLER.splitlines(keepends=True)
    assert read(header + "".join(reversed(rows))).events == read(SPELLER).events


def test_without_selections_there_are_plain_flashes(read):
    recording = read("onset\ttrial_type\n1\tTarget\nn/a\tresponse\n2\tnon-target\n3\tn/a\n")
    assert recording.events == (Flash(1, target=True), Flash(2, target=False), Flash(3))
    assert "line 3: rows of trial_type 'response' (1)" in recording.warnings[0]


def test_a_table_replaces_the_file_s_flashes_and_counts_from_its_first_sample(tmp_path):
    chunk = eeg(200)
    (tmp_path / "other.csv").write_text(onsets(0.25, 3))
    recording = read_recording(record(tmp_path / "run.xdf", chunk), tmp_path / "other.csv")
    assert [type(event) for event in recording.events] == [Start, Flash, Notice, Flash, Stop]
    assert recording.flashes == [Flash(chunk.times[0] + 0.25), Flash(chunk.times[0] + 3)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (onsets(2000, 9000, 19000), "line 2: .*look like milliseconds:"),
        (onsets(200, 210, 220), "line 2: .*look like samples at 100 Hz"),
        (onsets(18, 19, 20.5, 21), r"line 4: .*lasts 20 s \(2 of 4 .*belongs to run.edf"),
        (onsets(1, -0.5), "line 3: .*before the EEG starts"),
        (onsets(0.01, 0.013, 0.016, 0.019, 0.022), "0.003 s apart"),
        (SPELLER.replace("\t5\t", "\t0\t"), "line 8: selection 0 resumes"),
        (SPELLER.replace("\t5\t", "\t1.5\t"), "line 8: selection is 1.5"),
        (SPELLER.replace("\t1\t", "\t0\t"), "line 6: the target changes"),
        ("onset\tselection\titems\n1\t0\tA,B\n2\t0\tC,D\n", "line 2: the items need spaces"),
    ],
)
def test_a_table_that_would_be_misread_is_refused(read, text, message):
    with pytest.raises(UserError, match=rf"run_events\.tsv.*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("old", "new", "flashes", "warning"),
    [
        ("2.25", "n/a", 6, "line 3: the row has no onset"),
        ("2.25", "-2.25", 6, "line 3: onset -2.25 is before"),
        ("8.0", "80", 6, "line 8: onset 80 is beyond"),
        ("2.25\t0.1", "2.25\t100", 7, "line 3: the duration"),
        ("nontarget", "nontraget", 5, "line 3: rows of trial_type 'nontraget' (2)"),
    ],
)
def test_a_bad_row_costs_only_itself(read, old, new, flashes, warning):
    recording = read(SPELLER.replace(old, new))
    assert len(recording.flashes) == flashes
    assert warning in recording.warnings[0]


PUBLISHED = """onset\tduration\ttrial_type\tblock\t{}
-1\t600\tinstructions\t1\tn/a
1\tn/a\tstimulus\t1\t1
2\tn/a\tstimulus\t1\t2.0
2\t0\tresponse\t1\t201
3\tn/a\tstimulus\t2\t1
"""


@pytest.mark.parametrize("column", ["value", "stim_code"])
@pytest.mark.parametrize("nontarget", ["1", "stimulus"])
def test_the_marker_options_reach_any_column(read, tmp_path, column, nontarget):
    assert {"stimulus", "response"} < read(PUBLISHED.format(column)).marker_counts.keys()
    prefix = "stim_code/" * (column != "value")
    names = [prefix + "2.0"], [prefix * (nontarget == "1") + nontarget]
    recording = read_recording(tmp_path / "run.edf", None, None, *names)
    assert recording.flashes == [Flash(1, target=False), Flash(2, target=True), Flash(3, target=False)]
    assert not recording.warnings


def test_the_words_are_found_in_another_column_and_other_codes_left_out(read):
    recording = read(
        "onset\ttrial_type\tvalue\n1\tstimulus\tTarget\n2\tstimulus\tNonTarget\n3\tpress\tleft\n"
    )
    assert recording.flashes == [Flash(1, target=True), Flash(2, target=False)]
    assert len(read("onset\ttrial_type\tvalue\n1\ttarget\t2\n2\tn/a\t2\n3\tn/a\t9\n").flashes) == 2


@pytest.mark.parametrize("table", ["onset\n", "onset\ttrial_type\n1\trest\n"])
def test_a_table_without_flashes_leaves_the_file_s_own_markers_in_reach(tmp_path, table):
    write_edf(tmp_path / "run.edf", annotations=[EdfAnnotation(at, None, str(at)) for at in (1, 2)])
    (tmp_path / "run_events.tsv").write_text(table)
    assert len(read_recording(tmp_path / "run.edf", targets=["2"], nontargets=["1"]).flashes) == 2


def test_a_table_is_inherited_from_the_top_of_a_dataset(tmp_path):
    (folder := tmp_path / "sub-1" / "eeg").mkdir(parents=True)
    write_edf(path := folder / "sub-1_task-p3_run-2_eeg.edf")
    (tmp_path / "task-p3_events.tsv").write_text(onsets(7))
    (folder / "sub-1_task-p3_run-1_events.tsv").write_text(onsets(8))
    assert read_recording(path).flashes == [Flash(7)]


def test_milliseconds_are_noticed_even_if_they_fit_a_long_recording(tmp_path):
    write_edf(tmp_path / "run.edf", seconds=1000, rate=10)
    (tmp_path / "run_events.tsv").write_text(onsets(100, 275, 450, 625, 800))
    with pytest.raises(UserError, match=r"175 s apart.*milliseconds"):
        read_recording(tmp_path / "run.edf")


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("2.25", "2.0", "line 3: the onset repeats"),
        ("\tn/a\n", "\tZ\n", "line 8: the target is none of the items"),
        ("2.5\t0.1\ttarget", "2.5\t0.1\tnontarget", "line 4: trial_type, which is used, disagrees"),
    ],
)
def test_a_table_at_odds_with_itself_is_read_with_a_warning(read, old, new, warning):
    recording = read(SPELLER.replace(old, new))
    assert len(recording.flashes) == 7
    assert warning in recording.warnings[0]


def test_every_row_of_the_real_tables_is_a_flash_and_blanking_labels_changes_nothing_else(shared, tmp_path):
    paths = find_recordings([shared / "recordings"])
    assert len(paths) >= 20
    for path in paths:
        with path.with_name(f"{path.stem}_events.tsv").open() as file:
            rows = list(csv.DictReader(file, delimiter="\t"))
        recording = read_recording(path)
        assert not recording.warnings
        assert [(flash.time, flash.target, " ".join(flash.items)) for flash in recording.flashes] == [
            (float(row["onset"]), row["trial_type"] == "target", row.get("items", "")) for row in rows
        ]
        with (tmp_path / "blank.tsv").open("w", newline="") as file:
            table = csv.DictWriter(file, list(rows[0]), delimiter="\t")
            table.writeheader()
            table.writerows(
                row | {key: "n/a" for key in ("trial_type", "target") if key in row} for row in rows
            )
        assert list(read_recording(path, tmp_path / "blank.tsv").events) == [
            replace(event, target=None) if isinstance(event, Flash) else event
            for event in recording.events
            if not isinstance(event, Cue)
        ]


def test_a_real_speller_s_grid_and_text(shared):
    recording = read_recording(shared / "recordings" / "wadsworth" / "a" / "010R01.bdf")
    assert recording.events[0] == Trial(1.6, 0, tuple("ABCDEFGHIJKLMNOPQRSTUVWXYZ123456789_"), 12, 6)
    assert "".join(recording.cues.values()) == "CAT"
