"""A language: its letters, and all that the user sees."""

import re
from functools import cache
from typing import Annotated

from langcodes import tag_is_valid
from pydantic import Field, StringConstraints, field_validator

from acquisition.errors import UserError
from bci_app.config.alphabets import alphabet
from bci_app.config.toml import Table, find_preset, preset_names, read_toml, suggestion, validate

MOST_PHRASES = 35
LONGEST_PHRASE = 200
NONE = "none"  # as a code: predict from the person's own words only
WRITING = ("letters", "rare_letters", "alphabet", "abbreviations", "capitals", "elisions", "plurals")
MOST_GROUPS = 8
# The messages that are meant for the carer.
FOR_THE_CARER = (
    *(
        "calling",
        "alarm",
        "starting",
        "restarting",
        "try_again",
        "end_call",
        "click_ends_call",
        "stalled",
        "stuck",
    ),
    *("no_response", "waiting", "consent", "elevated", "warning", "flashing", "esc_stops", "click_and_esc"),
)
Phrase = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=LONGEST_PHRASE)]
Phrases = Annotated[tuple[Phrase, ...], Field(max_length=MOST_PHRASES)]
Groups = Annotated[dict[Phrase, Phrases], Field(max_length=MOST_GROUPS)]


class Language(Table):
    """`code` chooses the word counts and the voice. `letters` are rows of cells beyond A to Z for the main
    page, and `rare_letters` for the page of signs. `labels` are keyed by item, without the angle brackets.

    An `alphabet` takes the place of A to Z. It and the four below it are explained in `en.toml`, and so is `carer`.
    """

    title: str
    code: str
    letters: tuple[str, ...]
    rare_letters: tuple[str, ...]
    alphabet: str
    abbreviations: str
    capitals: str
    elisions: str
    plurals: str
    calibration_words: str
    yes: Phrase
    no: Phrase
    phrases: Phrases
    groups: Groups
    labels: dict[str, str]
    messages: dict[str, str]
    carer: dict[str, str]

    @field_validator("carer")
    @classmethod
    def _check_names(cls, table: dict[str, str]) -> dict[str, str]:
        for key in table:
            names = re.findall(r"\{(\w+)\}", key)
            if len(set(names)) < len(names) or not all(map(str.isidentifier, names)):
                raise ValueError(f"each {{name}} in {key!r} must be a word, and be there once")
        return table

    @property
    def base_code(self) -> str:
        """Without its region: "pt" for "pt-BR"."""
        return _base(self.code)

    def say(self, key: str, **values: object) -> str:
        """The message, with each {name} in it filled in."""
        return re.sub(r"\{(\w+)\}", lambda name: str(values.get(name[1], name[0])), self.messages[key])


@cache
def english() -> Language:
    path = find_preset("languages", "en", "language")
    return validate(Language, read_toml(path), path)


def load_language(name: str) -> Language:
    """A shipped language, a TOML file, or else a code, which gets its letters and English labels."""
    base = english()
    if name.lower() not in preset_names("languages") and not name.lower().endswith(".toml"):
        if name != NONE and not tag_is_valid(name):
            raise UserError(
                f"There is no language '{name}'. Give its code, such as {', '.join(preset_names('languages'))} or pl, "
                f"or '{NONE}' to predict from the person's own words only."
            )
        return base.model_copy(update={"code": name, "title": name} | _writing_of(name))
    path = find_preset("languages", name, "language")
    given = read_toml(path)
    shipped = name.lower() in preset_names("languages")
    writing = {} if shipped else _writing_of(str(given.get("code", base.code)))
    own = validate(Language, base.model_dump() | writing | given, path)
    if unknown := own.messages.keys() - base.messages.keys():
        key = next(iter(unknown))
        raise UserError(f"{path}: there is no message '{key}'.{suggestion(key, base.messages)}")
    tables = ("labels", "messages", "carer")
    return own.model_copy(update={name: getattr(base, name) | getattr(own, name) for name in tables})


def _base(code: str) -> str:
    return re.split("[-_]", code.lower())[0]


def _writing_of(code: str) -> dict[str, object]:
    """As in its shipped file, or else as far as its words show."""
    if _base(code) in preset_names("languages"):
        return load_language(_base(code)).model_dump(include=set(WRITING))
    found = alphabet(_base(code))
    letters = {"letters": (found.extra,), "rare_letters": (found.rare,), "alphabet": found.own}
    return {**dict.fromkeys(WRITING, ""), **letters}
