"""The person's turns at the speller within one sitting."""

from contextlib import closing, suppress
from pathlib import Path

from acquisition.errors import UserError
from bci_app.config.profiles import Profile
from bci_app.decoding.model import Model
from bci_app.output.keyboard import SystemKeyboard
from bci_app.tasks.speller import items
from bci_app.workflows.live.models import misfits
from bci_app.workflows.live.sitting import Sitting
from bci_app.workflows.live.task_builders import make_keyboard, speller_task
from bci_app.workflows.spell.text_output import TextOutput
from bci_app.workflows.spell.text_store import TextStore


class SpellerTurns:
    """Copying a `goal` is an exercise: it has no `store`, and leaves the person's text, words and settings alone.

    `model` is replaced by what it has learnt after each turn. Unless typing elsewhere is `optional`, settings
    that ask for it where it is forbidden are an error.
    """

    def __init__(
        self,
        sitting: Sitting,
        model: Model,
        store: TextStore | None,
        goal: str | None = None,
        optional: bool = False,
    ) -> None:
        self._sitting, self.model, self._goal = sitting, model, goal
        setup, outputs = sitting.setup, sitting.display.outputs
        text, words = (store.load_document(), store.load_words()) if store else (None, None)
        imported = store.load_imported() if store else None
        self.keyboard = keyboard = make_keyboard(setup.settings, text, words, imported)
        if keyboard.predictor and keyboard.predictor.warning:
            sitting.warnings.append(keyboard.predictor.warning)
        # The simulator's stray selections must not reach the real desktop.
        free = goal is None and not sitting.simulated and not setup.settings.serial.enabled
        self._system: SystemKeyboard | None = None
        if keyboard.elsewhere or free:
            with suppress(*[UserError] * (optional or not keyboard.elsewhere)):
                self._system = sitting.enter_context(closing(SystemKeyboard()))
        possible = {
            items.MOUSE: free,
            items.ELSEWHERE: self._system and not goal,
            items.RECALIBRATE: model.can_learn and not goal,
        }
        keyboard.absent = {item for item, works in possible.items() if not works}
        keyboard.speaks_sentences = goal is None and setup.settings.speller.speak_sentences
        self._output = TextOutput(
            keyboard, outputs, store, self._system, None if sitting.simulated else setup.profile
        )
        if goal is None and (silence := outputs.prepare_speech()):
            sitting.warnings.append(silence)

    def take(self, elsewhere: bool, from_mouse: bool = False) -> bool:
        """One turn, and whether it ended with a wish for the mouse."""
        sitting, keyboard, output = self._sitting, self.keyboard, self._output
        # The mouse's grid shares the model, and may have taught it something.
        setup, self.model = sitting.setup, sitting.models.get("speller", self.model)
        keyboard.switch_to(elsewhere and self._system is not None, keyboard.private)
        speller = speller_task(
            setup.settings, self._goal, setup.source.seed if setup.source.simulated else None, keyboard
        )
        speller.act, speller.from_mouse = output.act, from_mouse
        if self._system:
            speller.focus = self._system.focus
        warnings = [
            *misfits(self.model, setup.settings.spelling, speller.usual_timing, sitting.simulated),
            *output.take_warnings(),
        ]
        # A text that was given on the command line, to be recorded in a named file, is no secret.
        session = sitting.session("speller", speller, self.model, warnings, bool(self._goal and setup.record))

        def pass_on_warnings(news: object) -> None:
            for warning in output.take_warnings():
                session.warn(warning)

        session.listeners.append(pass_on_warnings)
        try:
            sitting.run(session)
        finally:
            output.act(keyboard.finish())
        assert session.decoder and session.decoder.model
        self.model, sitting.outcome.text = session.decoder.model, speller.text
        return speller.request == items.MOUSE


def text_folder(profile: Profile, simulated: bool) -> Path:
    """A trial with the simulator must not write into the person's real text."""
    return profile.make_private() / "simulated" if simulated else profile.make_private()
