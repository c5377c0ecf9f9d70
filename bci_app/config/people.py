"""Renames and erases a person."""

import shutil

from acquisition.errors import UserError
from acquisition.files.storage import patiently
from bci_app.config.leftovers import remove_leftovers
from bci_app.config.named_files import portable_settings
from bci_app.config.profiles import Profile, current_name, current_note


def check_idle(profile: Profile) -> None:
    """Whatever runs would go on writing into the old folder."""
    if profile.store().is_locked():
        raise UserError(f"{profile.name}'s speller is running, or another task is. Close it, and try again.")


def rename(profile: Profile, name: str) -> Profile:
    renamed = Profile(name.strip())
    check_idle(profile)
    # Where the file system ignores letter case, "ada" may still become "Ada".
    if renamed.folder.exists() and not renamed.folder.samefile(profile.folder):
        raise UserError(f"There is already somebody called {renamed.name}. Choose another name.")
    own = profile.own_settings()
    if (text := portable_settings(own, gather=False)[0]) != own.text:
        own.replace(text)
    patiently(lambda: profile.folder.rename(renamed.folder))
    renamed.make_current()
    return renamed


def erase(profile: Profile) -> None:
    """All that is in their folder, their name, and unfinished backups. What a link leads to is left alone."""
    check_idle(profile)
    if profile.folder.is_symlink():
        raise UserError(f"{profile.name}'s folder is a link to {profile.folder.resolve()}. Delete it there.")
    try:
        remove_leftovers(profile)
        patiently(lambda: shutil.rmtree(profile.folder))
    except OSError as error:
        raise UserError(
            f"Not all of {profile.name}'s data could be erased: {error}. Close other programs, and try again."
        ) from None
    if current_name() == profile.name:
        current_note().unlink()
