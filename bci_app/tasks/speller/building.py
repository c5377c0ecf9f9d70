"""Makes the speller's parts from the settings, for every paradigm that shares them."""

from random import Random

from bci_app.config.languages import load_language
from bci_app.config.settings import Settings
from bci_app.tasks.presentation import Timing
from bci_app.tasks.speller.adjustments import Adjustments
from bci_app.tasks.speller.copying import spell_out
from bci_app.tasks.speller.document import Document
from bci_app.tasks.speller.habits import Habits
from bci_app.tasks.speller.items import parse
from bci_app.tasks.speller.keyboard import Keyboard
from bci_app.tasks.speller.language.own_words import OwnWords
from bci_app.tasks.speller.language.predictor import Predictor
from bci_app.tasks.speller.layouts import load_pages
from bci_app.tasks.speller.phrasebook import Phrasebook
from stimulus.schedule import SCHEDULES, Schedule, row_column

SHORTEST_WORD = 3  # cells


def first_phrases(settings: Settings) -> tuple[str, ...]:
    """Those on the first page of phrases, after Yes and No."""
    own = settings.speller.phrases
    return load_language(settings.language.name).phrases if own is None else own


def make_keyboard(
    settings: Settings,
    text: Document | None = None,
    words: OwnWords | None = None,
    imported: OwnWords | None = None,
    habits: Habits | None = None,
) -> Keyboard:
    speller = settings.speller
    language = load_language(settings.language.name)
    groups = language.groups if speller.phrase_groups is None else speller.phrase_groups
    phrasebook = Phrasebook(language, first_phrases(settings), groups, speller.saved_phrases)
    pages = load_pages(speller.layout, language)
    predictor = Predictor(language, words, imported) if settings.language.model else None
    keyboard = Keyboard(pages, predictor, text, language, phrasebook, speller.lower_case, habits)
    keyboard.adjustments = Adjustments(speller.pace, settings.output.volume)
    keyboard.switch_to(settings.output.type, not settings.language.predict)
    return keyboard


def cued_words(settings: Settings, keyboard: Keyboard) -> list[list[str]]:
    """The cells that a calibration cues, word by word."""
    layout = keyboard.layout
    if settings.calibration.text is not None:
        return [spell_out(word, layout) for word in settings.calibration.text.split() or [""]]
    usual = keyboard.language.calibration_words.split()
    words = [[cell for cell in map(layout.item_for, word) if cell] for word in usual]
    if min(map(len, words), default=0) >= SHORTEST_WORD:
        return words
    # A layout in another script gets cells from all over its grid.
    letters = [cell for cell in layout.items if parse(cell)[0] == "text"] or layout.items
    cells = Random(0).choices(letters, k=25)
    return [cells[start : start + 5] for start in range(0, 25, 5)]


def most_repetitions(settings: Settings) -> int:
    return settings.stopping.repetitions or settings.stopping.max_repetitions


def schedule_of(settings: Settings) -> Schedule:
    """Where there is no evidence to choose by, as in a calibration, adaptive flashes are rows and columns."""
    return SCHEDULES.get(settings.speller.schedule, row_column)


def timing_of(settings: Settings) -> Timing:
    speller = settings.speller
    return Timing(speller.flash_ms / 1000, (speller.flash_ms + speller.gap_ms) / 1000)
