"""Saves what a model learns while it runs, so that a crash costs a selection or two."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import date

from acquisition.errors import UserError
from bci_app.config.learnt import History
from bci_app.decoding.model import Model


class Keeper:
    """Writes on a thread of its own. Only the first of two programs with the same model writes at all."""

    def __init__(self, history: History, model: Model, today: Callable[[], date]) -> None:
        self._history, self._learnt, self._today = history, model.header.learnt, today
        self._disk = ThreadPoolExecutor(1, "model")
        self._warnings: deque[str] = deque()
        self._failing, self._writes = False, history.claim()
        if not self._writes:
            self._warnings.append("This person's model is in use twice. What this one learns is not kept.")

    def keep(self, model: Model) -> None:
        if self._writes and (model.header.learnt != self._learnt or self._failing):
            self._learnt = model.header.learnt
            self._disk.submit(self._write, model)

    def take_warnings(self) -> list[str]:
        return [self._warnings.popleft() for _ in range(len(self._warnings))]

    def close(self) -> None:
        self._disk.shutdown()
        self._history.release()

    def _write(self, model: Model) -> None:
        try:
            self._history.save(model, self._today())
            self._failing = False
        except UserError as error:
            if not self._failing:
                self._warnings.append(f"Learning goes on, but is not being saved. {error}")
            self._failing = True
