"""Where each person's settings, models and recordings are kept."""

import os
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path
from urllib.parse import unquote

import tomlkit
from platformdirs import user_data_path

from acquisition.errors import UserError
from acquisition.files.storage import write_atomically
from acquisition.files.text.encoding import read_text

DEFAULT_USER = "default"
DEMO_USER = "demo"
PRIVATE = 0o700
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
        _close_to_others()
        path = self.folder / "settings.toml"
        return path if path.exists() else None

    def make_private(self) -> Path:
        """The folder, made if need be. Whoever writes there finds out whether that worked."""
        with suppress(OSError):
            self.folder.mkdir(PRIVATE, parents=True, exist_ok=True)
        _close_to_others()
        return self.folder

    def remember(self, table: str, **values: object) -> None:
        """Set these in the person's settings file, keeping its comments. None removes a key."""
        path = self.make_private() / "settings.toml"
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
        self.make_private()
        write_atomically(data_folder() / "current.txt", self.name.encode())

    def new_recording(self, task: str) -> Path:
        return _unused(self.make_private() / "recordings", task, ".xdf")

    def new_model(self, paradigm: str) -> Path:
        return _unused(self.make_private() / "models", paradigm, ".npz")

    def models(self, paradigm: str) -> list[Path]:
        """The latest first."""
        return sorted(
            (self.folder / "models").glob(f"*_{paradigm}*.npz"), key=lambda path: path.stem, reverse=True
        )

    def latest_model(self, paradigm: str) -> Path | None:
        return next(iter(self.models(paradigm)), None)

    @property
    def warned_of_flashing(self) -> bool:
        return (self.folder / "warned").exists()

    def note_warned_of_flashing(self) -> None:
        # On a full disk the warning is just given again next time.
        with suppress(UserError):
            write_atomically(self.make_private() / "warned", b"")


def profiles() -> list[Profile]:
    """Everybody who has a folder, the current person first."""
    note = data_folder() / "current.txt"
    current = note.read_bytes().decode(errors="replace") if note.exists() else None
    names = [unquote(path.name) for path in data_folder().glob("users/[!.]*") if path.is_dir()]
    names.sort(key=lambda name: (name != current, name.casefold()))
    return [Profile(name) for name in names if name.strip() and (name != DEMO_USER or name == current)]


def _close_to_others() -> None:
    """Everybody's folder, those from before they were made private included."""
    for folder in (data_folder() / "users", *data_folder().glob("users/*/")):
        with suppress(OSError):
            if folder.stat().st_mode & 0o077:
                folder.chmod(PRIVATE)


def _unused(folder: Path, kind: str, suffix: str) -> Path:
    stem = f"{datetime.now():%Y-%m-%d_%H%M%S}_{kind}"
    paths = (folder / f"{stem}{f'-{number}' if number > 1 else ''}{suffix}" for number in count(1))
    return next(path for path in paths if not path.exists())
