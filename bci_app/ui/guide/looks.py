"""The choice of how flashes look, by a picture of each. Nothing here flashes."""

from PyQt6.QtCore import QRectF, QSize, Qt
from PyQt6.QtGui import QIcon, QPainter, QPixmap
from PyQt6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from bci_app.ui.settings.form import Form
from bci_app.ui.translation import tr
from bci_app.ui.widgets import space
from stimulus.layout import Layout
from stimulus.qt import theme
from stimulus.qt.grid import draw_grid
from stimulus.qt.look import Look
from stimulus.scene import Scene

LOOKS = {"Green and larger": Look("colour"), "White": Look("brighten")}
SAMPLE = Scene(Layout(tuple("ABCGHIMNO"), 3), lit=tuple("GHI"))


class LookChoice(QWidget):
    def __init__(self, form: Form) -> None:
        super().__init__()
        row = QHBoxLayout(self)
        space(row, 0, 24)
        row.addStretch()
        for title, look in LOOKS.items():
            row.addWidget(_choice(form, tr(title), look))
        row.addStretch()


def _choice(form: Form, title: str, look: Look) -> QToolButton:
    size = QSize(theme.px(300), theme.px(140))
    button = QToolButton()
    button.setCheckable(True)
    button.setAutoExclusive(True)
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
    button.setIconSize(size)
    button.setIcon(QIcon(_sample(look, 2 * size)))
    button.setText(title)
    button.toggled.connect(lambda on: button.setText(f"✓ {title}" if on else title))
    button.setChecked(form.get("speller.style") == look.style)
    button.clicked.connect(lambda: form.set("speller.style", look.style))
    return button


def _sample(look: Look, size: QSize) -> QPixmap:
    pixmap = QPixmap(size)
    pixmap.fill(theme.BACKGROUND)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_grid(painter, QRectF(pixmap.rect()), SAMPLE, look)
    return pixmap
