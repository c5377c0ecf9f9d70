"""Prediction from context, punctuation and capitals."""

import sys

import pytest

from acquisition.events import Decision
from bci_app.config.settings import load_settings
from bci_app.tasks.paradigms import speller_task
from bci_app.tasks.speller.building import make_keyboard
from bci_app.tasks.speller.copying import Copyist
from bci_app.tasks.speller.language.general import GeneralModel
from bci_app.tasks.speller.language.own_words import OwnWords
from bci_app.tasks.speller.language.writing import Writing
from bci_app.tasks.speller.transcript import Transcript


def typed(selected, own=None, imported=None, **flags):
    keyboard = make_keyboard(load_settings(flags=flags), words=own, imported=imported)
    for item in selected.split():
        keyboard.select(item)
    return keyboard


def copied(goal, keyboard):
    copyist, selected = Copyist(goal, keyboard), []
    while not copyist.finished and len(selected) < 99:
        selected.append(copyist.wanted())
        keyboard.select(selected[-1])
    return selected


@pytest.mark.parametrize(
    ("selected", "text"),
    [
        ("H I . <word:HOW> A R E _ <word:YOU> ? O K", "Hi. How are you? Ok"),
        ("S O _ I _ S I T , I ' M _ I N", "So I sit, I'm in"),
        ("S O _ I _ <backspace> T", "So it"),
        ("S O _ <word:I'LL> M <word:McKay> <enter> A", "So I'll McKay\nA"),
        ("3 . 5 _ A . <backspace> B", "3.5 a.b"),
        ("A _ <case> B C <case> d <case> E", "A BCde"),
        ("<case> <case> i _ a <case> _ B", "i a b"),
        ("<private> A B . C <case> d _ i _", "AB.Cd i "),
        ("<private> <case> <private> A B", "Ab"),
    ],
)
def test_capitals_and_spaces_are_set(selected, text):
    assert typed(selected).draft.text == text


def test_where_no_capitals_are_set():
    assert typed("H I", speller={"layout": "classic"}).draft.text == "HI"
    keyboard = typed("", speller={"lower_case": True})
    copied("so. i am", keyboard)
    assert keyboard.draft.text == "so. i am"
    keyboard = speller_task(load_settings(), "SO. I AM").keyboard
    assert "_" not in copied("SO. I AM", keyboard)
    assert keyboard.draft.text == "SO. I AM"


def test_labels_show_what_will_be_typed():
    for selected, label in (("", "H"), ("A", "h"), ("A .", "H"), ("A <case>", "H")):
        layout = typed(selected).layout
        assert layout.labels[layout.items.index("H")] == label


def test_likely_signs_cost_one_selection():
    selected = copied("How are you? Thank you very much.", typed(""))
    assert "<page:more>" not in selected
    assert len(selected) <= 12


@pytest.mark.parametrize("language", ["de", "es", "fr"])
def test_other_languages_get_signs_and_capitals(language):
    keyboard = typed(
        {"de": "<word:DANKE>", "es": "<word:GRACIAS>", "fr": "<word:MERCI>"}[language],
        language={"name": language},
    )
    assert "." in keyboard.layout.items
    assert len(set(keyboard.layout.items)) == len(keyboard.layout.items)
    assert typed("N O . A _ I _", language={"name": language}).draft.text == "No. A i "


def test_own_words_have_two_words_of_context_and_outlast_saving(tmp_path):
    own = OwnWords()
    own.read("Feed the zorb. Wash the quux. " * 3)
    (tmp_path / "words.json").write_bytes(own.to_bytes())
    own = OwnWords.load(tmp_path / "words.json")
    assert typed("<word:FEED> <word:THE>", own).layout.items[0] == "<word:ZORB>"
    assert typed("<word:WASH> <word:THE>", own).layout.items[0] == "<word:QUUX>"


def test_an_overlooked_word_comes_back():
    assert "<word:TOMORROW>" in typed("T O").layout.items
    assert "<word:TOMORROW>" in typed("T O M O").layout.items


def test_an_unknown_word_is_predicted_by_its_spelling():
    keyboard = typed("Z O R B A T I")
    prior = dict(zip(keyboard.layout.items, keyboard.prior(), strict=True))
    assert prior["O"] > 10 * prior["Q"]


def test_names_get_their_capitals_but_common_words_do_not():
    names = OwnWords()
    names.add_names(["McKay", "Will"])
    keyboard = typed("", imported=names)
    copied("ask mckay if he will go", keyboard)
    assert keyboard.draft.text == "Ask McKay if he will go"
    assert "<word:Will>" in typed("A _ W I L L", imported=names).layout.items


def test_without_the_trigram_there_is_a_warning_and_word_counts(monkeypatch):
    monkeypatch.setitem(sys.modules, "bci_trigram", None)
    model = GeneralModel(Writing())
    assert "Install bci-app again" in model.warning
    assert model.counts.share("the") > 0


def test_markers_without_a_style_are_typed_as_they_are():
    transcript = Transcript()
    for number, item in enumerate("HI.A"):
        transcript.note(Decision(number, number, item, 1, 1.0))
    assert transcript.draft.text == "HI.A"
