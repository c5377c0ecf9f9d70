"""The person's words on a second screen, for whoever they talk with."""

from dataclasses import dataclass

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QPainter, QPaintEvent, QScreen
from PyQt6.QtWidgets import QWidget

from bci_app.config.languages import Language
from bci_app.ui.presenting.placement import FILLING, NO_FOCUS
from stimulus.qt import theme
from stimulus.qt.fitting import fit
from stimulus.qt.icons import draw_icon
from stimulus.qt.wrapping import page
from stimulus.scene import Scene

LINES = 4
TYPE = 13  # hundredths of the height
LOOKS = {
    "listener_writing": ("pencil-line", theme.ACCENT),
    "listener_said": ("speech", theme.GOOD),
    "listener_resting": ("moon", theme.MUTED),
    "listener_busy": ("eye-off", theme.MUTED),
    "calling": ("bell-ring", theme.CUE),
}


@dataclass(frozen=True)
class Shown:
    """`state` is the key of its heading in the language files."""

    state: str
    words: str = ""


def for_listener(scene: Scene, private: bool) -> Shown:
    """Nothing that is private, and nothing that is typed into another application."""
    if scene.kind == "rest":
        return Shown("calling", scene.said) if scene.notice else Shown("listener_resting")
    if private or scene.place != "own" or scene.text is None or scene.mark is not None:
        return Shown("listener_busy")
    return Shown("listener_said", scene.said) if scene.said else Shown("listener_writing", scene.writing)


class ListenerView(QWidget):
    def __init__(self, language: Language) -> None:
        super().__init__()
        self._language = language
        self.shown = Shown("listener_busy")
        self.setWindowTitle("For the listener – bci-app")
        self.setWindowFlags(FILLING | NO_FOCUS)
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)

    def place_on(self, screen: QScreen | None) -> None:
        """Without a screen of its own it would cover the flashes, so it hides."""
        if screen:
            self.setGeometry(screen.geometry())
        self.setVisible(screen is not None)

    def display(self, shown: Shown) -> None:
        """It is drawn at once, so call this only when no flash is near."""
        if shown != self.shown:
            self.shown = shown
            self.repaint()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        area = QRectF(self.rect())
        unit = min(area.height(), 0.8 * area.width()) / 100
        icon, colour = LOOKS[self.shown.state]
        with QPainter(self) as painter:
            painter.fillRect(area, theme.BACKGROUND)
            painter.fillRect(QRectF(0, 0, area.width(), 20 * unit), colour)
            draw_icon(painter, QRectF(5 * unit, 4 * unit, 12 * unit, 12 * unit), icon, theme.BACKGROUND)
            room = QRectF(20 * unit, unit, area.width() - 40 * unit, 18 * unit)
            heading = self._language.say(self.shown.state)
            fit(heading, room, 9 * unit, bold=True).draw(painter, room, theme.BACKGROUND)
            room = area.adjusted(5 * unit, 24 * unit, -5 * unit, -4 * unit)
            lines, _ = page(self.shown.words, 0.98 * room.width(), TYPE * unit, LINES)
            fit("\n".join(map(str.strip, lines)), room, TYPE * unit).draw(painter, room, theme.TEXT)
