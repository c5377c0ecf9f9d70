"""Lays out an export's files. They are made in a scratch folder first, and none replaces another file."""

import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Literal

from acquisition.design import design_of
from acquisition.errors import UserError
from acquisition.events import Decision, Text
from acquisition.files import export
from acquisition.files.storage import patiently
from acquisition.files.text.table_writer import write_table
from acquisition.recording import Recording
from bci_app.tasks.speller.transcript import Transcript
from bci_app.workflows import bids

Format = Literal["bdf", "brainvision", "csv"]
SUFFIXES: dict[Format, str] = {"bdf": ".bdf", "brainvision": ".vhdr", "csv": ".csv"}


def export_recording(
    recording: Recording,
    decisions: Sequence[Decision],
    output: Path,
    form: Format | None,
    entry: bids.Entry | None,
) -> tuple[list[Path], list[str]]:
    """The files written, and warnings. `output` is a file, or else a folder: with an `entry`, a BIDS one."""
    named = next((each for each, suffix in SUFFIXES.items() if output.suffix.lower() == suffix), None)
    if named and (entry or form not in (None, named)):
        raise UserError(
            f"{output} doesn't fit {'--bids' if entry else f'--format {form}'}. Name a folder with -o."
        )
    form = form or named or "bdf"
    root, stem = (output.parent, output.stem) if named else (output, recording.path.stem)
    if form == "csv" and not decisions:
        raise UserError(f"{recording.path} holds no selections. Give --model to make them.")
    place = entry.next_run(root, recording) if entry else Path(stem.removesuffix("_eeg"))
    eeg = export.even_out(recording)
    root.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=root, prefix=".") as name:
        scratch = Path(name)
        (scratch / place).parent.mkdir(parents=True, exist_ok=True)
        base = f"{scratch / place}"
        if form != "csv":
            path = Path(f"{base}_eeg{SUFFIXES[form]}") if entry else scratch / f"{stem}{SUFFIXES[form]}"
            seconds = (export.write_bdf if form == "bdf" else export.write_brainvision)(path, eeg)
            if eeg.flashes:
                study = recording.start.study if recording.start else None
                condition = study.condition if study else None
                export.write_events(Path(f"{base}_events.tsv"), eeg, recording.cues, condition)
            if entry or eeg.dead:
                export.write_channels(Path(f"{base}_channels.tsv"), eeg)
            if entry:
                bids.describe_run(base, recording, eeg, entry, seconds)
                bids.describe_dataset(scratch, root, entry.authors)
        if decisions:
            table = scratch / output.name if named == "csv" else Path(f"{base}_selections.csv")
            _write_selections(
                scratch / "sourcedata" / table.name if entry else table, recording, eeg, decisions
            )
        warnings = [] if form == "csv" else _warnings(recording, eeg)
        if entry:
            warnings += entry.left_unsaid(root)
        return _move(scratch, root), warnings


def _warnings(recording: Recording, eeg: export.Even) -> list[str]:
    warnings = []
    if eeg.filled:
        warnings.append(f"{eeg.filled} lost samples were filled in, and marked as bad.")
    if eeg.dead:
        warnings.append(
            f"Marked as bad in the table of channels, for lack of a signal: {', '.join(eeg.dead)}."
        )
    if recording.info.inverted:
        warnings.append(export.INVERTED)
    return warnings


def _write_selections(
    path: Path, recording: Recording, eeg: export.Even, decisions: Sequence[Decision]
) -> None:
    rows = []
    transcript = Transcript(recording.start)
    cues = recording.cues
    for text in (event for event in recording.events if isinstance(event, Text)):
        transcript.note(text)
    spelling = not recording.start or design_of(recording.start).spells
    for each in (decision for decision in decisions if decision.flashes):
        if spelling:
            transcript.note(each)
        seconds = round(float(eeg.seconds_at([each.time])[0]), 3)
        target = cues.get(each.selection, "")
        rows.append(
            (
                each.selection,
                seconds,
                each.item,
                target,
                each.flashes,
                each.confidence,
                each.accepted,
                transcript.typed,
            )
        )
    write_table(
        path, ("selection", "time", "item", "target", "flashes", "confidence", "accepted", "text"), rows, ","
    )


def _move(scratch: Path, root: Path) -> list[Path]:
    moves = {file: root / file.relative_to(scratch) for file in sorted(scratch.rglob("*")) if file.is_file()}
    if taken := [target for target in moves.values() if target.exists()]:
        raise UserError(f"{taken[0]} already exists, so nothing was written. Choose another name with -o.")
    for file, target in moves.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        patiently(partial(file.rename, target))
    return list(moves.values())
