"""The BIDS events table that says what flashed when."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np

from acquisition.errors import UserError
from acquisition.events import Cue, End, Event, Flash, Notice, Start, Stop, Trial
from acquisition.files.flashed_grid import find_grid, find_layout
from acquisition.files.marked_bad import Span, without_bad_spans
from acquisition.files.markers import with_markers, with_usual_markers
from acquisition.files.table_markers import (
    STAMP_COLUMNS,
    chosen_rows,
    marker_columns,
    offers_a_choice,
    table_markers,
    usual_rows,
)
from acquisition.files.text.table import TextTable, is_unknown, parse_numbers, read_table
from acquisition.recording import FileClock, Recording

TRIAL_LEAD_SECONDS = 1.0
# The usual time from flash to flash, from one frame of a 60 Hz display to far beyond the slowest oddball.
PLAUSIBLE_INTERVALS = (0.015, 15.0)

_COLUMNS = ("duration", "trial_type", "selection", "items", "target", "value", "sample")


@dataclass(frozen=True)
class _Row:
    """A flash, timed from the first sample, with its index in the table and the item that was wanted."""

    index: int
    flash: Flash
    wanted: str | None


def find_events_table(recording: Path) -> Path | None:
    names = (recording.stem.removesuffix("_eeg"), recording.stem)
    tables = (recording.with_name(f"{name}_events.tsv") for name in names)
    # A link that leads nowhere is reported, rather than taken for a recording without flashes.
    found = next((table for table in tables if table.exists() or table.is_symlink()), None)
    return found or _inherited_table(recording)


def _inherited_table(recording: Path) -> Path | None:
    """BIDS lets one table serve all runs whose names hold the parts of its own, in its folder and below."""
    parts = set(recording.stem.split("_"))
    if "eeg" not in parts or not recording.stem.startswith("sub-"):
        return None
    for folder in recording.absolute().parents:
        tables = [
            t for t in sorted(folder.glob("*task-*_events.tsv")) if set(t.stem.split("_")[:-1]) <= parts
        ]
        if tables:
            return max(tables, key=lambda table: len(table.name))
        if not folder.name.startswith(("eeg", "ses-", "sub-")):
            break
    return None


def with_events_table(
    recording: Recording, path: Path, targets: Sequence[str] = (), nontargets: Sequence[str] = ()
) -> Recording:
    """The recording with the table's flashes and selections in place of its own.

    The markers `targets` and `nontargets` are looked for in the table, and then in the recording.
    """
    table = read_table(path, "onset", _COLUMNS, STAMP_COLUMNS)
    if not recording.times.size:
        raise UserError(f"{recording.path} holds no EEG for the events of {path}. Use another recording.")
    onsets = _onsets(table, recording)
    recording = without_bad_spans(recording, _bad_spans(table, onsets, float(recording.times[0])))
    columns = marker_columns(table)
    warnings = table.warnings
    times = [None if onset is None else float(recording.times[0]) + onset for onset in onsets]
    own = recording
    named = bool(targets or nontargets)
    if offers_a_choice(columns):
        listed = table_markers(columns, times)
        texts = {marker.text for marker in listed}
        recording = replace(recording, markers=(*listed, *(m for m in own.markers if m.text not in texts)))
    labels = chosen_rows(recording, columns, times, (targets, nontargets), warnings) if named else None
    if labels is None:
        doubts: list[str] = []
        labels = usual_rows(table, columns, doubts)
        if named and (not labels or (offers_a_choice(columns) and not any(labels.values()))):
            return with_markers(recording, targets, nontargets)
        warnings += doubts
        if named:
            warnings.append(f"{path} gives the flashes, so the markers that you named are not used.")
    rows = _within(
        table, sorted(_flash_rows(table, onsets, labels), key=lambda row: row.flash.time), recording
    )
    if not rows:
        warnings.append(f"{path} has no events that are flashes.")
        own = own if own.events else with_usual_markers(own)
        return replace(own, markers=recording.markers, warnings=(*own.warnings, *warnings))
    if any(row.flash.target is not None for row in rows) or not offers_a_choice(columns):
        _check_intervals(table, rows, recording)
    warnings = [*recording.warnings, *warnings, *_doubts(table, rows)]
    origin = float(recording.times[0])
    events = [replace(event, time=origin + event.time) for event in _events(table, rows)]
    # The file's decisions go with the selections that they were about.
    events += [event for event in recording.events if isinstance(event, Start | Notice | Stop)]
    events.sort(key=lambda event: (not isinstance(event, Start), isinstance(event, Stop), event.time))
    return replace(recording, events=tuple(events), warnings=tuple(warnings))


def _onsets(table: TextTable, recording: Recording) -> list[float | None]:
    """Each row's seconds from the first sample."""
    if "onset" not in table.columns:
        return _stamped_onsets(table, recording)
    rate = recording.info.rate
    onsets = table.numbers("onset")
    if all(onset is None for onset in onsets):
        return [None if sample is None else sample / rate for sample in table.numbers("sample")]
    return onsets


def _stamped_onsets(table: TextTable, recording: Recording) -> list[float | None]:
    """Stamps are on the file's own clock, unless more of them fit the EEG as seconds from its start."""
    stamps = table.numbers(next(name for name in STAMP_COLUMNS if name in table.columns))
    clock = recording.file_clock or FileClock(float(recording.times[0]))
    onsets = [None if stamp is None else (stamp - clock.first) / clock.per_second for stamp in stamps]
    length = _length(recording)

    def inside(times: list[float | None]) -> int:
        return sum(time is not None and 0 <= time <= length for time in times)

    return max(onsets, stamps, key=inside)


def _bad_spans(table: TextTable, onsets: list[float | None], origin: float) -> list[Span]:
    """A bare "bad" may be a kind of trial, so only the likes of BAD_blink count."""
    durations, _ = parse_numbers(table.cells("duration"), set())
    return [
        Span(origin + onset, seconds, kind)
        for onset, seconds, kind in zip(onsets, durations, table.cells("trial_type"), strict=True)
        if onset is not None and seconds and re.match(r"(?i)bad[_ ]", kind)
    ]


def _flash_rows(table: TextTable, onsets: list[float | None], labels: dict[int, bool | None]) -> list[_Row]:
    # `NA` or `-` may be a cell of the speller, so only BIDS's own word means unknown here.
    groups, targets = (
        ["" if cell.casefold() == "n/a" else cell for cell in table.cells(column)]
        for column in ("items", "target")
    )
    filled = [index for index, group in enumerate(groups) if group]
    if filled and all(re.fullmatch(r"[^\s,;|]+[,;|]\S+", groups[index]) for index in filled):
        raise table.error(filled[0], "the items need spaces between them, as in 'A B C'.")
    lit = {item for group in groups for item in group.split()}
    # Without items, a column of that name is some other program's.
    selections = table.numbers("selection") if lit else [None] * len(onsets)
    durations, _ = parse_numbers(table.cells("duration"), set())
    rows = []
    faults = dict[str, list[int]]()
    for index, target in labels.items():
        onset = onsets[index]
        duration = durations[index]
        selection = selections[index]
        if onset is None:
            faults.setdefault("the row has no onset, and is left out", []).append(index)
            continue
        if duration is not None and not 0 <= duration <= PLAUSIBLE_INTERVALS[1]:
            faults.setdefault("the duration is not that of a flash in seconds, and is ignored", []).append(
                index
            )
            duration = None
        if selection is not None and not (selection.is_integer() and abs(selection) < 2**31):
            raise table.error(index, f"selection is {selection:g}. Number the selections 0, 1, 2 and so on.")
        items = tuple(dict.fromkeys(groups[index].split()))
        wanted = targets[index] if targets[index] in lit or not is_unknown(targets[index]) else None
        number = None if selection is None else int(selection)
        rows.append(_Row(index, Flash(onset, items, number, target, duration or None), wanted))
    table.warnings.extend(
        table.about(found[0], f"{fault} ({len(found)} of {len(labels)} rows).")
        for fault, found in faults.items()
    )
    return rows


def _within(table: TextTable, rows: list[_Row], recording: Recording) -> list[_Row]:
    """The rows that lie within the EEG. Refuses onsets that can't be seconds from its first sample."""
    length = _length(recording)
    outside = [row for row in rows if not 0 <= row.flash.time <= length]
    if not outside:
        return rows
    first = outside[0]
    where = (
        "before the EEG starts"
        if first.flash.time < 0
        else f"beyond the end of the EEG, which lasts {length:g} s"
    )
    message = f"onset {first.flash.time:g} is {where} ({len(outside)} of {len(rows)} flashes lie outside it)."
    if 2 * len(outside) >= len(rows):
        advice = _unit_advice(rows, recording) or (
            f"Check that the table belongs to {recording.path.name} and counts seconds from its first sample, "
            "not on another clock; if the EEG stopped early, delete these lines."
        )
        raise table.error(first.index, f"{message} {advice}")
    table.warnings.append(table.about(first.index, f"{message} They are left out."))
    return [row for row in rows if 0 <= row.flash.time <= length]


def _check_intervals(table: TextTable, rows: list[_Row], recording: Recording) -> None:
    shortest, longest = PLAUSIBLE_INTERVALS
    if len(rows) >= 5 and not shortest <= (interval := _interval(rows)) <= longest:
        raise table.error(
            rows[1].index,
            f"the flashes are {interval:g} s apart, which no P300 task does. "
            + (_unit_advice(rows, recording) or "Give the onsets in seconds, with all their decimals."),
        )


def _length(recording: Recording) -> float:
    return float(recording.times[-1] - recording.times[0]) + 1 / recording.info.rate


def _interval(rows: list[_Row]) -> float:
    """The usual time between flashes, of which each may have two rows."""
    steps = np.diff([row.flash.time for row in rows])
    if np.sum(steps > 0) > 0.4 * steps.size:
        steps = steps[steps > 0]
    return float(np.median(steps)) if steps.size else 0.0


def _unit_advice(rows: list[_Row], recording: Recording) -> str:
    rate = recording.info.rate
    units = " or ".join(
        unit
        for unit, per_second in (("milliseconds", 1000), (f"samples at {rate:g} Hz", rate))
        if rows[-1].flash.time / per_second <= _length(recording)
        and _interval(rows) / per_second >= PLAUSIBLE_INTERVALS[0]
    )
    return f"The onsets look like {units}: give them in seconds." if units else ""


def _doubts(table: TextTable, rows: list[_Row]) -> list[str]:
    """Where the table disagrees with itself, though it can be read."""
    lit = {item for row in rows for item in row.flash.items}
    cued = [row for row in rows if row.wanted is not None and row.flash.items]
    doubts = {
        "the onset repeats that of another flash": [
            row for before, row in pairwise(rows) if row.flash.time == before.flash.time
        ],
        "the target is none of the items that flash": [row for row in cued if row.wanted not in lit],
        "trial_type, which is used, disagrees with items and target": [
            row for row in cued if row.flash.target not in (None, row.wanted in row.flash.items)
        ],
    }
    return [
        table.about(found[0].index, f"{doubt} ({len(found)} of {len(rows)} flashes). Check the table.")
        for doubt, found in doubts.items()
        if found
    ]


def _events(table: TextTable, rows: list[_Row]) -> list[Event]:
    """Each selection's events, then the flashes that are in none; a stable sort by time interleaves them."""
    spelled = {row.flash.selection for row in rows if row.flash.items} - {None}
    selected = [row for row in rows if row.flash.selection in spelled]
    # A selection that was cut short may not have flashed the whole of the grid that the others show.
    grid = find_grid([row.flash.items for row in selected if row.flash.items])
    events: list[Event] = []
    ended = 0.0
    done = set()
    for selection, group in groupby(selected, lambda row: row.flash.selection or 0):
        own = list(group)
        if selection in done:
            raise table.error(
                own[0].index, f"selection {selection} resumes after another. Give each its own number."
            )
        done.add(selection)
        layout = grid or find_layout([row.flash.items for row in own if row.flash.items])
        opened = max(own[0].flash.time - TRIAL_LEAD_SECONDS, (ended + own[0].flash.time) / 2)
        ended = own[-1].flash.time
        events.append(Trial(opened, selection, layout.items, layout.cycle, layout.columns))
        if wanted := _wanted(table, own):
            events.append(Cue(opened, selection, wanted))
        events += [_labelled(row.flash, wanted) for row in own]
        events.append(End(ended, selection))
    plain = (row for row in rows if row.flash.selection not in spelled)
    return events + [_labelled(replace(row.flash, selection=None), row.wanted) for row in plain]


def _wanted(table: TextTable, selection: list[_Row]) -> str | None:
    cued = [row for row in selection if row.wanted is not None]
    for row in cued:
        if row.wanted != cued[0].wanted:
            raise table.error(
                row.index,
                f"the target changes from {cued[0].wanted!r} to {row.wanted!r} within one selection. "
                "Correct the target or the selection.",
            )
    return cued[0].wanted if cued else None


def _labelled(flash: Flash, wanted: str | None) -> Flash:
    if flash.target is None and wanted is not None and flash.items:
        return replace(flash, target=wanted in flash.items)
    return flash
