"""Where each person's settings, models and recordings are kept."""

import os
import re
import unicodedata
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path
from urllib.parse import unquote

import tomlkit
from platformdirs import user_data_path

from acquisition.errors import UserError
from acquisition.files.text import read_text
from bci_app.storage import write_atomically

DEFAULT_USER = "default"
DEMO_USER = "demo"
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

    @property
    def text_file(self) -> Path:
        return self.folder / "text.txt"

    @property
    def words_file(self) -> Path:
        return self.folder / "words.json"

    def remember(self, table: str, **values: object) -> None:
        """Set these in the person's settings file, keeping its comments. None removes a key."""
        path = self.folder / "settings.toml"
        try:
            document = tomlkit.parse(read_text(path)[0] if path.exists() else "")
        except ValueError as error:
            raise UserError(f"{path} is not valid TOML: {error}.") from None
        section = document.setdefault(table, tomlkit.table())
        for key, value in values.items():
            if value is None:
                section.pop(key, None)
            else:
                section[key] = value
        write_atomically(path, tomlkit.dumps(document).encode())

    def make_current(self) -> None:
        """The home window opens with this person next time."""
        self.folder.mkdir(parents=True, exist_ok=True)
        write_atomically(data_folder() / "current.txt", self.name.encode())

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


def profiles() -> list[Profile]:
    """Everybody who has a folder, the current person first."""
    note = data_folder() / "current.txt"
    current = note.read_bytes().decode(errors="replace") if note.exists() else None
    names = [unquote(path.name) for path in data_folder().glob("users/[!.]*") if path.is_dir()]
    names.sort(key=lambda name: (name != current, name.casefold()))
    return [Profile(name) for name in names if name.strip() and (name != DEMO_USER or name == current)]


def _unused(folder: Path, kind: str, suffix: str) -> Path:
    stem = f"{datetime.now():%Y-%m-%d_%H%M%S}_{kind}"
    paths = (folder / f"{stem}{f'-{number}' if number > 1 else ''}{suffix}" for number in count(1))
    return next(path for path in paths if not path.exists())
