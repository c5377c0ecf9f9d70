"""The list of the voices that speak the person's language."""

from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QTimer, pyqtSignal
from PyQt6.QtWidgets import QComboBox

from acquisition.errors import UserError
from bci_app.config.languages import Language, english, load_language
from bci_app.config.voices import NaturalVoice, can_speak_naturally, download, natural_voices
from bci_app.output.voice_list import SystemVoice, system_voices
from bci_app.ui.questions import wait_unless_cancelled
from bci_app.ui.settings.form import Form
from bci_app.ui.translation import tr
from bci_app.ui.widgets import fit_list

Choice = SystemVoice | NaturalVoice | Path


class VoiceChoice(QComboBox):
    """The system's voices come once it has answered. `picked` is the moment for a sample, and `failed` says why not.

    `own` are the person's own voice files.
    """

    picked = pyqtSignal(arguments=[])
    failed = pyqtSignal(str, arguments=["cause"])

    def __init__(self, form: Form, own: tuple[Path, ...] = ()) -> None:
        super().__init__()
        self._form = form
        self._own = own
        self._pool = ThreadPoolExecutor(1, "voices")
        self._listing: Future[list[SystemVoice]] | None = None
        self._system: list[SystemVoice] = []
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._take_list)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.activated.connect(self._pick)
        self.list_again()

    @property
    def busy(self) -> bool:
        return self._listing is not None

    def list_again(self) -> None:
        self._system = []
        self._offer()
        self._listing = self._pool.submit(
            system_voices, self._language.code, self._form.get("output.voice_engine")
        )
        self._timer.start(50)

    @property
    def _language(self) -> Language:
        try:
            return load_language(self._form.get("language.name"))
        except UserError:
            return english()  # The preview names the fault.

    def _take_list(self) -> None:
        if self._listing and self._listing.done():
            self._timer.stop()
            self._system = self._listing.result()
            self._listing = None
            self._offer()

    def _offer(self) -> None:
        output = self._form.settings.output
        file = Path(output.voice_file) if output.voice_file else None
        natural = natural_voices(self._language.base_code) if can_speak_naturally() else []
        # By the file or the name that the settings know it by.
        choices: dict[Path | str, Choice] = {"": SystemVoice(output.voice_engine, "")}
        choices |= {path: path for path in (*self._own, *filter(None, [file]))}
        choices |= {voice.path: voice for voice in natural}
        choices.setdefault(output.voice, SystemVoice(output.voice_engine, output.voice))
        choices |= {voice.name: voice for voice in self._system}
        self.clear()
        for choice in choices.values():
            self.addItem(_title(choice), choice)
        self.setCurrentIndex(list(choices).index(file or output.voice))
        fit_list(self)

    def _pick(self) -> None:
        choice = self.currentData()
        try:
            if isinstance(choice, NaturalVoice):
                choice = wait_unless_cancelled(self, "Fetching the voice…", partial(download, choice))
        except UserError as error:
            self._offer()
            self.failed.emit(f"{error} The earlier voice stays in use.")
            return
        if isinstance(choice, Path):
            self._change(voice_file=str(choice))
        elif choice:
            self._change(voice_file=None, voice=choice.name, voice_engine=choice.engine)
        self._offer()
        if choice:
            self.picked.emit()

    def _change(self, **values: object) -> None:
        for key, value in values.items():
            if value != self._form.get(f"output.{key}"):
                self._form.set(f"output.{key}", value)


def _title(choice: Choice) -> str:
    if isinstance(choice, Path):
        return tr("Own voice: {name}", name=choice.stem)
    if isinstance(choice, SystemVoice):
        return choice.name or tr("The computer's own")
    name = f"{choice.title} ({tr(choice.speaker)}, {choice.region[-2:]})"
    if choice.is_here:
        return tr("{name}, natural", name=name)
    size = round(choice.model.size / 1e6)
    return tr(
        "{name}, natural: download {size} MB, {licence}", name=name, size=size, licence=tr(choice.licence)
    )
