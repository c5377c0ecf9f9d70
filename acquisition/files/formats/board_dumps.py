"""The text files of the OpenBCI GUI and of BrainFlow."""

import math
import re
from typing import Any

import numpy as np

from acquisition.channels import name_channels
from acquisition.errors import UserError
from acquisition.files.eeg_signals import check_rate, scale_to_microvolts
from acquisition.files.markers import trigger_markers
from acquisition.files.text.row_times import RATE_MISMATCH, from_counter, usual_step
from acquisition.files.text.sheet import Sheet
from acquisition.files.text.table import keyword
from acquisition.recording import Recording
from acquisition.signal import StreamInfo

# In seconds or milliseconds: plain, with thousands marks, or with an exponent.
_UNIX_TIME = re.compile(r"[1-9](\D?\d{3}){3,4}([.,]\d*)?|[1-9][.,]\d+[eE]\+?(0?9|12)")


def is_openbci(text: str) -> bool:
    return bool(re.search(r"(?i)%\s*OpenBCI\s+Raw", text))


def read_openbci(sheet: Sheet) -> Recording:
    rate, count = _stated(sheet, "Sample Rate"), int(_stated(sheet, "Number of channels"))
    check_rate(sheet.path, rate)
    names = [keyword(cell) for cell in sheet.header]
    if not 0 < count < len(names):
        raise UserError(f"{sheet.path} claims {count} channels in {len(names)} columns. Copy it again.")
    wanted = ["sampleindex", *(f"exgchannel{number}" for number in range(count))]
    places = [names.index(name) for name in wanted] if set(wanted) <= set(names) else list(range(count + 1))
    stamped = [
        at for at, cell in enumerate(sheet.typical) if at not in places and _UNIX_TIME.fullmatch(cell)
    ][-1:]
    marked = [at for at, name in enumerate(names) if name in ("marker", "markerchannel")][:1]
    values, _ = sheet.read(places + stamped + marked)
    if values.shape[1] > 1 and not values[:, 0].any():
        # Version 5 may write a row of zeros in place of the header.
        values = values[:, 1:]
        sheet.skip_first_row()
    stamps = values[count + 1] if stamped else None
    if stamps is not None and np.median(stamps) > 1e11:
        stamps = stamps / 1000
    times = from_counter(sheet, values[0], stamps, rate)
    return _recording(sheet, [""] * count, values[1 : count + 1], values[-1] if marked else None, times, rate)


def is_brainflow(sheet: Sheet) -> bool:
    """Every board's dump has no header, and ends in Unix time and a marker."""
    nameless = not any(cell and not cell.isdecimal() for cell in sheet.header)
    return nameless and len(sheet.typical) > 3 and bool(_UNIX_TIME.fullmatch(sheet.typical[-2]))


def read_brainflow(sheet: Sheet, rate: float | None) -> Recording:
    """The board is known by its number of columns and its rate."""
    values, _ = sheet.read(range(len(sheet.header)))
    step = usual_step(np.nan_to_num(values[-2], posinf=0, neginf=0))
    measured = rate or (1 / step if step > 1e-9 else math.nan)
    boards = _boards(len(values))
    fitting = [b for b in boards if math.isclose(b["sampling_rate"], measured, rel_tol=RATE_MISMATCH)]
    # Some boards can be set to other rates than their usual one.
    if not (choice := fitting or (boards if rate else [])):
        raise UserError(
            f"{sheet.path} looks like a BrainFlow dump, but no board has {len(values)} columns at "
            f"{measured:.0f} Hz. Give the rate with --rate, or add a first line that names the columns."
        )
    board = choice[0]
    rate, rows = rate or float(board["sampling_rate"]), board["eeg_channels"]
    labels = board.get("eeg_names", "").split(",")
    if len(labels) != len(rows):
        labels = [""] * len(rows)
    sheet.warnings.append(
        f"{sheet.path} names no board. It was read as BrainFlow's {board['name']} at {rate:g} Hz"
        f"{', with its default electrode names' * any(labels)}."
    )
    times = from_counter(sheet, values[board.get("package_num_channel", 0)], values[-2], rate)
    return _recording(sheet, labels, values[rows], values[-1], times, rate)


def _boards(columns: int) -> list[dict[str, Any]]:
    """BrainFlow's descriptions of the boards with so many columns, the oldest first."""
    from brainflow import BoardIds, BoardShim

    numbers = sorted((board.value for board in BoardIds if board.value >= BoardIds.SYNTHETIC_BOARD), key=abs)
    described = map(BoardShim.get_board_descr, numbers)
    return [
        board
        for board in described
        if board.get("num_rows") == columns
        and board.get("timestamp_channel") == columns - 2
        and board.get("eeg_channels")
    ]


def _stated(sheet: Sheet, name: str) -> float:
    words = r"\s+".join(name.split())
    found = re.search(rf"(?i){words}\s*=\s*(\d{{1,9}}(?:[.,]\d+)?)", sheet.title)
    if not found:
        raise UserError(f"{sheet.path} lacks the line '%{name} = ...' of an OpenBCI file. Put it back.")
    return float(found[1].replace(",", "."))


def _recording(
    sheet: Sheet, labels: list[str], eeg: np.ndarray, marks: np.ndarray | None, times: np.ndarray, rate: float
) -> Recording:
    with np.errstate(over="ignore"):
        data = eeg.astype(np.float32)
    warnings = (*sheet.warnings, *scale_to_microvolts(sheet.path, data, ["uV"] * len(data)))
    markers = () if marks is None else trigger_markers(marks, times, held=False)
    info = StreamInfo(sheet.path.stem, name_channels(labels), rate)
    return Recording(sheet.path, info, data, times, warnings=warnings, markers=markers)
