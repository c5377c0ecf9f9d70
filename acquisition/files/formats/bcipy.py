"""BciPy's sessions: the EEG in raw_data.csv, and the symbols that were shown in triggers.txt beside it."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

from pydantic import BaseModel, FiniteFloat, TypeAdapter, ValidationError

from acquisition.errors import UserError
from acquisition.events import Event, Flash
from acquisition.files.eeg_signals import check_rate
from acquisition.files.flashed_grid import FlashedGrid
from acquisition.files.formats.plain_csv import read_plain
from acquisition.files.formats.selections import common_target, selection_events
from acquisition.files.marked_bad import without_bad_channels
from acquisition.files.text.encoding import peek_text, read_text
from acquisition.files.text.sheet import read_sheet
from acquisition.recording import Marker, Recording

TRIGGERS = "triggers.txt"
DEVICES = "devices.json"
_FLASHES = {"target": True, "nontarget": False, "flash": None}
_PROMPTS = ("prompt", "first_pres_target")


@dataclass(frozen=True)
class _Trigger:
    symbol: str
    kind: str
    time: float


class _Device(BaseModel):
    """BciPy adds the `static_offset`, in seconds, to every trigger."""

    name: str = ""
    static_offset: FiniteFloat = 0.0
    excluded_from_analysis: list[str] = []


def is_other_device(path: Path) -> bool:
    """Beside the EEG, each further device has a file that is named for its kind."""
    return bool(re.match(r"(?i)eyetracker|(?!raw|eeg)[a-z]+_data_", path.name)) and is_bcipy(peek_text(path))


def is_bcipy(head: str) -> bool:
    return head.lstrip('"').startswith("daq_type")


def read_bcipy(path: Path, rate: float | None = None) -> Recording:
    sheet = read_sheet(path)
    if stated := re.search(r"^\W*sample_rate\W+(\d+(\.\d+)?)", sheet.title, re.MULTILINE):
        rate = float(stated[1])
        check_rate(path, rate)
    # X1 to X3 are a DSI headset's spare inputs. `timestamp` only counts the rows, so LSL's stamps say more.
    unused = {"X1", "X2", "X3"}
    if "lsl_timestamp" in sheet.header:
        unused.add("timestamp")
    sheet.notes = ["" if "timestamp" in name else "uV" for name in sheet.header]
    sheet.header = ["not used" if name in unused else name for name in sheet.header]
    recording = read_plain(sheet, rate)
    recording, device = _with_device(recording, sheet.title)
    file = path.with_name(TRIGGERS)
    if not file.exists():
        return recording.warned(
            f"{path} has no {TRIGGERS} beside it, which is where BciPy keeps the flashes."
        )

    triggers, warnings = _read_triggers(file)
    if (offset := _offset(triggers)) is None:
        warnings.append(f"{file} gives no clock offset, so its times were counted from the first sample.")
    shift = (offset or 0) + device.static_offset
    shifted = (replace(each, time=each.time + shift) for each in triggers if "offset" not in each.kind)
    timed = sorted(shifted, key=lambda each: each.time)
    inside = [each for each in timed if each.kind not in _FLASHES or 0 <= each.time <= recording.times[-1]]
    if outside := len(timed) - len(inside):
        warnings.append(
            f"{file}: {outside} flashes lie before the start or beyond the end of the EEG, and are left out. "
            "Check that both files are of one session."
        )
    return replace(
        recording,
        events=_inquiries(inside),
        warnings=(*recording.warnings, *warnings),
        markers=(*recording.markers, *(Marker(each.time, each.kind) for each in timed)),
    )


def _with_device(recording: Recording, title: str) -> tuple[Recording, _Device]:
    """Without the channels that the session's list of devices leaves out, and with what that says of this one."""
    file = recording.path.with_name(DEVICES)
    if not file.exists():
        return recording, _Device()
    try:
        devices = TypeAdapter(list[_Device]).validate_json(read_text(file)[0])
    except (ValidationError, UserError):
        devices = []
    name = title.partition("\n")[0].replace('"', "").removeprefix("daq_type").strip(",;\t ")
    if not (device := next((each for each in devices if each.name == name), None)):
        return recording.warned(
            f"{file} doesn't describe {name!r}, so no static offset was applied."
        ), _Device()
    return without_bad_channels(recording, device.excluded_from_analysis), device


def refuse_triggers(path: Path) -> None:
    if path.name == TRIGGERS and path.with_name("raw_data.csv").exists():
        raise UserError(f"{path} holds BciPy's flashes. Name raw_data.csv beside it; they are then found.")


def _read_triggers(file: Path) -> tuple[list[_Trigger], list[str]]:
    """A line is a symbol, its kind and its time. Free spelling before version 2 left out the kind."""
    text, doubts = read_text(file)
    triggers = []
    faulty = []
    for number, line in enumerate(text.split("\n"), 1):
        if not (cells := line.rsplit(maxsplit=2)):
            continue
        if len(cells) == 2:
            cells.insert(1, {"+": "fixation", "calibration_trigger": "calib"}.get(cells[0], "flash"))
        try:
            time = float(cells[2])
        except (ValueError, IndexError):
            time = math.nan
        if math.isfinite(time):
            triggers.append(_Trigger("_".join(cells[0].split()), cells[1], time))
        else:
            faulty.append(number)
    warnings = list(doubts)
    if faulty:
        warnings.append(f"{file}, line {faulty[0]}: no symbol with a time; {len(faulty)} such left out.")
    return triggers, warnings


def _offset(triggers: list[_Trigger]) -> float | None:
    """The seconds to add to a trigger's time, to count it from the first sample."""
    first = {(each.symbol, each.kind): each.time for each in reversed(triggers)}
    if ("starting_offset", "offset") in first:
        return first["starting_offset", "offset"]
    # Before version 2, one trigger was timed on both clocks.
    shown = first.get(("calibration_trigger", "calib"))
    recorded = first.get(("offset", "offset_correction"))
    return None if shown is None or recorded is None else recorded - shown


def _inquiries(triggers: list[_Trigger]) -> tuple[Event, ...]:
    """Each inquiry, the symbols that follow a fixation cross, is a selection among all symbols of the session."""
    inquiries: list[tuple[list[Flash], str | None]] = []
    prompt = None
    is_open = False
    for each in triggers:
        if each.kind in _FLASHES:
            if not is_open:
                inquiries.append(([], prompt))
                prompt = None
                is_open = True
            inquiries[-1][0].append(Flash(each.time, (each.symbol,), target=_FLASHES[each.kind]))
        elif each.kind in _PROMPTS:
            prompt = each.symbol
            is_open = False
        elif each.kind == "fixation":
            is_open = False
    items = tuple(sorted({each.symbol for each in triggers if each.kind in (*_FLASHES, *_PROMPTS)}))
    grid = FlashedGrid(items, max((len(flashes) for flashes, _ in inquiries), default=0))
    return selection_events([(flashes, cue or common_target(flashes)) for flashes, cue in inquiries], grid)
