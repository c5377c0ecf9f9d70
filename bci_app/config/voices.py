"""Natural voices as files: those on offer, their download, and a person's own."""

import hashlib
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.storage import patiently, unwritable
from bci_app.config.profiles import Profile, data_folder
from bci_app.config.toml import PRESETS, read_toml

HUB = "https://huggingface.co"
REPOSITORY = "rhasspy/piper-voices/resolve/main"
PATIENCE = 30.0  # seconds of silence from the server
FOLDER = "voices"


@dataclass(frozen=True)
class Checked:
    size: int
    md5: str


@dataclass(frozen=True)
class NaturalVoice:
    """`name` is Piper's, such as en_US-john-medium. All people on this computer share its files."""

    name: str
    title: str
    speaker: str
    licence: str
    model: Checked
    config: Checked

    @property
    def path(self) -> Path:
        return data_folder() / FOLDER / f"{self.name}.onnx"

    @property
    def files(self) -> dict[Path, Checked]:
        return {config_of(self.path): self.config, self.path: self.model}

    @property
    def region(self) -> str:
        return self.name.partition("-")[0]

    @property
    def is_here(self) -> bool:
        return all(path.is_file() and path.stat().st_size == each.size for path, each in self.files.items())


def config_of(model: Path) -> Path:
    return model.with_name(f"{model.name}.json")


def can_speak_naturally() -> bool:
    return find_spec("piper") is not None


def natural_voices(base_code: str) -> list[NaturalVoice]:
    return [voice for voice in _catalogue() if voice.name.startswith(f"{base_code}_")]


@cache
def _catalogue() -> list[NaturalVoice]:
    return [
        NaturalVoice(
            name,
            each["title"],
            each["speaker"],
            each["licence"],
            Checked(**each["model"]),
            Checked(**each["config"]),
        )
        for name, each in read_toml(PRESETS / "voices.toml").items()
    ]


def download(voice: NaturalVoice, progress: Callable[[float], None]) -> Path:
    """Whatever is not here and whole. `progress` may raise, to stop it. No file gets its name before its check."""
    region, speaker, quality = voice.name.split("-")
    folder = f"{os.environ.get('HF_ENDPOINT', HUB)}/{REPOSITORY}/{region[:2]}/{region}/{speaker}/{quality}"
    for path, wanted in voice.files.items():
        if path.is_file() and _md5(path) == wanted.md5:
            continue
        with _draft_of(path) as draft:
            with draft.open("wb") as file:
                for part in _fetch(f"{folder}/{path.name}"):
                    file.write(part)
                    progress(min(file.tell() / voice.model.size, 1))
                    if file.tell() > wanted.size:
                        break
            if _md5(draft) != wanted.md5:
                raise UserError("The voice arrived damaged, and was thrown away. Try again.")
    return voice.path


def keep_own_voice(profile: Profile, model: Path) -> Path:
    """A copy in the person's folder, so that it outlasts a memory stick, and goes into their backups."""
    if not config_of(model).is_file():
        raise UserError(f"A voice is two files. Put {config_of(model).name} beside the first, and try again.")
    # Named by its content, so that it never takes the place of another voice of the same name.
    kept = profile.make_private() / FOLDER / _md5(model)[:8] / model.name.lstrip(".")
    for source, target in ((config_of(model), config_of(kept)), (model, kept)):
        with _draft_of(target) as draft:
            shutil.copyfile(source, draft)
    return kept


def _fetch(url: str) -> Iterator[bytes]:
    import requests

    try:
        with requests.get(url, stream=True, timeout=PATIENCE) as answer:
            answer.raise_for_status()
            yield from answer.iter_content(1 << 16)
    except requests.RequestException:
        raise UserError("The voice could not be downloaded. Check the internet connection.") from None


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    draft = path.with_name(f".{path.name}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        patiently(lambda: draft.replace(path))
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _md5(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, lambda: hashlib.md5(usedforsecurity=False)).hexdigest()
