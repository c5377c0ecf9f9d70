"""Carries out what a selection does: saves, learns, speaks, copies, and types elsewhere."""

from collections.abc import Callable
from concurrent.futures import Future

from acquisition.errors import UserError
from bci_app.output.keyboard import SystemKeyboard
from bci_app.tasks.speller.keyboard import Effect, Keyboard
from bci_app.workflows.live.interfaces import Outputs
from bci_app.workflows.spell.text_store import TextStore


class TextOutput:
    """Without a `store` nothing is saved or learnt. `remember` keeps a setting: its table, key and value.

    No part's failure stops another, or the speller: `take_warnings` tells of them.
    """

    def __init__(
        self,
        keyboard: Keyboard,
        outputs: Outputs,
        store: TextStore | None,
        system: SystemKeyboard | None,
        remember: Callable[[str, str, object], None],
    ) -> None:
        self._keyboard = keyboard
        self._outputs = outputs
        self._store = store
        self._system = system
        self._remember = remember
        self._saved = (keyboard.own.draft, keyboard.own.marks)
        self._saved_habits = keyboard.habits.model_copy(deep=True)
        self._settings = self._own_settings()
        self._typing: list[Future[None]] = []
        self._warnings: list[str] = []

    def act(self, effect: Effect) -> None:
        self._follow_settings()
        if self._store:
            self._save(self._store, effect)
        if self._system and self._keyboard.elsewhere:
            if (edit := effect.edit) and not edit.local:
                self._typing.append(self._system.send(len(edit.erased), edit.added))
            if effect.key:
                self._typing.append(self._system.press(effect.key))
        if effect.copied is not None:
            self._outputs.copy(effect.copied)
        if effect.speech:
            try:
                self._outputs.speak(self._keyboard.pronounceable(effect.speech))
            except UserError as error:
                self._warnings.append(str(error))

    def finish(self) -> None:
        """The turn is over."""
        self.act(self._keyboard.finish())
        if self._store and (predictor := self._keyboard.predictor):
            self._store.save_words(predictor.own, 0, at_once=True)

    def take_warnings(self) -> list[str]:
        while self._typing and self._typing[0].done():
            if error := self._typing.pop(0).exception():
                # The cause may quote what could not be typed.
                self._warnings.append("That could not be typed." if self._keyboard.private else str(error))
        return [self._warnings.pop(0) for _ in range(len(self._warnings))]

    def _own_settings(self) -> dict[tuple[str, str], object]:
        adjustments = self._keyboard.adjustments
        return {
            ("speller", "pace"): adjustments.pace,
            ("speller", "saved_phrases"): list(self._keyboard.phrasebook.saved),
            ("output", "volume"): adjustments.volume,
        }

    def _follow_settings(self) -> None:
        before = self._settings
        self._settings = self._own_settings()
        for (table, key), value in self._settings.items():
            if value != before[table, key]:
                if key == "volume":
                    self._outputs.set_volume(self._keyboard.adjustments.volume)
                if self._store:
                    self._remember(table, key, value)

    def _save(self, store: TextStore, effect: Effect) -> None:
        own = self._keyboard.own
        predictor = self._keyboard.predictor
        if (own.draft, own.marks) != self._saved:
            self._saved = own.draft, own.marks
            store.save_document(own)
        if predictor and effect.words:
            for context, word in effect.words:
                predictor.own.learn(context, word)
            store.save_words(predictor.own, len(effect.words))
        if predictor and effect.forgot:
            store.save_words(predictor.own, 1, at_once=True)
        if self._keyboard.habits != self._saved_habits:
            self._saved_habits = self._keyboard.habits.model_copy(deep=True)
            store.save_habits(self._saved_habits)
