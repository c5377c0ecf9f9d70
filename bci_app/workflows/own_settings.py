"""The settings that a person's run goes by. No fault of their own files may keep them from talking."""

from collections.abc import Callable
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.text.encoding import read_bytes
from bci_app.config.languages import load_language
from bci_app.config.profiles import Profile
from bci_app.config.settings import Layer, Settings, Tables, load_settings
from bci_app.decoding.stages.estimator import is_estimator
from bci_app.tasks.speller.layouts import load_pages

COMMAND_OFF = "The program that a call runs came with a backup, and is off. Open the settings to see it."
ESTIMATOR_OFF = (
    "The person's settings name code as the decoder. Settings come with backups too, so it is not imported. "
    "Name it with --method or --config."
)
# How to try each file that has a default to stand in for it, and the keys that go with it.
_TRIALS: dict[tuple[str, str], tuple[Callable[[Path], object], tuple[str, ...]]] = {
    ("speller", "layout"): (lambda path: load_pages(str(path)), ("layout",)),
    ("speller", "image"): (lambda path: read_bytes(path, 1), ("image", "style")),
    ("language", "name"): (lambda path: load_language(str(path)), ("name",)),
    ("language", "carer"): (lambda path: load_language(str(path)), ("carer",)),
}


def settings_of(
    profile: Profile, config: Path | None = None, flags: Tables | None = None, base: Tables | None = None
) -> tuple[Settings, tuple[str, ...]]:
    """With a warning for each thing that was passed over. A fault in `config` or `flags` is an error."""
    own = profile.own_settings()
    layer = own.layer
    warnings = [own.fault] if own.fault else []
    if profile.command_unseen and layer.tables.get("call", {}).pop("command", None):
        warnings.append(COMMAND_OFF)
    if is_estimator(layer.tables.get("decoder", {}).get("method", "")):
        del layer.tables["decoder"]
        warnings.append(ESTIMATOR_OFF)
    warnings += _drop_broken_files(layer)
    return load_settings([layer, config], flags, base), tuple(warnings)


def _drop_broken_files(layer: Layer) -> list[str]:
    warnings = []
    for (table, key), path in layer.named_files().items():
        unused_picture = key == "image" and layer.tables[table].get("style") != "image"
        if (table, key) not in _TRIALS or unused_picture:
            continue
        attempt, keys = _TRIALS[table, key]
        try:
            attempt(path)
        except UserError as error:
            warnings.append(f"{error} The usual {table}.{keys[-1]} is used meanwhile.")
            for each in keys:
                layer.tables[table].pop(each, None)
    return warnings
