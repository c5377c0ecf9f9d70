"""A person's folder as one ZIP file, and back."""

import io
import os
import shutil
import time
import zlib
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Literal
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from pydantic import BaseModel

from acquisition.errors import UserError
from acquisition.files.storage import patiently, unwritable
from bci_app.config.contents import MEBIBYTE, RECORDINGS, SETTINGS, UNSEEN_COMMAND, kind_of, owned_files
from bci_app.config.leftovers import backup_draft, restore_draft
from bci_app.config.named_files import portable_settings
from bci_app.config.own_settings import OwnSettings
from bci_app.config.people import check_idle
from bci_app.config.profiles import Profile, data_folder
from bci_app.config.store import Store

MANIFEST = "bci-app-backup.json"
FILES = "person/"
DENSE = (".xdf", ".onnx", ".wav")  # These take long to pack, and hardly shrink.
LONGEST_LIST = 16 * MEBIBYTE  # of a backup's files, which is room for 100,000
_DAMAGE = (BadZipFile, KeyError, ValueError, EOFError, RuntimeError, OverflowError, zlib.error)


class _Manifest(BaseModel):
    """ZIP has no checksum for its list of files. `files` holds their dates too, which ZIP would round."""

    format: Literal[1]
    name: str
    files: dict[str, float]


class _ListTooLong(Exception):
    pass


class _Backup(io.FileIO):
    """`ZipFile` reads its whole list of files in one go, however long that claims to be."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > LONGEST_LIST:
            raise _ListTooLong
        return super().read(size)


def back_up(profile: Profile, path: Path, recordings: bool = True) -> None:
    """Only its owner can read the file. An earlier one is replaced once the new one is whole."""
    check_idle(profile)
    if path.resolve().is_relative_to((data_folder() / "users").resolve()):
        raise UserError("A backup there would be erased with the person. Choose another drive or folder.")
    own = profile.own_settings()
    settings, gathered = portable_settings(own, gather=True)
    files: dict[str, Path | bytes] = {
        file.relative_to(profile.folder).as_posix(): file
        for file in owned_files(profile.folder)
        if recordings or kind_of(file) is not RECORDINGS
    }
    files |= gathered
    if own.fault:
        files[f"{SETTINGS.pattern}.damaged"] = files.pop(SETTINGS.pattern, b"")
    if own.fault or settings != own.text:
        files[SETTINGS.pattern] = settings.encode()
    try:
        with profile.store(), backup_draft(profile, path) as draft:
            _pack(draft, profile.name, files)
            patiently(lambda: draft.replace(path))
    except OSError as error:
        raise unwritable(path, error) from None


def restore(path: Path) -> Profile:
    """Whole or not at all, and always as a new person: under another name if theirs is taken.

    The program that a call runs stays off until a carer has seen it, since a backup may come from anybody.
    """
    try:
        with _Backup(path) as file, ZipFile(file) as archive, restore_draft() as draft:
            if archive.getinfo(MANIFEST).file_size > LONGEST_LIST:
                raise _ListTooLong
            # Python unpacks the other methods without any bound on memory.
            if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in archive.infolist()):
                raise BadZipFile
            if sum(member.file_size for member in archive.infolist()) > shutil.disk_usage(draft).free:
                raise UserError(f"There is no room on this disk for {path.name}. Free some space.")
            with archive.open(MANIFEST) as listed:
                manifest = _Manifest.model_validate_json(listed.read(LONGEST_LIST))
            for name, date in manifest.files.items():
                _unpack(archive, draft, name, date)
            if OwnSettings(Store(draft)).layer.tables.get("call", {}).get("command"):
                (draft / UNSEEN_COMMAND.pattern).touch()
            profile = _unused_name(manifest.name)
            patiently(lambda: draft.rename(profile.folder))
    except _ListTooLong:
        raise UserError(
            f"{path.name} is not a backup made by bci-app: its list of files is larger than "
            f"{LONGEST_LIST // MEBIBYTE} MB, the limit. Nothing was changed."
        ) from None
    except _DAMAGE:
        raise UserError(
            f"{path.name} is damaged, or is not a backup made by bci-app. Nothing was changed."
        ) from None
    except OSError as error:
        raise UserError(
            f"{path.name} can't be restored: {error.strerror or error}. Nothing was changed."
        ) from None
    return profile


def _pack(draft: Path, person: str, files: dict[str, Path | bytes]) -> None:
    dates = {
        name: each.stat().st_mtime if isinstance(each, Path) else time.time() for name, each in files.items()
    }
    with draft.open("wb") as stream:
        with ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
            archive.writestr(MANIFEST, _Manifest(format=1, name=person, files=dates).model_dump_json())
            for name, each in files.items():
                if isinstance(each, bytes):
                    archive.writestr(FILES + name, each)
                else:
                    archive.write(each, FILES + name, ZIP_STORED if each.suffix in DENSE else None)
        stream.flush()
        os.fsync(stream.fileno())


def _unpack(archive: ZipFile, folder: Path, name: str, date: float) -> None:
    target = (folder / name).resolve()
    if not target.is_relative_to(folder.resolve()) or PurePosixPath(name).name.startswith("."):
        raise BadZipFile(name)
    target.parent.mkdir(parents=True, exist_ok=True)
    with archive.open(FILES + name) as packed, target.open("xb") as file:
        shutil.copyfileobj(packed, file)
    os.utime(target, (date, date))


def _unused_name(name: str) -> Profile:
    stem = f"{name[:40]} restored"
    if free := [each for each in map(Profile, (name, stem)) if not each.folder.exists()]:
        return free[0]
    others = (Profile(f"{stem} {number}") for number in count(2))
    return next(profile for profile in others if not profile.folder.exists())
