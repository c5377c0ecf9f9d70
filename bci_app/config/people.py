"""Renames and erases a person."""

import shutil

from filelock import FileLock, Timeout

from acquisition.errors import UserError
from bci_app.config.profiles import Profile, data_folder


def check_idle(profile: Profile) -> None:
    """A running speller holds a lock beside its text, and would go on writing into the old folder."""
    for path in profile.folder.rglob(".text*.lock"):
        try:
            with FileLock(path, timeout=0):
                pass
        except Timeout:
            raise UserError(f"{profile.name}'s speller is running. Close it, and try again.") from None


def rename(profile: Profile, name: str) -> Profile:
    renamed = Profile(name.strip())
    check_idle(profile)
    # Where the file system ignores letter case, "ada" may still become "Ada".
    if renamed.folder.exists() and not renamed.folder.samefile(profile.folder):
        raise UserError(f"There is already somebody called {renamed.name}. Choose another name.")
    profile.folder.rename(renamed.folder)
    renamed.make_current()
    return renamed


def erase(profile: Profile) -> None:
    """All that is in their folder, and their name. What a link in the folder leads to is left alone."""
    check_idle(profile)
    if profile.folder.is_symlink():
        raise UserError(f"{profile.name}'s folder is a link to {profile.folder.resolve()}. Delete it there.")
    try:
        shutil.rmtree(profile.folder)
    except OSError as error:
        raise UserError(
            f"Not all of {profile.name}'s data could be erased: {error}. Close other programs, and try again."
        ) from None
    note = data_folder() / "current.txt"
    if note.exists() and note.read_bytes() == profile.name.encode():
        note.unlink()
