"""A person's folder after a year of twelve-hour days, beside a new one: the start, a selection, a backup, the disk."""

import os
import statistics
import tempfile
import time
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path
from random import Random
from unittest.mock import Mock

from bci_app.config.backups import back_up
from bci_app.config.profiles import Profile
from bci_app.config.recordings import make_room, recordings_of, size_of
from bci_app.tasks.speller.building import make_keyboard
from bci_app.tasks.speller.language.counts import word_counts
from bci_app.tasks.speller.language.lexicon import Lexicon
from bci_app.tasks.speller.language.own_words import OwnWords
from bci_app.workflows.own_settings import settings_of
from bci_app.workflows.spell.text_output import TextOutput
from bci_app.workflows.spell.text_store import TextStore
from benchmarks.common import print_table, seconds, sized

CHARACTERS = sized(500_000, tiny=5_000)
OWN_WORDS = sized(50_000, tiny=500)
DAYS = sized(365, tiny=3)
# Bytes, as measured with eight channels at 250 Hz. There is a full calibration every day.
HOUR = 42_000_000
CALIBRATION = 5_000_000
REPORT = 500_000
TURNS = 6
HOURS = 12
SENTENCE = "PLEASE_OPEN_THE_WINDOW_AND_BRING_ME_SOME_WATER."
BACKED_UP = sized(1_000_000_000, tiny=1_000_000)  # bytes of recordings that are really written


def write_a_year(profile: Profile) -> None:
    """Every own word at least once, among others that are as common as in English."""
    lexicon = Lexicon(word_counts("en"))
    random = Random(0)
    short = sorted((word for word in lexicon.words if word.isalpha()), key=len)
    words = short[:OWN_WORDS] + random.choices(lexicon.words, lexicon.shares.tolist(), k=30_000)
    random.shuffle(words)
    text = "".join(word + (". " if random.random() < 0.1 else " ") for word in words)
    own = OwnWords()
    own.read(text)
    profile.store().save(profile.folder / "text.txt", (text * 2)[:CHARACTERS].encode() + b". ")
    profile.store().save(profile.folder / "words.json", own.to_bytes())


def record_a_year(profile: Profile) -> int:
    """With files that have their size but no content. Gives the most bytes that they ever took."""
    folder = profile.folder / "recordings"
    keep_mb = settings_of(profile)[0].recordings.keep_mb
    assert keep_mb
    folder.mkdir()
    most = 0
    for day in range(DAYS):
        when = datetime.now() - timedelta(days=DAYS + 1 - day)
        sizes = {"calibration.xdf": CALIBRATION, "calibration_report.html": REPORT}
        sizes |= {f"speller-{turn + 2}.xdf": HOUR * HOURS // TURNS for turn in range(TURNS)}
        make_room(profile, keep_mb)
        for name, size in sizes.items():
            (path := folder / f"{when:%Y-%m-%d_%H%M%S}_{name}").touch()
            os.truncate(path, size)
            os.utime(path, (when.timestamp(),) * 2)
        most = max(most, size_of(folder.iterdir()))
    return most


def start_and_type(profile: Profile) -> list[object]:
    """A selection's time is that of the thread that flashes. The store saves meanwhile, on its own."""
    began = time.perf_counter()
    with closing(profile.store()) as store:
        files = TextStore(store, store.folder)
        keyboard = make_keyboard(settings_of(profile)[0], files.load_document(), files.load_words())
        output = TextOutput(keyboard, Mock(), files, None, Mock())
        started = time.perf_counter() - began
        taken = []
        for item in sized(SENTENCE * 3, tiny=SENTENCE[:7]):
            began = time.perf_counter()
            output.act(keyboard.select(item))
            keyboard.prior()
            taken.append(1000 * (time.perf_counter() - began))
            time.sleep(0.05)
    return [f"{each:.1f}" for each in (started, statistics.median(taken), statistics.mean(taken), max(taken))]


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["BCI_APP_HOME"] = home
        new = Profile("New")
        old = Profile("Year")
        backup = Path(home, "backup.zip")
        write_a_year(old)
        most = record_a_year(old)
        start_and_type(Profile("Warming up"))
        rows = [
            [each.name, *start_and_type(each), seconds(lambda: back_up(each, backup, False), 1)]  # noqa: B023
            for each in (new, old)
        ]
        print_table(["Folder", "Start, s", "Selection: median ms", "Mean", "Longest", "Backup, s"], rows)
        names = [path.name for path in recordings_of(old)]
        calibrations = sum("calibration" in name for name in names)
        days = (len(names) - calibrations) / TURNS
        print(
            f"At most {most / 1e9:.1f} GB, with {calibrations} calibrations and the last {days:.0f} days of use."
        )
        (path := new.new_recording("speller")).parent.mkdir()
        path.write_bytes(os.urandom(BACKED_UP // 100) * 100)
        print(f"Backing up the recordings: {seconds(lambda: back_up(new, backup), 1):.1f} s a GB.")


if __name__ == "__main__":
    main()
