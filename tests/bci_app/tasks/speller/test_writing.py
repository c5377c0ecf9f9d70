"""Sentences, case and words beyond lower-case English, and mending a text."""

from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.events import Decision, Text, decode, encode
from bci_app.config.alphabets import counted_languages
from bci_app.config.languages import load_language
from bci_app.config.settings import load_settings
from bci_app.tasks.paradigms import speller_task
from bci_app.tasks.speller.building import make_keyboard
from bci_app.tasks.speller.copying import Copyist
from bci_app.tasks.speller.document import Document
from bci_app.tasks.speller.editor import Draft
from bci_app.tasks.speller.language.own_words import OwnWords
from bci_app.tasks.speller.layouts import load_pages
from bci_app.tasks.speller.transcript import Transcript


def keyboard_for(language="en", text="", **given):
    keyboard = make_keyboard(
        load_settings(flags={"language": {"name": language}}), Document(Draft(text)), **given
    )
    keyboard.speaks_sentences = True
    return keyboard


def select(keyboard, selected):
    """Gives what was spoken."""
    return [said for item in selected.split() if (said := keyboard.select(item).speech)]


def offers(keyboard):
    return [label for item, label in zip(keyboard.layout.items, keyboard.layout.labels, strict=True)][:6]


@pytest.mark.parametrize(
    ("language", "goal", "spoken"),
    [
        ("en", "At 10:30? It is 2.5, or 1,000.", ["At 10:30?"]),
        ("en", "At 10:30. I am 60. Yes.", ["At 10:30.", "I am 60.", "Yes."]),
        ("en", "The dr. is here, i.e. now, e.g. at 9 a.m. today.", None),
        ("en", "So do I. Thanks.", ["So do I.", "Thanks."]),
        ("en", "To jo@example.co.uk. Then rest.", ["To jo@example.co.uk.", "Then rest."]),
        ("de", "Das ist z.b. groß.", None),
        ("fr", "J'ai mal, c'est tout, dit-il.", None),
        ("tr", "İyi. Ilık çay iç.", ["İyi.", "Ilık çay iç."]),
        ("el", "Πώς είσαι; Ίσως.", ["Πώς είσαι;", "Ίσως."]),
        ("ar", "كيف؟ نعم، لا.", ["كيف؟", "نعم، لا."]),
        ("hi", "पानी? हाँ। बस।", ["पानी?", "हाँ।", "बस।"]),
        ("pl", "Chcę pić.", None),
    ],
)
def test_a_text_is_typed_without_a_correction_and_spoken_by_its_sentences(language, goal, spoken):
    keyboard = keyboard_for(language)
    copyist, selected, said = Copyist(goal, keyboard), [], []
    while not copyist.finished and len(selected) < 150:
        selected.append(copyist.wanted())
        said += filter(None, [keyboard.select(selected[-1]).speech])
    assert (keyboard.draft.text, said) == (goal, spoken or [goal])
    assert not {"<backspace>", "<undo>"} & set(selected)


def test_after_a_point_that_may_be_a_decimal_one_speak_is_at_hand():
    keyboard = keyboard_for()
    assert not select(keyboard, "A T _ 1 0 .")
    assert "<speak>" in keyboard.layout.items[:6]


def test_georgian_gets_no_capitals():
    keyboard = keyboard_for("ka")
    select(keyboard, "კ ი . ა")
    assert keyboard.draft.text == "კი. ა"


@pytest.mark.parametrize(
    ("text", "said"),
    [("Is the ICU in the US?", "Is the ICU in the US?"), ("I HAVE ALS. HELP US", "i have ALS. help us")],
)
def test_a_voice_gets_capitals_only_where_it_is_to_spell(text, said):
    assert keyboard_for().pronounceable(text) == said


@pytest.mark.parametrize(
    ("language", "text", "offered"),
    [
        ("en", "I dont", "don't"),
        ("en", "In the us", "US"),
        ("en", "Ask the nh", "NHS"),
        ("en", "A well-kno", "well-known"),
        ("fr", "Oui, cest", "c'est"),
        ("fr", "Dans l'abbay", "l'abbaye"),
        ("de", "Sehr fleis", "fleißig"),
        ("es", "Yo neces", "necesito"),
        ("el", "Ο άνθρωπ", "άνθρωπος"),
        ("pl", "Bardzo dziek", "dziękuję"),
    ],
)
def test_what_is_offered(language, text, offered):
    assert offered in offers(keyboard_for(language, text))


@pytest.mark.parametrize("code", counted_languages())
def test_a_code_alone_gives_a_layout_that_spells_the_commonest_words(code):
    from wordfreq import top_n_list

    from bci_app.config.alphabets import COUNTED_AS

    pages = load_pages("words", load_language(code))
    letters = {
        each for word in top_n_list(COUNTED_AS.get(code, code), 200) for each in word if each.isalpha()
    }
    assert not {each for each in letters if not any(page.item_for(each) for page in pages.values())}
    assert len(pages["main"].items) <= 78
    assert pages["main"].right_to_left == (code in ("ar", "fa", "he", "ur"))


@pytest.mark.parametrize(
    ("language", "start", "word"), [("en", "Ring Ana", "anal"), ("es", "Qué mierd", "mierda")]
)
def test_a_rude_word_is_offered_only_once_it_has_been_typed(language, start, word):
    assert word not in [each.lower() for each in offers(keyboard_for(language, start))]
    own = OwnWords()
    own.learn(start.split()[0].lower(), word)
    assert word in [each.lower() for each in offers(keyboard_for(language, start, words=own))]


def test_a_forgotten_word_stays_away_until_it_is_spelt_out():
    own = OwnWords()
    own.read("I want zorb now. I want zorb.")
    keyboard = keyboard_for(words=own)
    select(keyboard, "<word:ZORB> <forget> <word:TOMORROW>")
    assert keyboard.select("<forget>").forgot
    select(keyboard, "T O M O")
    assert (keyboard.draft.text, "Tomorrow" in offers(keyboard)) == ("Tomo", False)
    assert b"zorb" not in own.to_bytes()
    own.learn("", "tomorrow")
    assert "Tomorrow" in offers(keyboard_for("en", "Tomo", words=own))


@pytest.mark.parametrize(
    ("language", "word", "plural"),
    [
        ("en", "PILLOW", "pillows"),
        ("en", "BABY", "babies"),
        ("fr", "JOURNAL", "journaux"),
        ("es", "FLOR", "flores"),
    ],
)
def test_a_plural_takes_one_selection(language, word, plural):
    keyboard = keyboard_for(language, "2 ")
    select(keyboard, f"<word:{word}>")
    keyboard.select(keyboard.layout.items[offers(keyboard).index(plural)])
    assert keyboard.draft.shown == f"2 {plural} "


@pytest.mark.parametrize(
    ("selected", "text"),
    [
        ("<word-back> <backspace> G <end> .", "I see a cag now."),
        ("<word-back> <delete-word> <word:DOG> <end> <word:TOO>", "I see a dog now too"),
        (
            "<word-back> <word-back> <delete-word> <word-forward> S <word-forward> <word-forward> A",
            "I see cats now a",
        ),
        ("<word-back> <word-back> _ <word:BIG> <end>", "I see a big cat now"),
        ("<word-back> " * 9 + "<word:SO> <end>", "So I see a cat now"),
        ("<word-back> <clear> <undo> S", "I see a cats now "),
    ],
)
def test_a_word_is_mended_in_its_place(selected, text):
    keyboard = keyboard_for()
    select(keyboard, "<word:I> <word:SEE> <word:A> <word:CAT> <word:NOW>")
    for item in selected.split():
        keyboard.select(item)
        assert ("<end>" in keyboard.layout.items) == bool(keyboard.draft.behind)
    assert keyboard.draft.whole == text


def test_another_applications_caret_is_not_moved_behind_its_back():
    keyboard = keyboard_for()
    keyboard.switch_to(True, False)
    select(keyboard, "A _ B <page:read>")
    assert not {"<word-back>", "<word-forward>", "<end>"} & set(keyboard.layout.items)


EDITS = [
    *"AI_.5",
    "<word:HI>",
    "<word-back>",
    "<word-back>",
    "<word-forward>",
    "<end>",
    "<backspace>",
    "<delete-word>",
]


@given(st.lists(st.sampled_from([*EDITS, "<clear>"]), max_size=25))
def test_undo_takes_back_any_edit_and_a_move_loses_no_letter(selected):
    keyboard = keyboard_for("none", "One two, three")
    for item in selected:
        before = keyboard.draft
        if edit := keyboard.select(item).edit:
            undone = keyboard.draft.apply("<undo>")
            assert (undone.text, undone.behind, undone.owed) == (before.text, before.behind, before.owed)
            assert not edit.moves or before.whole.replace(" ", "") == keyboard.draft.whole.replace(" ", "")


@pytest.mark.parametrize("earlier", ["", "zzz zz zzz "])
@pytest.mark.parametrize("seed", range(4))
def test_a_replay_follows_the_caret_and_holds_nothing_of_an_earlier_text(seed, earlier):
    random, transcript = Random(seed), Transcript()
    speller = speller_task(load_settings(), keyboard=keyboard_for("en", earlier))
    speller.advance(0)
    for number in range(60):
        decision = Decision(number, number, random.choice([*EDITS, "<undo>", "<case>"]), 1, 1.0)
        speller.outbox.append(decision)
        speller.handle(decision, number)
        speller.advance(number)
        for event in speller.outbox:
            if isinstance(event, Text | Decision):
                transcript.note(decode(number, encode(event)))
        speller.outbox.clear()
        assert "z" not in transcript.draft.text
        assert earlier or transcript.draft.text == speller.text
