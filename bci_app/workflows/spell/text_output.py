"""Carries out what a selection does: saves, learns, speaks, copies, and types elsewhere."""

from collections.abc import Callable
from concurrent.futures import Future

from acquisition.errors import UserError
from bci_app.output.keyboard import SystemKeyboard
from bci_app.tasks.speller.keyboard import Effect, Keyboard
from bci_app.workflows.live.interfaces import Outputs
from bci_app.workflows.spell.text_store import TextStore


class TextOutput:
    """Without a `store` nothing is saved or learnt. No part's failure stops another, or the speller."""

    def __init__(
        self,
        keyboard: Keyboard,
        outputs: Outputs,
        store: TextStore | None,
        system: SystemKeyboard | None,
        warn: Callable[[str], None],
    ) -> None:
        self._keyboard, self._outputs, self._store, self._system, self._warn = (
            keyboard,
            outputs,
            store,
            system,
            warn,
        )
        self._saved = keyboard.own.draft, keyboard.own.marks
        self._typing: list[Future[None]] = []

    def act(self, effect: Effect) -> None:
        if self._store:
            self._save(self._store, effect)
        if self._system and (edit := effect.edit) and not edit.local:
            self._typing.append(self._system.send(len(edit.erased), edit.added))
        if effect.copied is not None:
            self._outputs.copy(effect.copied)
        if effect.speech:
            try:
                self._outputs.speak(effect.speech)
            except UserError as error:
                self._warn(str(error))

    def report(self) -> None:
        """Pass on what has failed on other threads."""
        while self._store and self._store.warnings:
            self._warn(self._store.warnings.pop(0))
        while self._typing and self._typing[0].done():
            if error := self._typing.pop(0).exception():
                self._warn(str(error))

    def _save(self, store: TextStore, effect: Effect) -> None:
        own, predictor = self._keyboard.own, self._keyboard.predictor
        if (own.draft, own.marks) != self._saved:
            self._saved = own.draft, own.marks
            store.save_document(own)
        if predictor and effect.words:
            for previous, word in effect.words:
                predictor.own.learn(previous, word)
            store.save_words(predictor.own)
