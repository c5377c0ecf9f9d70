"""Work in another process: one long call into C would freeze the windows and the flashes."""

import multiprocessing
import signal
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Generic, TypeVar

from acquisition.errors import UserError

Result = TypeVar("Result")
Work = Callable[[Callable[[float], None]], Result]
"""Takes a function to tell the share done to. It must be picklable."""


class Background(Generic[Result]):
    def __init__(self, work: Work[Result]) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe(duplex=False)
        self._process = context.Process(target=_run, args=(work, far_end), daemon=True)
        self._process.start()
        far_end.close()
        self._result: Result | None = None
        self.progress = 0.0

    def poll(self) -> Result | None:
        """The result once it is there. Raises `UserError` if the work failed."""
        while self._result is None:
            try:
                if not self._pipe.poll():
                    break
                message = self._pipe.recv()
            except (EOFError, OSError):  # on Windows, even `poll` raises once the process has died
                raise UserError("Training stopped unexpectedly. Run `bci train` on the recording.") from None
            if isinstance(message, UserError):
                raise message
            self.progress, self._result = message
        return self._result

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()


def _run(work: Work[object], pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        pipe.send((1.0, work(lambda share: pipe.send((share, None)))))
    except UserError as error:
        pipe.send(error)
