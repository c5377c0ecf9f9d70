"""Where each person's settings, models and recordings are kept."""

import os
import re
import unicodedata
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from platformdirs import user_data_path

from acquisition.errors import UserError
from bci_app.storage import write_atomically

DEFAULT_USER = "default"
LONGEST_FOLDER = 200  # bytes; file systems allow 255
_WINDOWS_DEVICE = r"(?=(?:con|prn|aux|nul|com\d|lpt\d)$)"


def data_folder() -> Path:
    return Path(os.environ.get("BCI_APP_HOME") or user_data_path("bci-app", appauthor=False))


@dataclass(frozen=True)
class Profile:
    name: str = DEFAULT_USER

    def __post_init__(self) -> None:
        if not 0 < len(self.folder.name.encode()) <= LONGEST_FOLDER or not self.name.strip():
            raise UserError("A person's name can't be blank or longer than about 60 letters. Choose another.")

    @property
    def folder(self) -> Path:
        """A name is text, never a path: whatever a file system might read as more is percent-encoded."""
        name = unicodedata.normalize("NFC", self.name.strip())
        safe = re.sub(
            rf"[^\w \-]|^{_WINDOWS_DEVICE}.",
            lambda match: "".join(f"%{byte:02X}" for byte in match[0].encode(errors="replace")),
            name,
            flags=re.IGNORECASE,
        )
        return data_folder() / "users" / safe

    @property
    def settings_file(self) -> Path | None:
        path = self.folder / "settings.toml"
        return path if path.exists() else None

    def new_recording(self, task: str) -> Path:
        return _unused(self.folder / "recordings", task, ".xdf")

    def new_model(self, paradigm: str) -> Path:
        return _unused(self.folder / "models", paradigm, ".npz")

    def latest_model(self, paradigm: str) -> Path | None:
        return max(
            (self.folder / "models").glob(f"*_{paradigm}*.npz"), key=lambda path: path.stem, default=None
        )

    @property
    def warned_of_flashing(self) -> bool:
        return (self.folder / "warned").exists()

    def note_warned_of_flashing(self) -> None:
        write_atomically(self.folder / "warned", b"")


def _unused(folder: Path, kind: str, suffix: str) -> Path:
    stem = f"{datetime.now():%Y-%m-%d_%H%M%S}_{kind}"
    paths = (folder / f"{stem}{f'-{number}' if number > 1 else ''}{suffix}" for number in count(1))
    return next(path for path in paths if not path.exists())
