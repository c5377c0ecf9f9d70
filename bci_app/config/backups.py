"""A person's folder as one ZIP file, and back."""

import lzma
import os
import shutil
import tempfile
import zlib
from itertools import count
from pathlib import Path
from typing import Literal
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

from pydantic import BaseModel

from acquisition.errors import UserError
from acquisition.files.storage import unwritable
from bci_app.config.people import check_idle
from bci_app.config.profiles import PRIVATE, Profile, data_folder

MANIFEST, FILES = "bci-app-backup.json", "person/"
_DAMAGE = (BadZipFile, KeyError, ValueError, EOFError, RuntimeError, zlib.error, lzma.LZMAError)


class _Manifest(BaseModel):
    """ZIP has no checksum for its list of files. `files` holds their dates too, which ZIP would round."""

    format: Literal[1]
    name: str
    files: dict[str, float]


def back_up(profile: Profile, path: Path, recordings: bool = True) -> None:
    """Only its owner can read the file. An earlier one is replaced once the new one is whole."""
    check_idle(profile)
    if path.resolve().is_relative_to((data_folder() / "users").resolve()):
        raise UserError("A backup there would be erased with the person. Choose another drive or folder.")
    files = {
        name: file.stat().st_mtime
        for file in sorted(profile.folder.rglob("*"))
        if file.is_file() and not file.name.startswith(".")
        if (name := file.relative_to(profile.folder).as_posix())
        if recordings or not name.startswith("recordings/")
    }
    try:
        with tempfile.TemporaryDirectory(prefix=".backup-", dir=path.parent) as folder:
            draft = Path(folder) / "draft"
            draft.touch(0o600)
            with draft.open("wb") as stream:
                with ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
                    archive.writestr(
                        MANIFEST, _Manifest(format=1, name=profile.name, files=files).model_dump_json()
                    )
                    for name in files:
                        archive.write(profile.folder / name, FILES + name)
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(path)
    except OSError as error:
        raise unwritable(path, error) from None


def restore(path: Path) -> Profile:
    """Whole or not at all, and always as a new person: under another name if theirs is taken."""
    users = data_folder() / "users"
    try:
        users.mkdir(PRIVATE, parents=True, exist_ok=True)
        with ZipFile(path) as archive, tempfile.TemporaryDirectory(prefix=".restore-", dir=users) as folder:
            if sum(member.file_size for member in archive.infolist()) > shutil.disk_usage(users).free:
                raise UserError(f"There is no room on this disk for {path.name}. Free some space.")
            manifest, draft = _Manifest.model_validate_json(archive.read(MANIFEST)), Path(folder) / "draft"
            draft.mkdir(PRIVATE)
            for name, date in manifest.files.items():
                _unpack(archive, archive.getinfo(FILES + name), draft, name, date)
            profile = _unused_name(manifest.name)
            draft.rename(profile.folder)
    except (*_DAMAGE, OverflowError):
        raise UserError(
            f"{path.name} is damaged, or is not a backup made by bci-app. Nothing was changed."
        ) from None
    except OSError as error:
        raise UserError(
            f"{path.name} can't be restored: {error.strerror or error}. Nothing was changed."
        ) from None
    return profile


def _unpack(archive: ZipFile, member: ZipInfo, folder: Path, name: str, date: float) -> None:
    target = (folder / name).resolve()
    if not target.is_relative_to(folder.resolve()):
        raise BadZipFile(name)
    target.parent.mkdir(parents=True, exist_ok=True)
    with archive.open(member) as packed, target.open("xb") as file:
        shutil.copyfileobj(packed, file)
    os.utime(target, (date, date))


def _unused_name(name: str) -> Profile:
    if not Profile(name).folder.exists():
        return Profile(name)
    others = (Profile(f"{name[:40]} restored{f' {number}' * (number > 1)}") for number in count(1))
    return next(profile for profile in others if not profile.folder.exists())
