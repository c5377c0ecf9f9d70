"""The box in which the carer says how names are pronounced."""

from PyQt6.QtWidgets import QPlainTextEdit

from bci_app.ui.settings.form import Form
from bci_app.ui.translation import tr

SETTING = "output.pronounce"


class Pronunciations(QPlainTextEdit):
    """`fault` says why they can't be saved, if they can't."""

    def __init__(self, form: Form) -> None:
        super().__init__()
        self._form = form
        self.fault = ""
        self.setAccessibleName(tr("How names are said"))
        self.setPlaceholderText("Siobhan = Shivawn")
        self.setTabChangesFocus(True)
        self.setMaximumHeight(4 * self.fontMetrics().lineSpacing())
        self.setPlainText("\n".join(f"{name} = {sound}" for name, sound in form.get(SETTING).items()))
        self.textChanged.connect(self._edited)

    def _edited(self) -> None:
        lines = [line.partition("=") for line in self.toPlainText().splitlines() if line.strip()]
        pairs = [(name.strip(), sound.strip()) for name, _, sound in lines]
        whole = [pair for pair in pairs if all(pair)]
        self.fault = "" if whole == pairs else "Write each name, then =, then how it sounds."
        self._form.set(SETTING, dict(whole))
