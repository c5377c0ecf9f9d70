"""The BIDS events table that says what flashed when."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np

from acquisition.errors import UserError
from acquisition.events import Cue, End, Event, Flash, Notice, Start, Stop, Trial
from acquisition.files.flashed_grid import find_grid, find_layout
from acquisition.files.text.table import TextTable, is_unknown, keyword, read_table
from acquisition.recording import Recording

TRIAL_LEAD_SECONDS = 1.0
# The usual time from flash to flash, from one frame of a 60 Hz display to far beyond the slowest oddball.
PLAUSIBLE_INTERVALS = (0.015, 15.0)

_TRIAL_TYPES = {"target": True, "nontarget": False}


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
    return next((table for table in tables if table.exists() or table.is_symlink()), None)


def with_events_table(recording: Recording, path: Path) -> Recording:
    """The recording with the table's flashes and selections in place of its own."""
    table = read_table(path, "onset", ("duration", "trial_type", "selection", "items", "target"))
    if not table.lines:
        raise UserError(f"{path} has a header but no events. Fill in the table, or remove the file.")
    if not recording.times.size:
        raise UserError(f"{recording.path} holds no EEG for the events of {path}. Use another recording.")
    warnings = [*recording.warnings, *table.warnings]
    rows = sorted(_flash_rows(table, warnings), key=lambda row: row.flash.time)
    _check_onsets(table, rows, recording)
    warnings += _doubts(table, rows)
    origin = float(recording.times[0])
    events = [replace(event, time=origin + event.time) for event in _events(table, rows)]
    # The file's decisions go with the selections that they were about.
    events += [event for event in recording.events if isinstance(event, Start | Notice | Stop)]
    events.sort(key=lambda event: (not isinstance(event, Start), isinstance(event, Stop), event.time))
    return replace(recording, events=tuple(events), warnings=tuple(warnings))


def _flash_rows(table: TextTable, warnings: list[str]) -> list[_Row]:
    onsets, durations, selections = map(table.numbers, ("onset", "duration", "selection"))
    # `NA` or `-` may be a cell of the speller, so only BIDS's own word means unknown here.
    groups, targets = (
        ["" if cell.casefold() == "n/a" else cell for cell in table.cells(column)]
        for column in ("items", "target")
    )
    filled = [index for index, group in enumerate(groups) if group]
    if filled and all(re.fullmatch(r"[^\s,;|]+[,;|]\S+", groups[index]) for index in filled):
        raise table.error(filled[0], "the items need spaces between them, as in 'A B C'.")
    lit = {item for group in groups for item in group.split()}
    rows, skipped = [], Counter[str]()
    for index, kind in enumerate(table.cells("trial_type")):
        target = _TRIAL_TYPES.get(keyword(kind))
        if target is None and not is_unknown(kind):
            if not skipped[kind] and get_close_matches(keyword(kind), _TRIAL_TYPES, cutoff=0.8):
                raise table.error(index, f"trial_type is {kind!r}. Write target, nontarget or n/a.")
            skipped[kind] += 1
            continue
        onset, duration, selection = onsets[index], durations[index], selections[index]
        if onset is None:
            raise table.error(index, "the flash has no onset. Give it in seconds, or delete the line.")
        if duration is not None and not 0 <= duration <= PLAUSIBLE_INTERVALS[1]:
            raise table.error(index, f"a flash can't last {duration:g} s. Give duration in seconds, or n/a.")
        if selection is not None and not (selection.is_integer() and abs(selection) < 2**31):
            raise table.error(index, f"selection is {selection:g}. Number the selections 0, 1, 2 and so on.")
        items = tuple(dict.fromkeys(groups[index].split()))
        wanted = targets[index] if targets[index] in lit or not is_unknown(targets[index]) else None
        number = None if selection is None else int(selection)
        rows.append(_Row(index, Flash(onset, items, number, target, duration or None), wanted))
    if skipped:
        kinds = ", ".join(f"{kind[:40]!r} ({count})" for kind, count in skipped.most_common(10))
        first = table.cells("trial_type").index(next(iter(skipped)))
        message = f"rows of trial_type {kinds} are left out: a flash is target, nontarget or n/a."
        warnings.append(table.about(first, message))
    return rows


def _check_onsets(table: TextTable, rows: list[_Row], recording: Recording) -> None:
    """Refuse onsets that can't be seconds from the first sample of this recording."""
    if not rows:
        return
    rate = recording.info.rate
    length = float(recording.times[-1] - recording.times[0]) + 1 / rate
    onsets = np.array([row.flash.time for row in rows])
    if onsets[0] < 0:
        raise table.error(
            rows[0].index,
            f"onset {onsets[0]:g} is before the EEG starts. Count seconds from the first sample, "
            "and delete the flashes before it.",
        )
    interval = float(np.median(np.diff(onsets))) if len(rows) > 1 else 0.0
    shortest, longest = PLAUSIBLE_INTERVALS
    units = " or ".join(
        unit
        for unit, per_second in (("milliseconds", 1000), (f"samples at {rate:g} Hz", rate))
        if onsets[-1] / per_second <= length and interval / per_second >= shortest
    )
    advice = f"The onsets look like {units}: give them in seconds." if units else ""
    if late := [row for row in rows if row.flash.time > length]:
        raise table.error(
            late[0].index,
            f"onset {late[0].flash.time:g} is beyond the end of the EEG, which lasts {length:g} s "
            f"({len(late)} of {len(rows)} flashes are). "
            + (
                advice
                or f"Check that the table belongs to {recording.path.name} and counts seconds from its "
                "first sample; if the EEG stopped early, delete these lines."
            ),
        )
    if len(rows) >= 5 and not shortest <= interval <= longest:
        raise table.error(
            rows[1].index,
            f"the flashes are {interval:g} s apart, which no P300 task does. "
            + (advice or "Give the onsets in seconds, with all their decimals."),
        )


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
    ended, done = 0.0, set()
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
