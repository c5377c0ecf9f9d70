"""The Qt application, its look, and an event loop that Ctrl-C and errors can leave."""

import signal
import sys
from collections.abc import Callable
from functools import cache

from PyQt6.QtCore import QEventLoop, QTimer
from PyQt6.QtGui import QPalette
from PyQt6.QtWidgets import QApplication

from stimulus.qt import theme

STYLE = """
QPushButton, QComboBox, QLineEdit {{
    background: {panel}; border: 2px solid {line}; border-radius: 8px; padding: 0.45em 1em;
}}
QPushButton:hover, QComboBox:hover {{ background: {line}; }}
QPushButton:focus, QComboBox:focus, QLineEdit:focus {{ border-color: {accent}; }}
QPushButton:disabled {{ color: {dim}; border-color: {panel}; }}
QComboBox {{ combobox-popup: 0; }}
QComboBox QAbstractItemView {{ background: {panel}; selection-background-color: {line}; }}
QLabel[role="heading"] {{ font-weight: bold; }}
QLabel[role="title"] {{ font-size: 24px; font-weight: bold; }}
QLabel[role="note"] {{ color: {muted}; }}
"""


@cache
def application() -> QApplication:
    app = QApplication(["bci-app"])
    app.setStyle("Fusion")
    app.setQuitOnLastWindowClosed(False)
    app.setFont(theme.font(15))
    palette = QPalette(theme.PANEL, theme.BACKGROUND)
    for role in (QPalette.ColorRole.WindowText, QPalette.ColorRole.Text, QPalette.ColorRole.ButtonText):
        palette.setColor(role, theme.TEXT)
    palette.setColor(QPalette.ColorRole.Highlight, theme.ACCENT)
    palette.setColor(QPalette.ColorRole.PlaceholderText, theme.DIM)
    app.setPalette(palette)
    names = ("panel", "line", "accent", "dim", "muted")
    app.setStyleSheet(STYLE.format_map({name: getattr(theme, name.upper()).name() for name in names}))
    return app


def spin(until: Callable[[], bool], interval: float = 0.01) -> None:
    """Run the event loop until the condition holds.

    PyQt aborts the process on an exception in a slot, which would cost the end of the recording. Here it is
    raised to the caller instead, and so is Ctrl-C.
    """
    loop, timer = QEventLoop(), QTimer()
    errors: list[BaseException] = []

    def fail(error: BaseException) -> None:
        errors.append(error)
        loop.quit()

    timer.timeout.connect(lambda: loop.quit() if until() else None)
    hook, sys.excepthook = sys.excepthook, lambda kind, error, trace: fail(error)
    signals = (signal.SIGINT, signal.SIGTERM)
    handlers = [signal.signal(number, lambda *_: fail(KeyboardInterrupt())) for number in signals]
    timer.start(round(interval * 1000))
    try:
        loop.exec()
    finally:
        timer.stop()
        sys.excepthook = hook
        for number, handler in zip(signals, handlers, strict=True):
            signal.signal(number, handler)
    if errors:
        raise errors[0]
