"""When a hidden window pauses its task, and when it fights its way back."""

from itertools import product

from bci_app.output.system import Stacking

MARGIN = 0.06  # of the window on each side, where there are no items: task bars lie there
POINTS = 30  # along each side
NOTICEABLE = 0.02  # about one cell
USABLE = 1 / 3
# In seconds.
SETTLE = 0.2  # a window that is just opening, or one dragged past, is no reason to give up a selection
COME_BACK = 4.0
PUT_UP_WITH = 15.0


def covered_share(stacking: Stacking) -> float:
    window = stacking.window
    steps = [MARGIN + (1 - 2 * MARGIN) * (index + 0.5) / POINTS for index in range(POINTS)]
    xs = [window.left + step * window.width for step in steps]
    ys = [window.top + step * window.height for step in steps]
    hidden: set[tuple[float, float]] = set()
    for box in (*stacking.above, *stacking.system):
        across = [x for x in xs if 0 <= x - box.left < box.width]
        hidden.update(product(across, [y for y in ys if 0 <= y - box.top < box.height]))
    return len(hidden) / POINTS**2


class CoverPolicy:
    def __init__(self) -> None:
        self.paused = False
        self._since: float | None = None
        self._waiting_since = 0.0

    def note(self, share: float, hand: bool, now: float) -> bool:
        """Take in how much is hidden, and whether a hand moves the mouse. True if it is time to come forward."""
        if share < NOTICEABLE:
            self.paused = False
            self._since = None
            return False
        if self._since is None:
            self._since = now
            self._waiting_since = now
        # Nothing gets in front of a menu or some notices, and the person needs the cells to dismiss them.
        put_up_with = share <= USABLE and now >= self._since + PUT_UP_WITH
        self.paused = now >= self._since + SETTLE and not put_up_with
        due = not hand and now >= self._waiting_since + COME_BACK
        if hand or due:
            self._waiting_since = now
        return due
