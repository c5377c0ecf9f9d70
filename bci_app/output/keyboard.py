"""Types into whichever application has the focus."""

from concurrent.futures import Future, ThreadPoolExecutor

from acquisition.errors import UserError
from bci_app.output.permission import control_obstacle


class SystemKeyboard:
    """Keeps the other application's text in step with ours. The keys go out on a thread of their own."""

    def __init__(self) -> None:
        if obstacle := control_obstacle():
            raise UserError(obstacle)
        from pynput import keyboard

        self._controller, self._backspace = keyboard.Controller(), keyboard.Key.backspace
        self._thread = ThreadPoolExecutor(1, "keyboard")

    def change(self, old: str, new: str) -> Future[None]:
        return self._thread.submit(self._type, old, new)

    def close(self) -> None:
        self._thread.shutdown()

    def _type(self, old: str, new: str) -> None:
        kept = next(length for length in range(len(old), -1, -1) if new.startswith(old[:length]))
        for _ in old[kept:]:
            self._controller.tap(self._backspace)
        try:
            self._controller.type(new[kept:])
        except self._controller.InvalidCharacterException:
            raise UserError(
                f"This keyboard layout can't type {new[kept:]!r} into other applications."
            ) from None
