"""What a model has learnt in use: a file a day, beside the calibration and never over it."""

import re
import zlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from filelock import FileLock, Timeout

from acquisition.errors import UserError
from acquisition.files.storage import set_aside, write_atomically
from bci_app.config.profiles import Profile
from bci_app.decoding.model import Model, load_model

KEPT = 30
_NAME = re.compile(r"(\d+)_(\d{4}-\d\d-\d\d)_([0-9a-f]{8})")


@dataclass(frozen=True)
class Version:
    """Versions are ordered by `number`, since a computer's date may be wrong. The calibration is 0.

    One that is `superseded` grew from another calibration than the one in use.
    """

    number: int
    day: date
    path: Path
    superseded: bool = False

    @property
    def title(self) -> str:
        note = ", before recalibrating" if self.superseded else ", as calibrated" * (not self.number)
        return f"{self.day:%a %d %b %Y}{note}"


class History:
    """The versions that grew from one `calibration`. Its checksum names them, so a new one starts afresh."""

    def __init__(self, profile: Profile, kind: str, calibration: Path) -> None:
        self._folder = profile.folder / "models" / "learnt" / kind
        self._lock = FileLock(profile.folder / f".learnt-{kind}.lock", timeout=0, thread_local=False)
        self._root = Version(0, date.fromtimestamp(calibration.stat().st_mtime), calibration)
        self._checksum = f"{zlib.crc32(calibration.read_bytes()):08x}"

    def versions(self) -> list[Version]:
        """The one in use first, and the calibration last."""
        return [*(each for each in self._files() if not each.superseded), self._root]

    def every_version(self) -> list[Version]:
        """Superseded ones come last. A poor calibration must not cost the days that were learnt before it."""
        return [*self.versions(), *(each for each in self._files() if each.superseded)]

    def earlier(self) -> list[Version]:
        """All that one can go back to."""
        return self.every_version()[1:]

    def load(self) -> tuple[Model, date, list[str]]:
        """The latest that can be read, its day, and a warning for each that can't."""
        warnings: list[str] = []
        for version in self.versions()[:-1]:
            try:
                return load_model(version.path), version.day, warnings
            except UserError:
                warnings.append(
                    f"What was learnt on {version.title} can't be read. Using the model before it."
                )
                with suppress(OSError):
                    set_aside(version.path)
        return load_model(self._root.path), self._root.day, warnings

    def claim(self) -> bool:
        """Whether this program may write. The system frees the lock however a program ends."""
        try:
            self._lock.acquire()
        except Timeout:
            return False
        except OSError:
            pass  # Where no lock can be made, saving fails too, and says why.
        return True

    def release(self) -> None:
        self._lock.release()

    def save(self, model: Model, today: date) -> None:
        latest = self.versions()[0]
        if latest.number and latest.day == today:
            write_atomically(latest.path, model.to_bytes())
            return
        self._add(model, today)
        for old in self._files()[KEPT:]:
            with suppress(OSError):
                old.path.unlink()

    def go_back(self, number: int | None, today: date) -> Version:
        """To that version, or else the one before. It is copied to the front, so the later ones remain."""
        versions = self.every_version()
        wanted = versions[1:2] if number is None else [each for each in versions if each.number == number]
        if not wanted:
            raise UserError(
                "Nothing has been learnt since the calibration, so there is no earlier model."
                if number is None
                else f"There is no model {number}. Choose from {', '.join(str(v.number) for v in versions)}."
            )
        if not self.claim():
            raise UserError("This person's model is in use. Close their speller or mouse, and try again.")
        try:
            self._add(load_model(wanted[0].path), today)
        finally:
            self.release()
        return wanted[0]

    def _add(self, model: Model, today: date) -> None:
        number = 1 + max((each.number for each in self._files()), default=0)
        write_atomically(self._folder / f"{number:04}_{today}_{self._checksum}.npz", model.to_bytes())

    def _files(self) -> list[Version]:
        """Those of earlier calibrations too."""
        found = []
        for path in self._folder.glob("*.npz"):
            if name := _NAME.fullmatch(path.stem):
                with suppress(ValueError):
                    day = date.fromisoformat(name[2])
                    found.append(Version(int(name[1]), day, path, name[3] != self._checksum))
        return sorted(found, key=lambda version: -version.number)
