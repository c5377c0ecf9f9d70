"""The files that a person's settings name: a layout, a language, a picture, a headset, a method or a voice."""

import os
from pathlib import Path

import tomlkit

from bci_app.config.own_settings import OwnSettings

GATHERED = "files"  # the folder, in a backup, of those that lay outside the person's own


def portable_settings(own: OwnSettings, gather: bool) -> tuple[str, dict[str, Path]]:
    """The settings as TOML that still works once the folder has moved or has another name.

    With `gather`, files outside the folder get a place in it. Those come second, by that place.
    """
    layer = own.layer
    folder = Path(os.path.abspath(layer.origin.parent))  # noqa: PTH100 - links are not followed
    document = tomlkit.parse(own.text)
    gathered: dict[str, Path] = {}
    for (table, key), named in layer.named_files().items():
        path = Path(os.path.abspath(named))  # noqa: PTH100
        if path.is_relative_to(folder):
            place = path.relative_to(folder).as_posix()
        elif gather and path.is_file():
            place = f"{GATHERED}/{table}-{key}/{path.name.lstrip('.')}"
            gathered[place] = path
            if key == "voice_file" and Path(f"{path}.json").is_file():
                gathered[f"{place}.json"] = Path(f"{path}.json")
        else:
            continue
        if place != layer.tables[table][key]:
            document[table][key] = place
    return tomlkit.dumps(document), gathered
