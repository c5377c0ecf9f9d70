"""Saves what can be saved of a settings file that can't be read."""

import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from acquisition.errors import UserError
from acquisition.files.storage import set_aside
from acquisition.files.text.encoding import read_text
from bci_app.config.profiles import Profile
from bci_app.config.settings import Tables, load_settings
from bci_app.config.toml import MAX_SETTINGS_BYTES


def repair_settings(profile: Profile) -> Path:
    """Writes a new file with every setting that is valid. Gives the place where the old one is kept."""
    path = profile.folder / "settings.toml"
    kept: Tables = {}
    for table, values in _readable_part(path).items():
        for key, value in values.items() if isinstance(values, dict) else ():
            with suppress(UserError):
                tried = kept | {table: kept.get(table, {}) | {key: value}}
                load_settings(base=tried)
                kept = tried
    old = set_aside(path)
    for table, values in kept.items():
        profile.remember(table, **values)
    return old


def _readable_part(path: Path) -> dict[str, Any]:
    with suppress(UserError, RecursionError, ValueError):
        lines = read_text(path, MAX_SETTINGS_BYTES)[0].split("\n")
        for _ in range(min(len(lines), 500)):
            try:
                return tomllib.loads("\n".join(lines))
            except tomllib.TOMLDecodeError as error:
                place = re.search(r"at line (\d+)", str(error))
                del lines[int(place[1]) - 1 if place else -1]
    return {}
