"""The carer imports earlier writing and names."""

import pytest

from acquisition.errors import UserError
from bci_app.config.profiles import Profile
from bci_app.tasks.speller.language import own_words
from bci_app.tasks.speller.language.own_words import OwnWords
from bci_app.workflows.spell.word_import import import_words
from tests.support.person import spell
from tests.support.runs import bci


@pytest.fixture
def letter(tmp_path):
    path = tmp_path / "letter.txt"
    path.write_text("“I don’t mind,” said Zoe\u0308 – twice.\r\n", "utf-16")
    return path


def imported():
    return OwnWords.load(Profile().folder / "imported.json")


def test_writing_is_tidied_and_counted_once(letter):
    assert import_words(Profile(), [letter]).words == 6
    assert "imported before" in import_words(Profile(), [letter]).warnings[0]
    assert imported().lexicon.words == ["don't", "i", "mind", "said", "twice", "zoë"]
    assert (imported().lexicon.total, imported().capitals) == (6, {"zoë": "Zoë"})
    assert import_words(Profile(), replace=True).known_words == 0


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"PK\3\4\0\0word/", "not a text"), (rb"{\rtf1 a}", "not plain"), (b"12", "no words")],
)
def test_a_bad_file_changes_nothing(letter, tmp_path, content, cause):
    import_words(Profile(), [letter])
    (tmp_path / "bad").write_bytes(content)
    with pytest.raises(UserError, match=cause):
        import_words(Profile(), [tmp_path / "bad"], replace=True)
    assert imported().lexicon.total == 6


def test_an_import_outlasts_a_running_speller_and_is_used_by_the_next(model_file, letter, tmp_path):
    import_words(Profile(), [letter])
    (tmp_path / "names.txt").write_text("Xaverine\n")
    spell(model_file, "A", lambda: import_words(Profile(), names=[tmp_path / "names.txt"]), "_")
    assert imported().lexicon.total == 6
    assert spell(model_file, "X", "<word:Xaverine>", capitals=False)[0].text == "A Xaverine"


def imports(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text, "utf-8")
    import_words(Profile(), **{"writing": [tmp_path / name]} | options)
    return " ".join(imported().lexicon.words)


ANDROID = """1/2/25, 8:00\u202fAM - Messages are end-to-end encrypted. Tap to learn more.
1/2/25, 8:01\u202fAM - Ines Roth: Warm soup
today
1/2/25, 8:02\u202fAM - Ines Roth: <Media omitted>
1/2/25, 8:02\u202fAM - Ines Roth: You deleted this message
1/2/25, 8:03\u202fAM - Ines Roth: https://example.org/menu
1/2/25, 8:04\u202fAM - Bo: Gladly
"""
IPHONE = """[01.02.25, 08:01:10] Ines Roth: Warm soup today
\u200e[01.02.25, 08:02:00] Ines Roth: \u200eBild weggelassen
[01.02.25, 08:04:00] Bo: Gladly
"""
MAIL = """From: Ines Roth <ines@example.org>
To: Bo <bo@example.org>
Subject: Re: Lunch
Content-Type: text/{kind}; charset=utf-8
Content-Transfer-Encoding: quoted-printable

{body}
"""
PLAIN = MAIL.format(
    kind="plain", body="Warm so=\nup today\n\nOn 1 Feb, Bo wrote:\n> Gladly\n\n-- \nSignature"
)
PAGE = MAIL.format(
    kind="html", body="<style>p{}</style><p>Warm <b>soup</b> today<blockquote>Gladly</blockquote>"
)


@pytest.mark.parametrize(
    "text", [ANDROID, "\n" + ANDROID.replace(" ", "\xa0"), IPHONE, PLAIN, PLAIN.replace("\n", " \r"), PAGE]
)
def test_only_what_the_person_wrote_is_learnt_and_everybodys_name(tmp_path, text):
    assert imports(tmp_path, "export", text, author="ines") == "soup today warm"
    assert imported().names == ["ines", "roth", "bo"]


def test_a_chat_is_not_learnt_until_it_is_known_who_the_person_is(tmp_path):
    with pytest.raises(UserError, match=r"several people wrote: Ines Roth, Bo.*--author"):
        imports(tmp_path, "chat.txt", ANDROID)
    with pytest.raises(UserError, match="Nobody called Cy"):
        imports(tmp_path, "chat.txt", ANDROID, author="Cy")
    assert imports(tmp_path, "WhatsApp Chat with Ines Roth.txt", ANDROID) == "gladly"


def test_a_mail_that_the_person_got_teaches_only_names(tmp_path):
    assert imports(tmp_path, "got.eml", PLAIN, author="Bo") == ""


def test_an_address_book_gives_its_names_in_their_form(tmp_path):
    cards = [
        "VERSION:2.1\nN;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:M=C3=BCller;Anne-Marie;;;\nTEL;CELL:123",
        "VERSION:3.0\nFN:NHS Direct\nORG:Trust\nEMAIL:a@example.org",
    ]
    text = "".join(f"BEGIN:VCARD\n{card}\nEND:VCARD\n" for card in cards)
    imports(tmp_path, "all.vcf", text, writing=[], names=[tmp_path / "all.vcf"])
    assert list(imported().capitals.values()) == ["Anne-Marie", "Müller", "NHS", "Direct"]


def test_a_large_corpus_is_cut_down_to_its_commonest_pairs_and_keeps_every_words_count(monkeypatch):
    monkeypatch.setattr(own_words, "MOST_COUNTS", 8)
    monkeypatch.setattr(own_words, "PIECE", 50)
    words, shares = OwnWords(), []
    count = words.read("Feed the cat.\n" * 9 + "One two three four five six", progress=shares.append)
    assert (count, words.lexicon.total, shares[-1], len(shares) > 2) == (33, 33, 1, True)
    assert (words.after("the").words, words.after("two").words) == (["cat"], [])


def test_the_carer_makes_it_forget_a_word_from_anywhere(tmp_path):
    imports(tmp_path, "letter.txt", "Ask Zorbo tomorrow")
    assert bci("words", "--forget", "Zorbo", "--forget", "tomorrow")["forgotten"] == ["zorbo", "tomorrow"]
    assert b"orbo" not in (Profile().folder / "imported.json").read_bytes()
    assert OwnWords.load(Profile().folder / "words.json").forgotten == {"tomorrow"}


def test_their_own_name_is_offered_from_the_start(model_file, monkeypatch):
    monkeypatch.setattr("benchmarks.people.runs.Profile", lambda: Profile("Xaverine Quill"))
    assert spell(model_file, "X", "<word:Xaverine>", capitals=False)[0].text == "Xaverine"


def test_a_mended_text_and_a_forgotten_word_outlast_a_restart(model_file):
    to_edit = "<page:more>", "<page:read>"
    spell(model_file, *"Q_Z_", *to_edit, "<word-back>", "<word-back>")
    outcome, _ = spell(model_file, "X", "<end>", *"TEA", *to_edit, "<forget>")
    assert outcome.text == "QX Z "
    assert OwnWords.load(Profile().folder / "words.json").forgotten == {"tea"}
