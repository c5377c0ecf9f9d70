"""Renames, backs up, restores and erases a person. Each gives the words to show afterwards."""

import re
from datetime import date
from pathlib import Path

from PyQt6.QtWidgets import QCheckBox, QFileDialog, QWidget

from acquisition.shell import joined
from bci_app.config import backups
from bci_app.config.people import check_idle
from bci_app.config.profiles import Profile
from bci_app.config.recordings import recordings_of, size_of
from bci_app.ui.questions import Question, ask_name, name_line, wait_with_note
from bci_app.ui.translation import tr
from bci_app.ui.widgets import disk_size, label, paragraph
from bci_app.workflows import people

# A dialog adds no ending to a name that has a dot in it, such as "Ada 1.5.2026".
BACKUPS = "Backups (*.zip);;All files (*)"


def rename(parent: QWidget, profile: Profile) -> str | None:
    name = ask_name(parent, "Rename {name}", "Rename", profile.name)
    return name and f"{profile.name} is now called {people.rename(profile, name).name}."


def back_up(parent: QWidget, profile: Profile) -> str | None:
    check_idle(profile)
    recordings = QCheckBox(
        tr("Include the recordings ({size})", size=disk_size(size_of(recordings_of(profile))))
    )
    recordings.setChecked(True)
    note = "The backup holds what they have typed, unencrypted. Keep it somewhere private."
    if not Question(
        parent, "Back up {name}", "Choose where…", paragraph(note), recordings, name=profile.name
    ).ask():
        return None
    name = re.sub(r"[^\w '-]", "", profile.name)[:50].strip()
    path = _ask_where(parent, Path.home() / f"{name} {date.today()}.zip")
    if not path:
        return None
    whole = recordings.isChecked()
    wait_with_note(parent, "Backing up…", lambda: backups.back_up(profile, path, whole))
    return f"{profile.name} is backed up in {path}."


def _ask_where(parent: QWidget, offered: Path) -> Path | None:
    dialog = QFileDialog(parent, tr("Save the backup"), str(offered), BACKUPS)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix("zip")  # Or Restore would not list it.
    return Path(dialog.selectedFiles()[0]) if dialog.exec() else None


def restore(parent: QWidget) -> str | None:
    name, _ = QFileDialog.getOpenFileName(parent, tr("Choose a backup"), str(Path.home()), BACKUPS)
    if not name:
        return None
    profile = wait_with_note(parent, "Restoring…", lambda: backups.restore(Path(name)))
    profile.make_current()
    ask_about_command(parent, profile)
    return f"The backup is restored as “{profile.name}”. Nobody else was changed."


def ask_about_command(parent: QWidget, profile: Profile) -> None:
    """Only if it came with a backup, and no carer has said yes to it yet."""
    command = profile.own_settings().layer.tables.get("call", {}).get("command")
    if not command or not profile.command_unseen:
        return
    shown = label(command if isinstance(command, str) else joined(command), "heading", wrap=True)
    note = "With {name}'s backup, each call would run this program. Turn it on only if it is yours."
    question = Question(
        parent, "Run this at each call?", "Turn it on", paragraph(note, name=profile.name), shown
    )
    question.make_dangerous()
    question.cancel.setText(tr("Leave it off"))
    if question.ask():
        profile.note_command_seen()


def erase(parent: QWidget, profile: Profile) -> str | None:
    check_idle(profile)
    name = name_line()
    warning = (
        "This erases all of {name}'s text, phrases, settings, calibrations and recordings from this "
        "computer. It can't be undone.\n\nTo go on, type their name: {name}"
    )
    question = Question(
        parent,
        "Erase {name}?",
        "Erase for good",
        paragraph(warning, name=profile.name),
        name,
        name=profile.name,
    )
    question.make_dangerous()
    question.require(lambda: name.text().strip().casefold() == profile.name.casefold(), name.textChanged)
    if not question.ask():
        return None
    wait_with_note(parent, "Erasing…", lambda: people.erase(profile))
    return f"{profile.name} is erased. Backups, and files that were saved elsewhere, are still there."
