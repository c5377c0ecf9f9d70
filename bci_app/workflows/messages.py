"""Imports messages that the person recorded in their own voice. Each becomes a phrase, named by its file."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from acquisition.errors import UserError
from bci_app.config.languages import LONGEST_PHRASE, MOST_GROUPS, MOST_PHRASES, load_language
from bci_app.config.profiles import Profile
from bci_app.output.spoken_text import recording_of
from bci_app.workflows.own_settings import settings_of

FOLDER = "messages"
LITTER = ("thumbs.db", "desktop.ini")
MOST_FILES = 5000


@dataclass
class Imported:
    """`unlisted` counts those that have no room on the pages of phrases. They still play when they are typed."""

    phrases: list[str] = field(default_factory=list)
    refused: list[str] = field(default_factory=list)
    unlisted: int = 0


def import_messages(
    profile: Profile,
    folder: Path,
    as_wav: Callable[[Path], bytes],
    progress: Callable[[float], None] = lambda share: None,
) -> Imported:
    """The folder is left as it is. A message that was imported before is replaced."""
    files = sorted(
        path for path in folder.glob("[!.]*") if path.is_file() and path.name.lower() not in LITTER
    )
    if not 0 < len(files) <= MOST_FILES:
        raise UserError(f"That folder has {len(files)} files. Choose the one that holds the recordings.")
    result = Imported()
    taken: dict[Path, str] = {}
    with profile.store() as store:
        for place, path in enumerate(files):
            progress(place / len(files))
            phrase = " ".join(unicodedata.normalize("NFC", path.stem).replace("_", " ").split())
            target = recording_of(phrase, profile.folder / FOLDER)
            try:
                if not any(map(str.isalnum, phrase)) or len(phrase) > LONGEST_PHRASE:
                    raise UserError(f"{path.name} needs a name that says what it says.")
                if target in taken:
                    raise UserError(f"{path.name} has the same words as {taken[target]}.")
                sound = as_wav(path)
            except UserError as error:
                result.refused.append(str(error))
                continue
            store.save(target, sound)
            taken[target] = path.name
            result.phrases.append(phrase)
    if result.phrases:
        profile.remember("output", messages=FOLDER)
        result.unlisted = _list_as_phrases(profile, result.phrases)
    return result


def _list_as_phrases(profile: Profile, phrases: list[str]) -> int:
    """In groups of their own, unless a page has them already. Gives how many found no room."""
    settings = settings_of(profile)[0]
    speller = settings.speller
    language = load_language(settings.language.name)
    own = language.groups if speller.phrase_groups is None else speller.phrase_groups
    groups = {name: list(each) for name, each in own.items()}
    first = language.phrases if speller.phrases is None else speller.phrases
    listed = [language.yes, language.no, *first, *(phrase for each in groups.values() for phrase in each)]
    known = {recording_of(phrase, Path()) for phrase in listed}
    waiting = [phrase for phrase in phrases if recording_of(phrase, Path()) not in known]
    title = language.say("own_voice")
    for number in count(1):
        name = f"{title} {number}" if number > 1 else title
        if not waiting or (name not in groups and len(groups) >= MOST_GROUPS):
            break
        group = groups.setdefault(name, [])
        room = MOST_PHRASES - len(group)
        group += waiting[:room]
        waiting = waiting[room:]
    profile.remember("speller", phrase_groups=groups)
    return len(waiting)
