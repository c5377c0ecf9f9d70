"""All that a carer reads is in each shipped language."""

import ast
import re
from pathlib import Path

import pytest

from acquisition.errors import UserError
from bci_app.config.languages import load_language
from bci_app.config.toml import find_preset, read_toml
from bci_app.ui.translation import GAP, NAME, Phrasing, tr, use_language
from bci_app.ui.wording import for_window
from tests.bci_app.ui.test_wording import texts

ROOT = Path(__file__).parents[3]
OTHERS = ["de", "es", "fr"]
# The windows, and whatever can pause a run, ring the bell or keep a headset from opening.
READ_BY_THE_CARER = (
    "bci_app/ui/home/*.py",
    "bci_app/ui/guide/*.py",
    "bci_app/ui/settings/*.py",
    "bci_app/ui/check_window.py",
    "bci_app/ui/questions.py",
    "bci_app/workflows/headset.py",
    "bci_app/workflows/check.py",
    "bci_app/workflows/calibrate.py",
    "bci_app/workflows/kiosk/*.py",
    "bci_app/workflows/live/bell.py",
    "bci_app/workflows/live/connection.py",
    "bci_app/workflows/spell/word_import.py",
    "bci_app/workflows/messages.py",
    "bci_app/config/people.py",
    "bci_app/config/voices.py",
    "bci_app/output/sound_files.py",
    "bci_app/decoding/training/verdict.py",
    "bci_app/decoding/online/*_watch.py",
    "bci_app/output/speech.py",
    "bci_app/output/chimes.py",
    "bci_app/runtime/recorder.py",
    "bci_app/runtime/session.py",
    "stimulus/qt/sink.py",
    "acquisition/quality.py",
    "acquisition/thread.py",
    "acquisition/sources/intake.py",
    "acquisition/sources/boards/source.py",
    "acquisition/sources/boards/catalogue.py",
    "acquisition/sources/boards/serial_port.py",
    "acquisition/sources/lsl/source.py",
    "acquisition/sources/lsl/inlet.py",
)
WORDS = re.compile(r"(X |X's |[A-Z][a-z']|[AI] ).*")
NO_WORDS = re.compile(r".*\(\*.*|Error: ?|[A-Z]\w+[A-Z]\w+|X [^a-z]*|X – bci-app")
# Parts of sentences, lines of the log, news that a trouble is over, and what only a typed setting can cause.
NOT_SHOWN = re.compile(
    r"X X\.zip|Start X|X Hz |X channels|X and X|The settings$|A task failed|The report failed|.* is set\.X"
    r"|.*(is back|works again|usable again|signal again|unit again|is over|has changed|caught up|is charged)\.$"
    r"|No more values|.*(--|marker|BrainFlow (has|did|looks)|master board|EEG channels|which board)"
    r"|A real headset|Choose another board|Did you mean|The boards are|Give the board's"
    r"|Use Windows|Use its maker|Ask whoever|Qt lacks|Siobhan"
)


def sentences():
    paths = [path for pattern in READ_BY_THE_CARER for path in sorted(ROOT.glob(pattern))]
    found = [text for path in paths for text in texts(ast.parse(path.read_text("utf-8")))]
    use_language(load_language("en").model_copy(update={"carer": {}}))
    parts = [re.sub("^X (?=[A-Z][a-y])", "", part) for text in found for part in GAP.split(for_window(text))]
    words = [part.strip() for part in parts if WORDS.fullmatch(part) and not NO_WORDS.fullmatch(part)]
    return [part for part in dict.fromkeys(words) if not NOT_SHOWN.match(part)]


@pytest.mark.parametrize("code", OTHERS)
def test_every_sentence_that_a_carer_reads_is_in_the_language_file(code):
    table = read_toml(find_preset("languages", code, "language"))["carer"]
    marked = Phrasing(dict.fromkeys(table, "✓"))
    found = sentences()
    assert len(found) > 400
    assert [each for each in found if marked.text(each) != "✓"] == []
    assert table.keys() == read_toml(find_preset("languages", "de", "language"))["carer"].keys()
    assert [key for key, words in table.items() if set(NAME.findall(words)) - set(NAME.findall(key))] == []


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ("de", "Das Programm des Headsets (Amp) wurde beendet. Bitte wieder starten."),
        ("en", "The headset's program (Amp) has closed. Start it again."),
        ("pl", "The headset's program (Amp) has closed. Start it again."),
    ],
)
def test_an_alarm_is_in_one_language_and_a_carers_words(code, shown):
    use_language(load_language(code))
    assert for_window("The LSL stream Amp has closed. Start the program that sends it again.") == shown


def test_what_the_file_lacks_and_what_a_person_wrote_stay_as_they_are():
    use_language(load_language("de"))
    assert tr("Rename it at once. Stopped.\nNo signal.") == "Rename it at once. Beendet.\nKein Signal."
    assert tr("Erase {name}?", name="Dr. Back {name}") == "Dr. Back {name} löschen?"
    assert tr("Back is erased.") == "Back ist gelöscht."
    assert tr("Fz, Cz (no contact): The electrode is off the skin.").startswith("Fz, Cz (kein Kontakt): Die")


def test_a_language_file_of_ones_own_adds_to_the_table_and_a_bad_key_is_named(tmp_path):
    path = tmp_path / "nl.toml"
    path.write_text('code = "en"\n[carer]\n"Back" = "Terug"\n')
    use_language(load_language(str(path)))
    assert (tr("Back"), tr("More")) == ("Terug", "More")
    path.write_text('code = "en"\n[carer]\n"{a} or {a}" = "{a}"\n')
    with pytest.raises(UserError, match="be there once"):
        load_language(str(path))
