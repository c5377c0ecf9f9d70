"""Takes a person back to an earlier day's model."""

from datetime import date

from PyQt6.QtWidgets import QComboBox, QWidget

from acquisition.errors import UserError
from bci_app.config.profiles import Profile
from bci_app.ui.home.actions import model_of, setup_for
from bci_app.ui.questions import Question
from bci_app.ui.widgets import label
from bci_app.workflows.live.models import history_of


def go_back(parent: QWidget, profile: Profile) -> str | None:
    setup, days, offered = setup_for(profile), QComboBox(), []
    days.setAccessibleName("Day")
    for paradigm in (setup.settings.spelling, "mouse"):
        if model_of(setup, paradigm):
            history = history_of(profile, paradigm, setup.source.simulated)[0]
            for version in history.versions()[1:]:
                offered.append((history, version.number))
                days.addItem(f"{paradigm.capitalize()}: {version.title}")
    if not offered:
        raise UserError("Nothing has been learnt since the calibration, so there is no earlier model.")
    note = "If selecting has got worse, choose a day on which it went well. The later days are kept too."
    if not Question(parent, "Go back to an earlier day", "Go back", label(note, wrap=True), days).ask():
        return None
    history, number = offered[days.currentIndex()]
    return f"Back to the model of {history.go_back(number, date.today()).title}."
