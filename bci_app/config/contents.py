"""All that a person owns: each kind of file in their folder, its limit, and whether it has a last good copy."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from bci_app.config.toml import MAX_SETTINGS_BYTES

MEBIBYTE = 1 << 20
COPIES = "last-good"  # the folder of the last good copies


@dataclass(frozen=True)
class Kind:
    """`pattern` matches the end of a path. `limit` is in bytes; None for what is never read whole at a start.

    A `plain` file is text, in which a power cut shows as zeros or as nothing at all.
    """

    pattern: str
    limit: int | None = None
    copied: bool = False
    plain: bool = True


SETTINGS = Kind("settings.toml", MAX_SETTINGS_BYTES, copied=True)
WORDS = Kind("words.json", 64 * MEBIBYTE, copied=True)
IMPORTED = Kind("imported.json", 64 * MEBIBYTE, copied=True)
USAGE = Kind("usage.json", 16 * MEBIBYTE, copied=True)
HABITS = Kind("habits.json", MEBIBYTE, copied=True)
CLICKS = Kind("clicks.json", MEBIBYTE, copied=True)
RECORDINGS = Kind("recordings/*")
WARNED = Kind("warned")
UNSEEN_COMMAND = Kind("unseen-command")

# The first that matches counts.
KINDS = (
    SETTINGS,
    Kind("text*.txt", 64 * MEBIBYTE, copied=True),
    Kind("text*.state.json", MEBIBYTE),  # where the person was, which is soon out of date
    Kind("text*.json", 256 * MEBIBYTE, copied=True),  # what Undo would bring back, such as a whole text
    WORDS,
    IMPORTED,
    USAGE,
    HABITS,
    CLICKS,
    Kind("learnt/*/*.npz", 512 * MEBIBYTE, plain=False),  # the day before serves as its copy
    Kind("models/*.npz", 512 * MEBIBYTE, copied=True, plain=False),
    Kind("models/*reaction.json", MEBIBYTE),
    Kind("checked-*.txt", MEBIBYTE),
    Kind("voices/*/*", plain=False),
    Kind("messages/*.wav", plain=False),
    RECORDINGS,
    WARNED,
    UNSEEN_COMMAND,
    Kind("*"),  # whatever a carer has put there, and files that were set aside as damaged
)


def kind_of(path: Path) -> Kind:
    return next(kind for kind in KINDS if path.match(kind.pattern))


def owned_files(folder: Path) -> Iterator[Path]:
    """Locks and half-written drafts begin with a dot, and are nobody's."""
    return (path for path in sorted(folder.rglob("[!.]*")) if path.is_file())


def locks_in(folder: Path) -> list[Path]:
    return sorted(folder.rglob(".*.lock"))


def drafts_in(folder: Path) -> list[Path]:
    return sorted(folder.rglob(".*.tmp"))
