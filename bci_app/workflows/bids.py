"""The names and the descriptions that BIDS asks for. What a recording doesn't say is given as n/a."""

import json
import re
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from acquisition.errors import UserError
from acquisition.files.export import Even
from acquisition.recording import Recording

VERSION = "1.10.0"
HED_VERSION = "8.3.0"  # for tags that a researcher may add
DESCRIPTION = "dataset_description.json"
UNKNOWN = "n/a"
SIMULATED = "This EEG is simulated, and comes from no real person."
README = """P300 recordings, exported by bci-app.

Each row of an events table is one flash. A sidecar says under Simulated whether its EEG comes from a simulated
participant, and under Condition which condition of a study it belongs to. What bci-app can't know is n/a.
The selections that were made online are in sourcedata.
"""
_NOT_KNOWN = (
    "EEGReference", "EEGGround", "EEGPlacementScheme", "PowerLineFrequency", "SoftwareFilters", "HardwareFilters",
    "Manufacturer", "DeviceSerialNumber", "CapManufacturer", "CapManufacturersModelName", "Instructions",
    "CogAtlasID", "CogPOID", "InstitutionName", "InstitutionAddress", "InstitutionalDepartmentName",
    "SubjectArtefactDescription",
)  # fmt: skip
_NOT_EXPORTED = ("ECG", "EMG", "EOG", "MISC", "Trigger")
_EVENT_COLUMNS = {
    "trial_type": "Whether the flash lit the item that was wanted: target, nontarget, or n/a if that is unknown.",
    "selection": "The number of the selection that the flash belongs to.",
    "items": "What lit up, with spaces between. An underscore is the space cell.",
    "target": "The item that was wanted.",
    "condition": "The study's condition.",
}


@dataclass(frozen=True)
class Entry:
    """Where a recording goes in a dataset. The `authors` are for one that is new."""

    subject: str = "01"
    session: str | None = None
    task: str | None = None
    authors: tuple[str, ...] = ()
    head_cm: float | None = None

    def __post_init__(self) -> None:
        for name, label in (("subject", self.subject), ("session", self.session), ("task", self.task)):
            if label is not None and not re.fullmatch("[A-Za-z0-9]+", label):
                raise UserError(f"BIDS allows only letters and digits in a {name}'s label, not {label!r}.")

    def left_unsaid(self, root: Path) -> list[str]:
        """A warning for what BIDS recommends, and only the researcher can know."""
        lacking = [] if self.head_cm else ["--head-cm"]
        if len(self.authors) < 2 and not (root / DESCRIPTION).exists():
            lacking.append("two or more of --author")
        return (
            [f"The BIDS validator will remark on what is missing: {' and '.join(lacking)}."]
            if lacking
            else []
        )

    def task_of(self, recording: Recording) -> str:
        own = recording.start.task if recording.start else ""
        return self.task or (own if re.fullmatch("[A-Za-z0-9]+", own) else "p300")

    def next_run(self, root: Path, recording: Recording) -> Path:
        """What its files' names begin with, below `root`."""
        parts = [f"sub-{self.subject}", *([f"ses-{self.session}"] if self.session else [])]
        folder = Path(*parts, "eeg")
        name = "_".join([*parts, f"task-{self.task_of(recording)}"])
        earlier = list((root / folder).glob(f"{name}_run-*_eeg.json"))
        return folder / f"{name}_run-{len(earlier) + 1}"


def describe_run(base: str, recording: Recording, eeg: Even, entry: Entry, seconds: float) -> None:
    """Writes the sidecars of the files whose names begin with `base`. The EEG there lasts so many `seconds`."""
    start = recording.start
    study = start.study if start else None
    sentences = [f"A P300 {start.task} run." if start else "A P300 run."]
    if study:
        sentences.append(f"Condition: {study.condition}, in the study {study.name}.")
    if recording.info.simulated:
        sentences.append(SIMULATED)
    values: dict[str, Any] = {
        "TaskName": entry.task_of(recording),
        "TaskDescription": " ".join(sentences),
        "Simulated": recording.info.simulated,
        "Condition": study.condition if study else UNKNOWN,
        "InvertedPolarity": UNKNOWN if recording.info.inverted is None else recording.info.inverted,
        "SamplingFrequency": eeg.rate,
        "RecordingDuration": seconds,
        "RecordingType": "continuous",
        "ManufacturersModelName": recording.info.name if start else UNKNOWN,
        "SoftwareVersions": f"bci-app {start.version}" if start and start.version else UNKNOWN,
        "EEGChannelCount": len(eeg.channels),
        **{f"{kind}ChannelCount": 0 for kind in _NOT_EXPORTED},
        **dict.fromkeys(_NOT_KNOWN, UNKNOWN),
    }
    if entry.head_cm:
        values["HeadCircumference"] = entry.head_cm
    _write_json(Path(f"{base}_eeg.json"), values)
    events = Path(f"{base}_events.tsv")
    if events.exists():
        header = events.read_text("utf-8").partition("\n")[0].split("\t")
        columns = {name: {"Description": text} for name, text in _EVENT_COLUMNS.items() if name in header}
        presenter = {"SoftwareName": "bci-app" if start else UNKNOWN}
        _write_json(events.with_suffix(".json"), columns | {"StimulusPresentation": presenter})


def describe_dataset(folder: Path, root: Path, authors: tuple[str, ...]) -> None:
    """Writes to `folder` what the dataset at `root` still lacks."""
    if (root / DESCRIPTION).exists():
        return
    values = {
        "Name": "P300 recordings",
        "BIDSVersion": VERSION,
        "DatasetType": "raw",
        "HEDVersion": HED_VERSION,
        "License": UNKNOWN,
        "Authors": list(authors),
        "GeneratedBy": [{"Name": "bci-app", "Version": metadata.version("bci-app")}],
        "SourceDatasets": [],
    }
    _write_json(folder / DESCRIPTION, values)
    if not any(root.glob("README*")):
        (folder / "README").write_text(README, "utf-8")


def _write_json(path: Path, values: dict[str, Any]) -> None:
    path.write_text(json.dumps(values, indent=2), "utf-8")
