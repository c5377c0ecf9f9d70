"""Trains in another process: one long call into C would freeze the windows, and the flashes with them."""

import multiprocessing
import signal
from collections.abc import Sequence
from multiprocessing.connection import Connection
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.read import read_recording
from bci_app.decoding.model import Model, model_from_bytes
from bci_app.decoding.recipe import Recipe
from bci_app.decoding.training import train


class BackgroundTraining:
    def __init__(self, recordings: Sequence[Path], recipe: Recipe) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe(duplex=False)
        self._process = context.Process(target=_work, args=(recordings, recipe, far_end), daemon=True)
        self._process.start()
        far_end.close()
        self.progress = 0.0

    def poll(self) -> Model | None:
        """The model once it is there. Raises `UserError` if training failed."""
        while self._pipe.poll():
            try:
                message = self._pipe.recv()
            except EOFError:
                raise UserError("Training stopped unexpectedly. Run `bci train` on the recording.") from None
            if isinstance(message, UserError):
                raise message
            if isinstance(message, bytes):
                return model_from_bytes(message, "The new model")
            self.progress = message
        return None

    def close(self) -> None:
        self._process.terminate()
        self._process.join()
        self._pipe.close()


def _work(paths: Sequence[Path], recipe: Recipe, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        pipe.send(train([read_recording(path) for path in paths], recipe, pipe.send).to_bytes())
    except UserError as error:
        pipe.send(error)
