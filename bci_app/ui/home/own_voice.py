"""Brings in what the person banked: a voice, and recorded messages. Each gives the words to show afterwards."""

from contextlib import closing
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QFileDialog, QPlainTextEdit, QWidget

from acquisition.errors import UserError
from bci_app.config.languages import load_language
from bci_app.config.profiles import Profile
from bci_app.config.voices import can_speak_naturally, keep_own_voice
from bci_app.output.sound_files import as_wav
from bci_app.output.speech import Speech
from bci_app.ui.questions import Question, wait_with_note
from bci_app.ui.translation import tr
from bci_app.ui.widgets import paragraph
from bci_app.workflows.messages import import_messages
from bci_app.workflows.own_settings import settings_of

ADVICE = "The others are imported. Mend or rename these, and import the folder again."
VOICES = "Piper (*.onnx)"


def use_voice_file(parent: QWidget, profile: Profile) -> str | None:
    if not can_speak_naturally():
        raise UserError("Voice files can't be used on this computer. Choose a voice in the settings.")
    name, _ = QFileDialog.getOpenFileName(parent, tr("Choose a voice file"), str(Path.home()), VOICES)
    if not name:
        return None

    def try_and_keep() -> Path:
        settings = settings_of(profile, flags={"output": {"voice_file": name}})[0]
        if Path(f"{name}.json").is_file():
            with closing(Speech(settings, settings.output.volume)) as speech:
                speech.check()
                if speech.fallback:
                    raise UserError(f"{Path(name).name} is damaged, or is no voice. Nothing was changed.")
        return keep_own_voice(profile, Path(name))

    kept = wait_with_note(parent, "Trying the voice…", try_and_keep)
    profile.remember("output", voice_file=kept.relative_to(profile.folder).as_posix())
    return "That voice speaks from now on. You can hear it in the settings."


def import_recordings(parent: QWidget, profile: Profile) -> str | None:
    folder = QFileDialog.getExistingDirectory(
        parent, tr("Choose the folder. Each file's name becomes its phrase."), str(Path.home())
    )
    if not folder:
        return None
    shares = [0.0]
    work = partial(import_messages, profile, Path(folder), as_wav, shares.append)
    result = wait_with_note(parent, "Reading the recordings…", work, lambda: shares[-1])
    if result.refused:
        names = QPlainTextEdit()
        names.setPlainText(tr("\n".join(result.refused)))
        names.setReadOnly(True)
        names.setAccessibleName(tr("Files"))
        question = Question(parent, "These files were left out", "Close", names, paragraph(ADVICE))
        question.cancel.hide()
        question.ask()
    said = f"Messages imported: {len(result.phrases)}."
    if result.phrases:
        group = load_language(settings_of(profile)[0].language.name).say("own_voice")
        said += (
            f" The person finds them under Phrases, in the group {group}. One that was a phrase already stays "
            "where it was. You can hear them in the settings, under Phrases."
        )
    if result.unlisted:
        said += f" The pages of phrases have no room for {result.unlisted} of them."
    return said
