"""Lays out an export's files. They are made in a scratch folder first, and none replaces another file."""

import json
import re
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Literal

from acquisition.design import design_of
from acquisition.errors import UserError
from acquisition.events import Decision, Text
from acquisition.files.export import Even, even_out, write_bdf, write_brainvision, write_events
from acquisition.files.storage import patiently
from acquisition.files.text.table_writer import write_table
from acquisition.recording import Recording
from bci_app.tasks.speller.transcript import Transcript

Format = Literal["bdf", "brainvision", "csv"]
SUFFIXES: dict[Format, str] = {"bdf": ".bdf", "brainvision": ".vhdr", "csv": ".csv"}


def export_recording(
    recording: Recording,
    decisions: Sequence[Decision],
    output: Path,
    form: Format | None,
    subject: str | None,
) -> tuple[list[Path], list[str]]:
    """The files written, and warnings. `output` is a file, or else a folder: with a `subject`, a BIDS one."""
    named = next((each for each, suffix in SUFFIXES.items() if output.suffix.lower() == suffix), None)
    if named and (subject or form not in (None, named)):
        raise UserError(
            f"{output} doesn't fit {'--bids' if subject else f'--format {form}'}. Name a folder with -o."
        )
    form = form or named or "bdf"
    root, stem = (output.parent, output.stem) if named else (output, recording.path.stem)
    if form == "csv" and not decisions:
        raise UserError(f"{recording.path} holds no selections. Give --model to make them.")
    task = recording.start.task if recording.start and recording.start.task.isalnum() else "p300"
    place = _bids_stem(root, subject, task) if subject else Path(stem.removesuffix("_eeg"))
    root.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=root, prefix=".") as name:
        scratch = Path(name)
        warnings = []
        (scratch / place).parent.mkdir(parents=True, exist_ok=True)
        base = f"{scratch / place}"
        if form != "csv":
            eeg = even_out(recording)
            path = Path(f"{base}_eeg{SUFFIXES[form]}") if subject else scratch / f"{stem}{SUFFIXES[form]}"
            (write_bdf if form == "bdf" else write_brainvision)(path, eeg)
            if eeg.flashes:
                write_events(Path(f"{base}_events.tsv"), eeg, recording.cues)
            if subject:
                _describe(scratch, base, eeg, task, fresh=not (root / "dataset_description.json").exists())
            if eeg.filled:
                warnings.append(f"{eeg.filled} lost samples were filled in.")
        if decisions:
            table = scratch / output.name if named == "csv" else Path(f"{base}_selections.csv")
            _write_selections(scratch / "sourcedata" / table.name if subject else table, recording, decisions)
        return _move(scratch, root), warnings


def _bids_stem(root: Path, subject: str, task: str) -> Path:
    if not re.fullmatch("[A-Za-z0-9]+", subject):
        raise UserError(f"BIDS allows only letters and digits in a subject's label, not {subject!r}.")
    folder = Path(f"sub-{subject}/eeg")
    name = f"sub-{subject}_task-{task}"
    return folder / f"{name}_run-{len(list((root / folder).glob(f'{name}_run-*_eeg.json'))) + 1}"


def _describe(scratch: Path, base: str, eeg: Even, task: str, fresh: bool) -> None:
    unknown = dict.fromkeys(("EEGReference", "PowerLineFrequency", "SoftwareFilters"), "n/a")
    Path(f"{base}_eeg.json").write_text(
        json.dumps({"TaskName": task, "SamplingFrequency": eeg.rate} | unknown, indent=2)
    )
    write_table(
        Path(f"{base}_channels.tsv"),
        ("name", "type", "units"),
        ((name, "EEG", "uV") for name in eeg.channels),
    )
    if fresh:
        description = {"Name": "P300 recordings", "BIDSVersion": "1.9.0"}
        (scratch / "dataset_description.json").write_text(json.dumps(description, indent=2))


def _write_selections(path: Path, recording: Recording, decisions: Sequence[Decision]) -> None:
    rows = []
    transcript = Transcript(recording.start)
    cues = recording.cues
    for text in (event for event in recording.events if isinstance(event, Text)):
        transcript.note(text)
    spelling = not recording.start or design_of(recording.start).spells
    for each in (decision for decision in decisions if decision.flashes):
        if spelling:
            transcript.note(each)
        seconds = round(each.time - recording.times[0], 3)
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
