"""Small parts that several windows use."""

from collections.abc import Callable, Iterable
from string import ascii_letters

from PyQt6.QtCore import QRect, QSize, Qt
from PyQt6.QtGui import QColor, QIcon, QPixmap
from PyQt6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from bci_app.ui.translation import tr
from bci_app.ui.wording import for_window
from bci_app.workflows.headset import Presence
from stimulus.qt import theme
from stimulus.qt.icons import icon_image

GAP = 0.35  # between a button's icon and its words, as a share of the icon
SIGNS = {
    "good": ("circle-check", theme.GOOD),
    "fair": ("triangle-alert", theme.CUE),
    "error": ("circle-x", theme.BAD),
    "note": ("circle-dashed", theme.MUTED),
}


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """Always plain text: Qt would otherwise take a name such as <b> for markup."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setProperty("role", role)
    widget.setWordWrap(wrap)
    return widget


def paragraph(text: str, role: str = "", **values: object) -> QLabel:
    """Words of our own, in the person's language."""
    return label(tr(text, **values), role, wrap=True)


def button(text: str, action: Callable[[], object], icon: str = "") -> QPushButton:
    widget = QPushButton(tr(text))
    widget.clicked.connect(lambda: action())
    if icon:
        set_icon(widget, icon)
    return widget


def picture(icon: str, size: int) -> QLabel:
    widget = QLabel()
    widget.setPixmap(_pixmap(icon, size, theme.ACCENT))
    return widget


def set_icon(widget: QAbstractButton, name: str, size: int = 22) -> None:
    widget.setProperty("lucide", name)
    widget.setProperty("lucide_size", size)
    filled = widget.property("role") in ("main", "danger")
    icon = QIcon(_pixmap(name, size, theme.BACKGROUND if filled else theme.ACCENT, GAP))
    icon.addPixmap(_pixmap(name, size, theme.DIM, GAP), QIcon.Mode.Disabled)
    widget.setIcon(icon)
    widget.setIconSize(QSize(theme.px(size * (1 + GAP)), theme.px(size)))


def _pixmap(icon: str, size: int, colour: QColor, gap: float = 0.0) -> QPixmap:
    """Sharp on a screen with a scale of 2. The `gap` to its right is a share of its size."""
    pixels = 2 * theme.px(size)
    image = icon_image(icon, pixels, colour.name()).copy(0, 0, round(pixels * (1 + gap)), pixels)
    image.setDevicePixelRatio(2)
    return QPixmap.fromImage(image)


class Status(QWidget):
    """Words with a role, which an icon shows as well as their colour."""

    def __init__(self) -> None:
        super().__init__()
        self.words = label(wrap=True)
        self.sign = ""
        self._icon = QLabel()
        self._icon.hide()
        row = QHBoxLayout(self)
        space(row, 0, 10)
        row.addWidget(self._icon)
        row.addWidget(self.words, 1)

    def text(self) -> str:
        return self.words.text()

    def put(self, text: str, role: str = "") -> None:
        self.words.setText(text)
        sign, colour = SIGNS.get(role if text else "", ("", theme.TEXT))
        if sign != self.sign:
            self.sign = sign
            set_role(self.words, role)
            self._icon.setVisible(bool(sign))
            if sign:
                self._icon.setPixmap(_pixmap(sign, 24, colour))

    def put_presence(self, presence: Presence) -> None:
        self.put(for_window(presence.words), {True: "good", False: "error", None: "note"}[presence.found])


def fit_list(box: QComboBox) -> None:
    """Its list may be wider than it is itself."""
    if view := box.view():
        view.setMinimumWidth(view.sizeHintForColumn(0) + theme.px(30))


def assign_mnemonics(buttons: Iterable[QAbstractButton]) -> None:
    """Gives each a letter of its own for Alt, as far as they go. Which are free depends on the language."""
    taken: set[str] = set()
    for each in buttons:
        text = each.text().replace("&", "")
        free = [n for n, letter in enumerate(text) if letter in ascii_letters and letter.lower() not in taken]
        if free:
            taken.add(text[free[0]].lower())
            text = f"{text[: free[0]]}&{text[free[0] :]}"
        each.setText(text)


def set_role(widget: QWidget, role: str) -> None:
    """The style sheet goes by it."""
    widget.setProperty("role", role)
    if style := widget.style():
        style.unpolish(widget)
        style.polish(widget)
    if isinstance(widget, QAbstractButton) and widget.property("lucide"):
        set_icon(widget, widget.property("lucide"), widget.property("lucide_size"))


def disk_size(size: float) -> str:
    """Of so many bytes."""
    return f"{size / 1e9:.1f} GB" if size >= 1e9 else f"{size / 1e6:.0f} MB"


def space(layout: QLayout, margin: int, between: int = 16) -> None:
    layout.setContentsMargins(*[theme.px(margin)] * 4)
    layout.setSpacing(theme.px(between))


def titled(title: str, body: QWidget, *beside: QWidget) -> QVBoxLayout:
    heading = QHBoxLayout()
    heading.addWidget(label(tr(title), "heading"))
    heading.addStretch()
    heading.addStrut(theme.px(40))  # as tall as a drop-down, so that neighbouring panels line up
    for widget in beside:
        heading.addWidget(widget)
    column = QVBoxLayout()
    column.setSpacing(theme.px(8))
    column.addLayout(heading)
    column.addWidget(body, 1)
    return column


def inset(area: QRect) -> QRect:
    """Most of a screen, with room for a title bar."""
    across = area.width() // 60
    down = area.height() // 14
    return area.adjusted(across, down, -across, -down)


def fill_screen(window: QWidget) -> None:
    if screen := window.screen():
        window.setGeometry(inset(screen.availableGeometry()))
    window.show()
