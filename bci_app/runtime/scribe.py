"""Acts on what is typed: keeps it, learns from it, speaks it, copies it, and types it elsewhere."""

from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from acquisition.errors import UserError
from acquisition.events import Decision, Event
from bci_app.decoding.decoder import Scored
from bci_app.output.keyboard import SystemKeyboard
from bci_app.profiles import Profile
from bci_app.runtime.front import Front
from bci_app.runtime.session import Session
from bci_app.storage import write_atomically
from bci_app.tasks import items
from bci_app.tasks.keyboard import Keyboard
from bci_app.tasks.language.predictor import words_of


class Scribe:
    """A listener. It keeps the text and learns its words only if it is given a `profile`."""

    def __init__(
        self,
        session: Session,
        keyboard: Keyboard,
        front: Front,
        profile: Profile | None,
        system: SystemKeyboard | None,
    ) -> None:
        self._session, self._keyboard, self._front = session, keyboard, front
        self._profile, self._system = profile, system
        self._text = self._spoken = keyboard.draft.text
        self._utterance = self._text
        self._cleared: str | None = None
        # What came before `_public_from` may have been private, so it is not learnt even as a context.
        self._learnt_to = self._public_from = len(self._text)
        self._private = keyboard.private
        self._disk = ThreadPoolExecutor(1, "text")
        self._pending: list[Future[None]] = []

    def __call__(self, news: Event | Scored) -> None:
        if isinstance(news, Decision) and news.accepted:
            self._selected(news.item)
        self._report_failures()

    def close(self) -> None:
        self._learn(self._text, all_of_it=True)
        self._disk.shutdown()
        self._report_failures()

    def _selected(self, item: str) -> None:
        old, new = self._text, self._keyboard.draft.text
        kind, value = items.parse(item)
        self._learn(old if item == items.CLEAR else new, item in (items.CLEAR, items.PRIVATE))
        self._text, self._private = new, self._keyboard.private
        # Clearing our line, or undoing that, must not touch what stands in the other application.
        silent = item == items.CLEAR or (item == items.UNDO and not old and new == self._cleared)
        restored = item == items.UNDO and len(new) > len(old)
        self._learnt_to = min(self._learnt_to, len(new))
        self._public_from = len(new) if restored else min(self._public_from, len(new))
        if item == items.CLEAR:
            self._cleared = old
        if new != old and self._profile:
            self._save(self._profile.text_file, new.encode())
        if new != old and self._system and not silent:
            self._pending.append(self._system.change(old, new))
        if item == items.COPY:
            self._front.copy(new)
        elif item == items.SPEAK or kind == "phrase":
            self._speak(value or new.removeprefix(self._spoken).strip())

    def _speak(self, fresh: str) -> None:
        """With nothing fresh to say, it repeats itself."""
        self._utterance, self._spoken = fresh or self._utterance, self._text
        try:
            self._front.speak(self._utterance)
        except UserError as error:
            self._session.warn(str(error))

    def _learn(self, text: str, all_of_it: bool) -> None:
        """The last two words wait, since they may yet be corrected."""
        predictor = self._keyboard.predictor
        if self._private:
            self._learnt_to = self._public_from = len(text)
        if not self._profile or not predictor:
            return
        words = [
            (previous, word, self._public_from + end)
            for previous, word, end in words_of(text[self._public_from :])
        ]
        fresh = [each for each in words[: None if all_of_it else -2] if each[2] > self._learnt_to]
        for previous, word, end in fresh:
            predictor.own.learn(previous, word)
            self._learnt_to = end
        if fresh:
            self._save(self._profile.words_file, predictor.own.to_bytes())

    def _save(self, path: Path, content: bytes) -> None:
        self._pending.append(self._disk.submit(write_atomically, path, content))

    def _report_failures(self) -> None:
        for finished in [each for each in self._pending if each.done()]:
            self._pending.remove(finished)
            if error := finished.exception():
                self._session.warn(str(error))
