"""The list of the voices that speak the person's language."""

from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from PyQt6.QtCore import QTimer, pyqtSignal
from PyQt6.QtWidgets import QComboBox

from acquisition.errors import UserError
from bci_app.config.languages import load_language
from bci_app.config.settings import Settings
from bci_app.output.voice_list import SystemVoice, system_voices
from bci_app.ui.settings.form import Form
from bci_app.ui.translation import tr


class VoiceChoice(QComboBox):
    """It fills once the system has answered. `picked` is the moment for a sample."""

    picked = pyqtSignal(arguments=[])

    def __init__(self, form: Form) -> None:
        super().__init__()
        self._form = form
        self._pool = ThreadPoolExecutor(1, "voices")
        self._listing: Future[list[SystemVoice]] | None = None
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._take_list)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.activated.connect(self._pick)
        self.list_again()

    @property
    def busy(self) -> bool:
        return self._listing is not None

    def list_again(self) -> None:
        self._offer([])
        self._listing = self._pool.submit(_voices, self._form.settings)
        self._timer.start(50)

    def _take_list(self) -> None:
        if self._listing and self._listing.done():
            self._timer.stop()
            self._offer(self._listing.result())
            self._listing = None

    def _offer(self, voices: list[SystemVoice]) -> None:
        output = self._form.settings.output
        present = SystemVoice(output.voice_engine, output.voice)
        usual = SystemVoice(output.voice_engine, "")
        by_name = {voice.name: voice for voice in (usual, present, *voices)}
        self.clear()
        for name, voice in by_name.items():
            self.addItem(name or tr("The usual one"), voice)
        self.setCurrentIndex(list(by_name).index(present.name))

    def _pick(self) -> None:
        voice = self.currentData()
        if voice.name != self._form.get("output.voice"):
            self._form.set("output.voice", voice.name)
            self._form.set("output.voice_engine", voice.engine)
        self.picked.emit()


def _voices(settings: Settings) -> list[SystemVoice]:
    with suppress(UserError):  # The preview names the fault.
        return system_voices(load_language(settings.language.name).code, settings.output.voice_engine)
    return []
