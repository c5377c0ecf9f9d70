"""The text files of the OpenBCI GUI and of BrainFlow."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from acquisition.channels import name_channels
from acquisition.errors import UserError
from acquisition.files.assembly import assemble, from_zero
from acquisition.files.eeg_signals import Signal, check_rate
from acquisition.files.text.row_times import RATE_MISMATCH, clock_seconds, usual_step
from acquisition.files.text.sheet import Sheet, is_value
from acquisition.files.text.table import keyword
from acquisition.recording import Recording

# In seconds or milliseconds: plain, with thousands marks, or with an exponent.
_UNIX_TIME = re.compile(r"[1-9](\D?\d{3}){3,4}([.,]\d*)?|[1-9][.,]\d+[eE]\+?(0?9|12)")


def is_openbci(text: str) -> bool:
    return bool(re.search(r"(?i)%\s*OpenBCI\s+Raw", text))


def read_openbci(sheet: Sheet, rate: float | None) -> Recording:
    names = [keyword(cell) for cell in sheet.header]
    stamped = [at for at, cell in enumerate(sheet.typical) if at and _UNIX_TIME.fullmatch(cell)][-1:]
    dated = [at for at, cell in enumerate(sheet.typical) if ":" in cell]
    numbers = [at for at, cell in enumerate(sheet.typical) if at not in stamped + dated and is_value(cell)]
    # Before version 4 the header doesn't count the channels, which three or more other inputs may follow.
    fitting = next((count for count in (16, 8, 4) if count < len(numbers)), len(numbers) - 1)
    named = sum(name.startswith("exgchannel") for name in names)
    count = int(_stated(sheet, "Number of channels") or named or fitting)
    if not (rate := _stated(sheet, "Sample Rate") or rate):
        raise UserError(f"{sheet.path} lacks the line '%Sample Rate = ...' of an OpenBCI file. Give --rate.")
    check_rate(sheet.path, rate)
    if not 0 < count < len(names):
        raise UserError(f"{sheet.path} claims {count} channels in {len(names)} columns. Copy it again.")
    if named and named != count:
        sheet.warnings.append(f"{sheet.path} claims {count} channels, but names {named}. Those were read.")
        count = named
    wanted = ["sampleindex", *(f"exgchannel{number}" for number in range(count))]
    places = [names.index(name) for name in wanted] if set(wanted) <= set(names) else list(range(count + 1))
    others = [at for at in numbers if at not in places]
    stamped = [at for at in stamped if at not in places]
    values, words = sheet.read(places + others + stamped, [] if stamped else dated[-1:])
    stamps = None
    if stamped:
        stamps = values[-1]
    elif dated:
        stamps = clock_seconds(sheet, words[dated[-1]])
    if stamps is not None and np.median(np.nan_to_num(stamps)) > 1e11:
        stamps = stamps / 1000
    if values.shape[1] > 1 and not values[: count + 1, 0].any() and (stamps is None or not stamps[0] > 0):
        # Version 5 may write a row of zeros in place of the header.
        values = values[:, 1:]
        stamps = None if stamps is None else stamps[1:]
    signals = [Signal("Counter"), *(Signal(name, unit="uV") for name in name_channels([""] * count))]
    signals += [_input(sheet.header[at], at) for at in others]
    board = re.search(r"(?i)Board\s*=(.*)", sheet.title)
    # Before version 5 the header names no board, and a Ganglion has four channels.
    is_cyton = "cyton" in board[1].casefold() if board else count in (8, 16)
    return _recording(sheet, signals, values, stamps, rate, is_cyton)


def _input(name: str, place: int) -> Signal:
    """Several columns are called Other, and any of them may be wired to a trigger."""
    return Signal(f"Aux {place + 1}" if keyword(name) in ("", "other") or is_value(name) else name, "other")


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
    if not fitting and rate:
        fitting = boards  # some can be set to other rates than their usual one
    if not fitting:
        raise UserError(
            f"{sheet.path} looks like a BrainFlow dump, but no board has {len(values)} columns at "
            f"{measured:.0f} Hz. Give the rate with --rate, or add a first line that names the columns."
        )
    board = fitting[0]
    rate = rate or float(board["sampling_rate"])
    rows = board["eeg_channels"]
    labels = board.get("eeg_names", "").split(",")
    if len(labels) != len(rows):
        labels = [""] * len(rows)
    naming = ", with its default electrode names" if any(labels) else ""
    sheet.warnings.append(
        f"{sheet.path} names no board. It was read as BrainFlow's {board['name']} at {rate:g} Hz{naming}."
    )
    spare = {*board.get("other_channels", ()), *board.get("analog_channels", ())}
    signals = [_input("", at) if at in spare else Signal("", "other") for at in range(len(values))]
    signals[board.get("package_num_channel", 0)] = Signal("Counter")
    signals[-1] = Signal("Marker")
    for row, name in zip(rows, name_channels(labels), strict=True):
        signals[row] = Signal(name, unit="uV")
    return _recording(sheet, signals, values, values[-2], rate, board["name"].startswith("Cyton"))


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
    return float(found[1].replace(",", ".")) if found else 0.0


def _recording(
    sheet: Sheet,
    signals: list[Signal],
    values: np.ndarray,
    stamps: np.ndarray | None,
    rate: float,
    is_cyton: bool,
) -> Recording:
    # A damaged line has no count either, so its neighbours say whether a sample is lost there.
    kept = ~np.isnan(values).all(axis=0)
    unix = None if stamps is None else stamps[kept]
    if unix is not None:
        sound = unix[np.abs(unix) < 1e11]
        stamps = unix - sound[0] if 2 * len(sound) > len(unix) and np.ptp(sound) else None
    recording = assemble(
        sheet.path,
        signals,
        lambda at: values[at, kept],
        rate,
        sheet.warnings,
        stamps=stamps,
        steady=True,
        held=False,
    )
    # OpenBCI wires a Cyton's electrodes to its negative inputs, and the reference to the positive ones.
    info = replace(recording.info, inverted=True if is_cyton else None)
    return from_zero(replace(recording, info=info), unix)
