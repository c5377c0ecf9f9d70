"""The person's turns at the speller within one sitting."""

from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path

from acquisition.errors import UserError
from bci_app.config.profiles import Profile
from bci_app.output.keyboard import SystemKeyboard
from bci_app.output.permission import ask_for_control
from bci_app.runtime.session import Listener
from bci_app.tasks.cells import Need
from bci_app.tasks.paradigms import speller_task, typing_paradigm
from bci_app.tasks.sitting.machine import Input, State
from bci_app.tasks.speller.building import make_keyboard
from bci_app.tasks.speller.language.tokens import names_in
from bci_app.tasks.speller.language.writing import Writing
from bci_app.tasks.speller.task import Surroundings
from bci_app.workflows.live.models import misfits
from bci_app.workflows.live.sitting import Sitting, Turn
from bci_app.workflows.spell.text_output import TextOutput
from bci_app.workflows.spell.text_store import TextStore

NOT_RECORDED = (
    "Without prediction the run starts in private, where nothing is recorded. To record it, give both --text and "
    "--record, or set language.model = false in place of --no-predict."
)


class SpellerTurns:
    """Copying a `goal` is an exercise: it has no `store`, and leaves the person's text, words and settings alone.

    Unless typing elsewhere is `optional`, settings that ask for it where it is forbidden are an error.
    """

    def __init__(
        self, sitting: Sitting, store: TextStore | None, goal: str | None = None, optional: bool = False
    ) -> None:
        self._sitting = sitting
        self._goal = goal
        self._was_elsewhere = False
        setup = sitting.setup
        self._paradigm = typing_paradigm(setup.settings)
        model = sitting.models.get(self._paradigm.name)
        outputs = sitting.display.outputs
        writing = Writing.of(sitting.language)
        text, words = (store.load_document(writing), store.load_words()) if store else (None, None)
        imported = store.load_imported() if store else None
        if imported and setup.profile != Profile():
            imported.add_names(names_in(setup.profile.name, writing), writing)
        habits = store.load_habits() if store else None
        keyboard = make_keyboard(setup.settings, text, words, imported, habits)
        self.keyboard = keyboard
        if keyboard.predictor and keyboard.predictor.warning:
            sitting.warnings.append(keyboard.predictor.warning)
        by_gaze = self._paradigm.design.by_gaze
        # The simulator's stray selections must not reach the real desktop.
        free = goal is None and not sitting.simulated and by_gaze
        asked_for = keyboard.elsewhere and by_gaze
        self._system: SystemKeyboard | None = None
        try:
            if asked_for or free:
                self._system = sitting.enter_context(closing(SystemKeyboard()))
        except UserError:
            if asked_for and not optional:
                raise
        if free:
            keyboard.has |= Need.POINTER
        if self._system and not goal:
            keyboard.has |= Need.OTHER_APPLICATIONS
        if model.can_learn and not goal:
            keyboard.has |= Need.LEARNING
        keyboard.speaks_sentences = goal is None and setup.settings.speller.speak_sentences
        self._output = TextOutput(keyboard, outputs, store, self._system, sitting.remember)
        if goal is None:
            sitting.prepare(outputs.prepare_speech)

    def take(self, listeners: Sequence[Listener] = (), on_scene: Sequence[Callable[[], None]] = ()) -> bool:
        """One turn. True if the sitting goes on."""
        sitting = self._sitting
        keyboard = self.keyboard
        output = self._output
        setup = sitting.setup
        if sitting.machine.activity is State.ELSEWHERE and not self._system:
            sitting.machine.take(Input.TALK)
        keyboard.switch_to(
            sitting.machine.activity is State.ELSEWHERE and bool(self._system), keyboard.private
        )
        focus = self._system.focus if self._system else lambda: None
        surroundings = Surroundings(output.act, focus, setup.settings.switch.reaches_applications)
        speller = speller_task(setup.settings, self._goal, sitting.seed, keyboard, surroundings)
        model = sitting.models.get(self._paradigm.name)

        def pass_on_warnings() -> None:
            sitting.warnings.extend(output.take_warnings())

        pass_on_warnings()
        # A text that was given on the command line, to be recorded in a named file, is no secret.
        keep_private = bool(self._goal and setup.record)
        if keyboard.private and not keep_private and (self._goal or setup.record):
            sitting.warnings.append(NOT_RECORDED)
        turn = Turn(
            "speller",
            speller,
            self._paradigm,
            misfits(model, self._paradigm.name, speller.usual_timing, sitting.simulated),
            listeners,
            [*on_scene, pass_on_warnings, self._ask_on_going_elsewhere],
            keep_private,
        )
        try:
            return sitting.take(turn)
        finally:
            output.finish()
            sitting.outcome.text = speller.text
            sitting.outcome.ends_private = speller.private
            pass_on_warnings()

    def _ask_on_going_elsewhere(self) -> None:
        if self.keyboard.elsewhere and not self._was_elsewhere:
            ask_for_control()
        self._was_elsewhere = self.keyboard.elsewhere


def text_folder(profile: Profile, simulated: bool) -> Path:
    """A trial with the simulator must not write into the person's real text."""
    return profile.make_private() / "simulated" if simulated else profile.make_private()
