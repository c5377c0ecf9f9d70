"""A study's folder: its protocol, who has taken part, and how far each has come."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from pydantic import BaseModel, ValidationError

from acquisition.errors import UserError
from acquisition.files.storage import write_atomically
from acquisition.files.text.encoding import read_bytes
from bci_app.config.profiles import Profile, data_folder
from bci_app.config.protocol import Protocol

RECORD = "study.json"


class Participant(BaseModel):
    """`number` counts from 0, and sets their order. `done` has the recording of each step that is over."""

    number: int
    seed: int
    done: dict[int, str] = {}


class _Record(BaseModel):
    protocol: dict[str, Any]
    participants: dict[str, Participant] = {}


def usual_folder(protocol: Protocol, simulated: bool) -> Path:
    """A trial with the simulator must not take a real participant's place in the order."""
    return data_folder() / "studies" / f"{protocol.path.stem}{'-simulated' if simulated else ''}"


class StudyFolder:
    """One participant's part of it. With a `number`, a new one takes that place in the order, and else the next."""

    def __init__(
        self, root: Path, protocol: Protocol, person: Profile, seed: int, number: int | None
    ) -> None:
        self.root = root
        self._record = self._read(protocol)
        known = self._record.participants
        # As on Windows, names that differ only in case are one folder.
        self._name = next((name for name in known if name.casefold() == person.name.casefold()), person.name)
        self.path = root / Profile(self._name).folder.name
        new = Participant(number=len(known) if number is None else number, seed=seed)
        self.participant = known.setdefault(self._name, new)
        if number not in (None, self.participant.number):
            raise UserError(
                f"{self._name} began as participant {self.participant.number + 1}, and keeps that order. "
                "Leave out --number."
            )

    @property
    def person(self) -> str:
        return self._name

    def recording_of(self, step: int) -> Path | None:
        """None unless the step is over."""
        name = self.participant.done.get(step)
        return self.path / Path(name).name if name else None

    def new_recording(self, step: int, name: str) -> Path:
        """An interrupted one is kept."""
        stem = f"{step:02}_" + re.sub(r"\W+", "-", name)[:40].strip("-")
        path = self.path / f"{stem}.xdf"
        attempt = 1
        while path.exists():
            attempt += 1
            path = self.path / f"{stem}_attempt-{attempt}.xdf"
        return path

    def note_done(self, step: int, recording: Path) -> None:
        self.participant.done[step] = recording.name
        self.save()

    def save(self) -> None:
        write_atomically(self.root / RECORD, self._record.model_dump_json(indent=2).encode())

    def _read(self, protocol: Protocol) -> _Record:
        path = self.root / RECORD
        if not path.exists():
            return _Record(protocol=protocol.content)
        try:
            record = _Record.model_validate_json(read_bytes(path))
        except ValidationError:
            raise UserError(f"{path} is damaged. Put a copy back, or name a new folder with -o.") from None
        if record.protocol != json.loads(json.dumps(protocol.content)):
            raise UserError(
                f"The study in {self.root} began with another protocol, which its {RECORD} holds. Undo the "
                f"change to {protocol.path}, or name a new folder with -o."
            )
        return record


@contextmanager
def alone_in(root: Path) -> Iterator[None]:
    """Two runs at once would write over each other's progress."""
    root.mkdir(0o700, parents=True, exist_ok=True)
    try:
        lock = FileLock(root / ".lock").acquire(timeout=0)
    except Timeout:
        raise UserError(
            f"Somebody is taking part in {root} right now. Wait, or name another folder."
        ) from None
    with lock:
        yield
