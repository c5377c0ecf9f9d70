import re

import pytest

from acquisition.errors import UserError
from bci_app.config.languages import english, load_language
from bci_app.config.settings import load_settings
from bci_app.config.toml import find_preset, preset_names, read_toml
from bci_app.output.chords import parse_chord
from bci_app.tasks.cells import Need
from bci_app.tasks.speller import items
from bci_app.tasks.speller.building import make_keyboard
from bci_app.tasks.speller.copying import Copyist
from bci_app.tasks.speller.paradigm import calibration_task


def keyboard_after(*selected, language="en"):
    keyboard = make_keyboard(load_settings(flags={"language": {"name": language}}))
    keyboard.has, keyboard.speaks_sentences = ~Need.NOTHING, True
    keyboard.effects = [keyboard.select(item) for item in selected]
    return keyboard


@pytest.mark.parametrize("name", preset_names("languages"))
def test_a_language_has_every_label_and_message_and_every_page_has_a_way_back(name):
    own = read_toml(find_preset("languages", name, "language"))
    assert own["labels"].keys() == english().labels.keys()
    names = [
        {key: set(re.findall("{.*?}", text)) for key, text in each.items()}
        for each in (own["messages"], english().messages)
    ]
    assert names[0] == names[1]
    keyboard, seen = keyboard_after("<elsewhere>", language=name), ["<page:main>"]
    for page in seen:
        keyboard.select(page)
        cells = keyboard.layout.items
        assert len(set(cells)) == len(cells)
        assert [bool(label) for label in keyboard.layout.labels] == ["<blank:" not in cell for cell in cells]
        assert page == "<page:main>" or "<page:main>" in cells
        assert all(parse_chord(text) for kind, text in map(items.parse, cells) if kind == "key")
        seen += [cell for cell in cells if cell.startswith("<page:") and cell not in seen]
    assert len(seen) == 11


@pytest.mark.parametrize(
    ("language", "text"), [("de", "Grüße, Bär"), ("es", "¿El niño comió?"), ("fr", "Où est l'île, ma sœur?")]
)
def test_each_language_can_be_typed(language, text):
    keyboard = keyboard_after(language=language)
    copyist = Copyist(text, keyboard)
    for _ in range(60):
        if not copyist.finished:
            keyboard.select(copyist.wanted())
    assert keyboard.draft.text.lower() == text.lower()


def test_prediction_ignores_missing_accents():
    keyboard = keyboard_after(*"NIN", language="es")
    assert "<word:NIÑO>" in keyboard.layout.items
    edit = keyboard.select("<word:NIÑO>").edit
    assert (edit.erased, edit.added) == ("n", "ño")


def test_what_the_user_sees_is_in_their_language():
    keyboard = keyboard_after(language="de")
    assert {"Ä", "Leerzeichen", "Löschen"} <= set(keyboard.layout.labels)
    keyboard.select("<page:phrases>")
    assert keyboard.layout.labels[:3] == ("Ja", "Nein", "Danke")
    assert calibration_task(load_settings(flags={"language": {"name": "de"}})).advance(0).text == "BRAUN"


def test_a_language_of_ones_own_falls_back_on_english_and_names_a_slip(tmp_path):
    path = tmp_path / "nl.toml"
    path.write_text('code = "nl"\n[messages]\nspell = "Spel {text} {0.x}"')
    language = load_language(str(path))
    assert (language.say("spell", text="{text}"), language.say("paused")) == ("Spel {text} {0.x}", "Paused")
    path.write_text('[messages]\nspel = "x"')
    with pytest.raises(UserError, match="Did you mean 'spell'"):
        load_language(str(path))


@pytest.mark.parametrize(
    ("selected", "speech"),
    [("H I . _ O K ?", ["Hi.", "Ok?"]), ("3 . 5", []), ("<private> H I .", []), ("<elsewhere> H I .", [])],
)
def test_a_finished_sentence_is_spoken_only_when_talking(selected, speech):
    assert [effect.speech for effect in keyboard_after(*selected.split()).effects if effect.speech] == speech


def test_nothing_private_becomes_a_phrase_or_a_message():
    phrasebook = keyboard_after("<private>", *"QZ", "<speak>", "<save-phrase>").phrasebook
    assert (phrasebook.saved, phrasebook.messages) == ((), ())


def test_keys_go_only_elsewhere_and_put_what_was_typed_beyond_reach():
    assert "<page:keys>" not in keyboard_after("<page:more>").layout.items
    keyboard = keyboard_after("A", "<key:tab>", "<elsewhere>", "B", "<key:left>", "<backspace>", "<talk>")
    assert [effect.key for effect in keyboard.effects if effect.key] == ["left"]
    assert (keyboard.effects[-2].edit, keyboard.draft.text) == (None, "A")
