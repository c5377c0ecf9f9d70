import numpy as np
import pytest

from acquisition.errors import UserError
from acquisition.files.read import find_recordings, read_recording
from tests.acquisition.files.foreign import EEG, NAMES, board_text, csv_text

CLEAN = csv_text()
ROWS = [line.split(",") for line in CLEAN.splitlines()]


def joined(rows, delimiter=","):
    return "".join(delimiter.join(row) + "\n" for row in rows)


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "séance 1.csv").write_bytes(text.encode(encoding))
        return read_recording(tmp_path / "séance 1.csv", **options)

    return read


SAME = {
    "clean": CLEAN,
    "line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": joined([f'"{cell.replace(".", ",")}"' for cell in row] for row in ROWS),
    "spaces": joined(ROWS, "  ").replace(" (uV)", "_uV"),
    "title": "Session 3,,,,\nSubject,12,,,\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,\n\n"),
    "padding": joined(([*row, "", ""] for row in ROWS), " , "),
    "reordered": joined([row[4], *row[1:4], row[0]] for row in ROWS),
    "row numbers": joined([str(at - 1) * bool(at), *row] for at, row in enumerate(ROWS)),
    "a line of units": csv_text("TIME,Fz,Cz,Pz,Trigger\nms,mV,mV,mV,", 1000, scale=1e-3),
    "named units": csv_text("time_ms,Fz [V],Cz [V],Pz [V],event", 1000, scale=1e-6),
    "unix time": csv_text(start=1.7e9),
    "dates": joined([ROWS[0], *([f"2024-05-31 13:45:0{row[0]}", *row[1:]] for row in ROWS[1:])]),
}


def assert_clean(recording):
    assert (recording.info.channels, recording.info.rate) == (NAMES, 250)
    np.testing.assert_allclose(recording.data, EEG, atol=1e-3)
    np.testing.assert_allclose(recording.times, np.arange(500) / 250, atol=1e-6)
    assert [(round(marker.time, 6), marker.text) for marker in recording.markers] == [(0.4, "1"), (0.8, "2")]


@pytest.mark.parametrize("form", SAME)
def test_each_way_of_saving_gives_the_same(read, form):
    assert_clean(recording := read(SAME[form], "utf-16" if form == "title" else "utf-8-sig"))
    assert not recording.warnings


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (csv_text(per_second=1000), "read as milliseconds"),
        (csv_text(per_second=1000, start=1.7e12), "read as milliseconds"),
        (csv_text("time,Fz,Cz,Pz,marker", scale=1e-6), "read as volts"),
        (CLEAN.replace("time", "Zeit"), "Zeit only rises"),
        (CLEAN.replace("marker", "answer"), "answer holds codes"),
        (joined([str(at), *row] if at else ["n", *row] for at, row in enumerate(ROWS)), "n only rises"),
        (CLEAN + "2.000,1.", "line 502: the last line is cut short"),
    ],
    ids=range(7),
)
def test_a_guess_is_right_and_announced(read, text, warning):
    assert_clean(recording := read(text))
    assert warning in recording.warnings[0]


@pytest.mark.parametrize(
    "text", [joined(row[1:] for row in ROWS), csv_text(per_second=250)], ids=["none", "count"]
)
def test_without_times_the_rate_is_asked_for(read, text):
    with pytest.raises(UserError, match="--rate"):
        read(text)
    assert_clean(read(text, rate=250))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CLEAN, {"rate": 500}, "does not fit --rate 500"),
        (CLEAN, {"rate": float("nan")}, "--rate can't be"),
        (board_text(range(50), openbci=True), {"rate": 500}, "states 250 Hz"),
        (csv_text("time (s),Fz,Cz,Pz,marker", 1000), {}, "no usual rate"),
        (CLEAN.replace("\n1.", "\nx"), {}, "no usable time"),
        (CLEAN.replace(",", ";").replace("\n1.", "\n1,"), {}, "other decimal mark"),
        (CLEAN.replace(",-", ",minus "), {}, "Many cells are like it"),
        (CLEAN.replace(".", ","), {}, "line 1: the header has 5 cells"),
        (("1," * 5000 + "1\n") * 3, {"rate": 250}, "limit is 4096"),
        ("1," * 100_000, {}, "longer than the limit"),
        ("Dear all,\nthe data follow.\n", {}, "no rows of numbers"),
        ("onset,duration\n1,0.1\n2,0.1\n", {}, "events table"),
        (board_text(range(50), openbci=True).replace("= 8", "= 99999999"), {}, "claims 99999999 channels"),
    ],
    ids=range(13),
)
def test_what_can_not_be_trusted_is_refused(read, text, options, message):
    with pytest.raises(UserError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("old", "new", "missing", "warning"),
    [
        ("\n0.200,", "\n0.200,x", 1, "line 52: Fz (uV) is 'x"),
        ("\n0.200,", "\n0.200,\0\0", 1, "line 52: some characters are damaged"),
        ("\n0.000,", "\nx,", 0, "line 2: time is 'x'"),
        ("\n0.200,", "\n,", 0, "no usable time"),
        ("\n0.200,", "\n#DIV/0!,", 0, "line 52: time"),
        ("\n0.200,", "\n9000.200,", 0, "no usable time"),
        ("\n0.200,", "\n", 3, "line 52: this line has 4 cells"),
        ("\n0.200,", "\nConnection restored\n0.200,", 0, "line 52: lines that hold no sample"),
        ("\n0.200,", f"\n{','.join(ROWS[0])}\n0.200,", 0, "line 52: lines that hold no sample"),
        ("\n0.200,", f"\n{','.join(ROWS[50])}\n0.200,", 0, "1 samples repeat"),
    ],
    ids=range(10),
)
def test_one_blemish_costs_only_its_values(read, old, new, missing, warning):
    recording = read(CLEAN.replace(old, new))
    data = recording.data
    assert (
        np.isclose(data, EEG[:, np.rint(recording.times * 250).astype(int)], atol=1e-3).sum()
        == 1500 - missing
    )
    assert [round(marker.time, 6) for marker in recording.markers] == [0.4, 0.8]
    assert warning in recording.warnings[0]


def test_rows_that_are_short_or_hold_only_a_marker(read):
    rows = [[*ROWS[0][:4], "Alpha_Fz", "HSI_Fz", "Elements"], *([*row[:4], row[1], "1"] for row in ROWS[1:])]
    rows.insert(102, ["0.401", *[""] * 5, "blink"])
    recording = read(joined(rows))
    np.testing.assert_allclose(recording.data, EEG, atol=1e-3)
    assert [(round(marker.time, 6), marker.text) for marker in recording.markers] == [(0.4, "blink")]


def test_joined_codes_and_a_comment_with_a_comma_are_markers(read):
    rows = [[*row, ""] for row in ROWS]
    rows[0][-1], rows[101][-2], rows[301][-1] = "Comments", "7:8", "oh, a cough"
    assert read(joined(rows)).marker_counts == {"7": 1, "8": 1, "2": 1, "oh, a cough": 1}


@pytest.mark.parametrize("channels", [4, 8, 16])
@pytest.mark.parametrize("ending", ["", ", 12:00:00.000", ", 12:00:00.000, 1700000000000"])
def test_the_openbci_gui_before_version_4(read, channels, ending):
    kept = np.r_[:300, 310:500]
    rows = [
        f"{at % 256}, {f'{EEG[0, at]}, ' * channels}0.000, {9 * (at == 400)}, 0.000{ending}\n" for at in kept
    ]
    recording = read("%OpenBCI Raw EEG Data\n%\n%Sample Rate = 250.0 Hz\n" + "".join(rows))
    np.testing.assert_allclose(recording.data, [EEG[0, kept]] * channels, atol=1e-3)
    np.testing.assert_allclose(recording.times, kept / 250)
    assert [(marker.time, marker.text) for marker in recording.markers] == [(1.6, f"Aux {channels + 3}/9")]


def test_missing_rows_become_a_gap_and_a_missing_value_nan(read):
    rows = [row.copy() for row in ROWS[:301] + ROWS[341:]]
    rows[5][2] = ""
    recording = read(joined(rows))
    np.testing.assert_allclose(recording.times, np.r_[:300, 340:500] / 250, atol=1e-6)
    assert recording.info.rate == 250 and np.argwhere(np.isnan(recording.data)).tolist() == [[1, 4]]


@pytest.mark.parametrize("openbci", [False, True])
@pytest.mark.parametrize("lost", [1, 34, 256, 300])
def test_a_board_s_lost_samples_become_a_gap(read, openbci, lost):
    kept = np.r_[:600, 600 + lost : 2600 + lost]
    recording = read(board_text(kept, openbci))
    np.testing.assert_allclose(recording.times, kept / 250)
    assert f"{lost} samples were lost" in recording.warnings[-1]
    assert [(marker.time, marker.text) for marker in recording.markers] == [(0.4, "1")]


@pytest.mark.parametrize("change", [("\n", "\t\n"), ("1700000000.", "1,700,000,000."), ("\t", ";")])
def test_a_brainflow_dump_is_known_after_a_spreadsheet_saved_it(read, change):
    clean = read(board_text(range(200)))
    saved = read(board_text(range(200)).replace(*change))
    assert saved.info == clean.info and np.array_equal(saved.data, clean.data)


def test_a_header_may_number_its_channels(read):
    assert read(csv_text("time,1,2,3,marker")).info.channels == ("1", "2", "3")


def test_in_a_folder_only_text_files_of_samples_count(tmp_path):
    files = {"a.csv": CLEAN, "a_events.tsv": "1\t2\n" * 20, "b.txt": board_text(range(9), True)}
    for name, text in (
        files | {"notes.txt": "Hello\n" * 20, "c.dat": "x", "picks.csv": "1,A\n" * 20}
    ).items():
        (tmp_path / name).write_text(text)
    assert [path.name for path in find_recordings([tmp_path])] == ["a.csv", "b.txt"]
