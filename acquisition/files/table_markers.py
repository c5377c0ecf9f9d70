"""The markers of a BIDS events table, which may stand in any column, and which of its rows are flashes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from acquisition.errors import UserError
from acquisition.files.markers import find_markers, label_markers
from acquisition.files.text.table import TextTable, is_unknown, keyword
from acquisition.recording import Marker, Recording

# A further column with more different cells than this holds measurements.
_MOST_CODES = 200
# What a recorder's own table of markers calls its times, which are on the clock of its samples.
STAMP_COLUMNS = ("timestamp", "timestamps", "lsl_timestamp", "time")
_NO_MARKERS = ("onset", "duration", "sample", "response_time", "items", *STAMP_COLUMNS)
_TRIAL_TYPES = {"target": True, "nontarget": False}

Columns = dict[str, list[str]]


def marker_columns(table: TextTable) -> Columns:
    """Each column's marker for each row, or a blank. A code that an earlier column uses too gets a prefix."""
    spelled = not all(map(is_unknown, table.cells("items")))
    taken: dict[str, list[int]] = {}
    columns = {}
    for name in dict.fromkeys(("value", "trial_type", *table.columns)):
        if name in _NO_MARKERS or (spelled and name in ("selection", "target")):
            continue
        rows: dict[str, list[int]] = {}
        for row, cell in enumerate(table.cells(name)):
            if not is_unknown(cell):
                rows.setdefault(cell, []).append(row)
        if rows and (name in ("value", "trial_type") or len(rows) <= _MOST_CODES):
            clash = any(taken.get(cell, own) != own for cell, own in rows.items())
            taken = rows | taken
            prefix = f"{name}/" if clash else ""
            columns[name] = [prefix + cell if cell in rows else "" for cell in table.cells(name)]
    return columns


def table_markers(columns: Columns, times: Sequence[float | None]) -> tuple[Marker, ...]:
    found = (
        Marker(time, text)
        for time, *texts in zip(times, *columns.values(), strict=True)
        for text in dict.fromkeys(texts)
        if text and time is not None
    )
    return tuple(found)


def offers_a_choice(columns: Columns) -> bool:
    """Whether the table has markers other than its own two words."""
    return any(text and _trial_type(text) is None for texts in columns.values() for text in set(texts))


def chosen_rows(
    recording: Recording,
    columns: Columns,
    times: Sequence[float | None],
    names: tuple[Sequence[str], Sequence[str]],
    warnings: list[str],
) -> dict[int, bool | None] | None:
    """The rows that the `names` of targets and non-targets pick, with their labels; None if the table lacks one."""
    try:
        named = set(
            find_markers(replace(recording, markers=table_markers(columns, times)), [*names[0], *names[1]])
        )
    except UserError:
        return None
    used = {name: texts for name, texts in columns.items() if not named.isdisjoint(texts)}
    if not names[1]:
        # The one other code of the target's column is the non-target, whatever other columns hold.
        used = next(({name: texts} for name, texts in used.items() if named <= set(texts)), used)
    labels = label_markers(replace(recording, markers=table_markers(used, times)), *names, warnings)
    # One column may name all flashes, and another the targets among them.
    return {
        row: any(labels.get(text) for text in texts)
        for row, texts in enumerate(zip(*used.values(), strict=True))
        if not labels.keys().isdisjoint(texts)
    }


def usual_rows(table: TextTable, columns: Columns, warnings: list[str]) -> dict[int, bool | None]:
    """The rows that say target or nontarget, or nothing, with their labels."""
    name = next(
        (name for name in ("trial_type", *columns) if any(map(_trial_type, set(table.cells(name))))),
        "trial_type",
    )
    kinds = table.cells(name)
    codes = columns.get("value", [""] * len(table.lines))
    rows = {row: _trial_type(kind) for row, kind in enumerate(kinds)}
    # Beside flashes with labels, a row with a code of its own is a response or the like.
    flash_codes = {codes[row] for row, label in rows.items() if label is not None}
    others = {
        row: codes[row] if is_unknown(kinds[row]) else kinds[row]
        for row, label in rows.items()
        if label is None
        and (not is_unknown(kinds[row]) or (flash_codes and codes[row] and codes[row] not in flash_codes))
    }
    if others:
        listed = ", ".join(
            f"{kind[:40]!r} ({count})" for kind, count in Counter(others.values()).most_common(10)
        )
        warnings.append(
            table.about(
                next(iter(others)),
                f"rows of {name} {listed} are left out: a flash is target, nontarget or n/a. "
                "If some are flashes, name them with --target-marker and --nontarget-marker.",
            )
        )
    elif not flash_codes and offers_a_choice(columns) and "items" not in table.columns:
        warnings.append(
            f"{table.path} doesn't say which rows are targets, but has markers in {', '.join(columns)}. "
            "Name them with --target-marker and --nontarget-marker; `bci info` lists them."
        )
    return {row: label for row, label in rows.items() if row not in others}


def _trial_type(text: str) -> bool | None:
    return _TRIAL_TYPES.get(keyword(text.rpartition("/")[2]))
