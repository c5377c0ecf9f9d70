"""Whatever befalls a file that we save, the person can talk."""

import os
import shutil
from contextlib import closing, suppress
from random import Random

import pytest

from acquisition.errors import UserError
from bci_app.config.clicks import load_clicks, save_clicks
from bci_app.config.contents import COPIES, KINDS, kind_of, owned_files
from bci_app.config.profiles import Profile
from bci_app.config.reactions import load_reaction, save_reaction
from bci_app.decoding.model import load_model, model_from_bytes
from bci_app.decoding.online.reaction import Reaction
from bci_app.tasks.speller.building import make_keyboard
from bci_app.workflows.live.models import choose_model
from bci_app.workflows.own_settings import settings_of
from bci_app.workflows.spell.text_store import TextStore
from bci_app.workflows.spell.word_import import import_words
from bci_app.workflows.usage import read_usage
from bci_app.workflows.yes_no import trust
from tests.support.person import spell
from tests.support.runs import bci, simulated

TEXT = "HI TO MY JO"


def flipped(content, random):
    """Half the time near the end, where a ZIP file has its directory."""
    place = random.randrange(max(len(content) - 800, 0) if random.random() < 0.5 else 0, len(content))
    return content[:place] + bytes([content[place] ^ 1 << random.randrange(8)]) + content[place + 1 :]


DAMAGE = {
    "zeros": lambda content, random: bytes(len(content)),
    "empty": lambda content, random: b"",
    "zeros at the end": lambda content, random: content[: len(content) // 2].ljust(len(content), b"\0"),
    "cut": lambda content, random: content[: random.randrange(len(content))],
    "noise": lambda content, random: random.randbytes(len(content)),
    "bit": flipped,
}
POWER_CUT = ("zeros", "empty", "zeros at the end")


@pytest.fixture
def person(model, tmp_path):
    """With a file of every kind, all of which have been opened once."""
    profile = Profile()
    model.save(profile.new_model("simulated-speller"))
    profile.remember("speller", saved_phrases=["Turn me over"], pace=1)
    (tmp_path / "letter.txt").write_text("Dear Ottoline, come soon.")
    import_words(profile, [tmp_path / "letter.txt"])
    save_reaction(profile, True, Reaction())
    save_clicks(profile.store(), [(10, 20)])
    profile.store().save(profile.folder / "checked-simulated-yes-no.txt", b"2026-01-01 00 True")
    spell(None, *TEXT.replace(" ", "_"))
    return profile


def begin(profile):
    """All that a start reads: the text, the settings, and the warnings."""
    settings, warnings = settings_of(profile)
    chosen = choose_model(None, simulated(None), "speller")
    load_reaction(profile, True)
    trust.standing(simulated(None), chosen.model)
    with closing(profile.store()) as store:
        files = TextStore(store, store.folder)
        files.load_whereabouts()
        habits = files.load_habits()
        keyboard = make_keyboard(
            settings, files.load_document(), files.load_words(), files.load_imported(), habits
        )
        read_usage(store, store.folder)
        load_clicks(store)
    text = keyboard.draft.text
    keyboard.select("A")
    keyboard.select("<undo>")
    keyboard.select("<undo>")
    return text, settings, [*warnings, *chosen.warnings, *store.take_warnings()]


@pytest.mark.parametrize("copies", [True, False])
def test_no_damage_to_any_kind_of_file_stops_a_start(person, tmp_path, copies):
    random, whole = Random(23), begin(person)
    assert (whole[0], whole[2]) == (TEXT, [])
    shutil.rmtree(person.folder / "recordings")
    paths = [path for path in owned_files(person.folder) if COPIES not in path.parts and path.stat().st_size]
    assert set(map(kind_of, paths)) == {kind for kind in KINDS if kind.limit}
    if not copies:
        shutil.rmtree(person.folder / COPIES)
    shutil.copytree(person.folder, tmp_path / "sound")
    for path in paths:
        for name in (*DAMAGE, *["bit"] * 6):
            shutil.rmtree(person.folder)
            shutil.copytree(tmp_path / "sound", person.folder)
            path.write_bytes(DAMAGE[name](path.read_bytes(), random))
            text, settings, warnings = begin(person)
            if copies and name in POWER_CUT:
                assert (text, settings) == whole[:2], (path.name, name)
                assert warnings or not kind_of(path).copied, (path.name, name)


def test_a_flipped_bit_in_a_model_is_damage_or_harmless(model_file):
    random, content = Random(0), model_file.read_bytes()
    header = load_model(model_file).header
    for _ in range(1500):
        with suppress(UserError):
            assert model_from_bytes(flipped(content, random), "It").header == header


def test_settings_full_of_zeros_cost_a_warning_and_the_next_change_mends_them(person):
    person.settings_file.write_bytes(bytes(300))
    run = ("--source", "sim", "--participant", "good", "--speed", "max", "--headless", "--text", "NO")
    report = bci("spell", *run)
    assert report["text"] == "NO" and "last good settings" in " ".join(report["warnings"])
    person.remember("speller", pace=0)
    settings, warnings = settings_of(person)
    assert (settings.speller.saved_phrases, settings.speller.pace, warnings) == (("Turn me over",), 0, ())


@pytest.mark.parametrize(
    ("table", "values"),
    [
        ("speller", {"layout": "gone.toml"}),
        ("speller", {"image": "gone.png", "style": "image"}),
        ("language", {"name": "gone.toml"}),
    ],
)
def test_a_file_of_the_persons_own_that_is_gone_gives_way_to_the_usual_one(table, values):
    usual = settings_of(Profile())[0]
    Profile().remember(table, **values)
    settings, warnings = settings_of(Profile())
    assert getattr(settings, table) == getattr(usual, table) and "gone." in warnings[0]


def test_a_huge_file_of_words_is_set_aside_unread(person):
    os.truncate(person.folder / "words.json", 6 << 30)
    assert "64 MB, the limit" in begin(person)[2][0]


@pytest.mark.parametrize("side", [17, 300])
def test_a_layout_with_too_many_cells_is_refused(tmp_path, side):
    rows = [" ".join(f"{row}.{column}" for column in range(side)) for row in range(side)]
    (tmp_path / "huge.toml").write_text(f"rows = {rows}")
    with pytest.raises(UserError, match="the limit is 256"):
        make_keyboard(simulated(None, speller={"layout": str(tmp_path / "huge.toml")}).settings)
