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
        (CLEAN.replace("\n0.400,", "\n0.400,x"), {}, "line 102: Fz .* not a number"),
        (CLEAN.replace("\n0.000,", "\nx,"), {}, "line 2: time .* not a number"),
        (CLEAN.replace("\n0.400,", "\n,"), {}, "line 102: .* no usable time"),
        (CLEAN.replace("\n0.400,", "\n"), {}, "line 102: this line has 4 cells"),
        (CLEAN.replace("\n0.400,", "\n#DIV/0!,"), {}, "line 102: time .* not a number"),
        ("x" + board_text(range(50)), {}, "line 1: column 1 .* not a number"),
        (CLEAN + CLEAN, {}, "line 502"),
        (CLEAN.replace(",", ";").replace("0.400", "0,400"), {}, "other decimal mark"),
        (CLEAN.replace(".", ","), {}, "line 1: the header has 5 cells"),
        (("1," * 5000 + "1\n") * 3, {"rate": 250}, "limit is 4096"),
        ("1," * 100_000, {}, "longer than the limit"),
        ("Dear all,\nthe data follow.\n", {}, "no rows of numbers"),
        ("onset,duration\n1,0.1\n2,0.1\n", {}, "events table"),
        (board_text(range(50), openbci=True).replace("= 8", "= 99999999"), {}, "claims 99999999 channels"),
    ],
    ids=range(18),
)
def test_what_can_not_be_trusted_is_refused(read, text, options, message):
    with pytest.raises(UserError, match=message):
        read(text, **options)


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
