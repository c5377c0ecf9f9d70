"""The Qt application, its look, and an event loop that Ctrl-C and errors can leave."""

import os
import signal
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import TypeVar

from PyQt6.QtCore import QEventLoop, QLoggingCategory, QTimer
from PyQt6.QtGui import QPalette
from PyQt6.QtWidgets import QApplication

from bci_app.output.permission import under_wayland
from bci_app.ui.platform import platform
from stimulus.qt import theme

Result = TypeVar("Result")

STYLE = """
QPushButton, QLineEdit, QPlainTextEdit {{
    background: {panel}; border: {2}px solid {line}; border-radius: {8}px; padding: {8}px {16}px;
}}
QPushButton:hover {{ background: {line}; }}
QPushButton:focus, QLineEdit:focus, QPlainTextEdit:focus {{ border-color: {accent}; }}
QPushButton:disabled, QCheckBox:disabled {{ color: {dim}; }}
QPushButton[role="main"]:enabled {{ background: {accent}; border-color: {accent}; color: {background}; }}
QPushButton[role="main"]:focus {{ border-color: {text}; }}
QComboBox {{ padding: {8}px {12}px; combobox-popup: 0; }}
QComboBox QAbstractItemView {{ background: {panel}; border: {1}px solid {dim}; }}
QCheckBox {{ spacing: {10}px; padding: {2}px; }}
QCheckBox:focus {{ background: {line}; }}
QCheckBox::indicator {{ width: {16}px; height: {16}px; border: {2}px solid {dim}; border-radius: {4}px; }}
QCheckBox::indicator:checked {{ background: {accent}; border-color: {accent}; image: url("{tick}"); }}
QAbstractSpinBox {{ padding: {6}px {10}px; }}
QSlider {{ min-height: {24}px; }}
QSlider::groove {{ background: {line}; height: {6}px; border-radius: {3}px; }}
QSlider::handle {{ background: {muted}; width: {18}px; margin: -{6}px 0; border-radius: {8}px; }}
QSlider::handle:focus {{ background: {accent}; }}
QToolTip {{ background: {line}; color: {text}; border: none; padding: {8}px; font-size: {16}px; }}
QMenu {{ background: {panel}; border: {1}px solid {dim}; }}
QMenu::item {{ padding: {10}px {24}px; }}
QMenu::item:selected {{ background: {line}; }}
QMenu::item:disabled {{ color: {dim}; }}
QWidget#step * {{ font-size: {20}px; }}
QWidget#step QLabel[role="small"] {{ font-size: {16}px; }}
QTabWidget::pane {{ border: {1}px solid {line}; }}
QTabBar::tab {{ padding: {10}px {16}px; color: {muted}; border-bottom: {3}px solid {background}; }}
QTabBar::tab:selected {{ color: {text}; border-color: {accent}; }}
QTabBar::tab:focus {{ background: {line}; }}
QHeaderView::section {{ background: {panel}; color: {muted}; border: none; padding: {8}px 0; }}
QPushButton[role="danger"]:enabled {{ background: {bad}; border-color: {bad}; color: {background}; }}
QPushButton[role="danger"]:focus {{ border-color: {text}; }}
QPushButton#start {{ font-size: {56}px; font-weight: bold; border-radius: {16}px; }}
QComboBox#person {{ font-size: {24}px; font-weight: bold; }}
QToolButton {{ background: {panel}; border: {3}px solid {line}; border-radius: {12}px; padding: {10}px; }}
QToolButton:checked {{ border-color: {accent}; }}
QToolButton:focus {{ background: {line}; }}
QProgressBar {{ background: {line}; border: none; border-radius: {4}px; max-height: {8}px; }}
QProgressBar::chunk {{ background: {accent}; border-radius: {4}px; }}
QFrame[role="card"] {{ background: {panel}; border-radius: {12}px; }}
QFrame[role="card"] QPushButton {{ padding: {8}px {10}px; text-align: left; }}
QLabel[role="heading"] {{ font-weight: bold; }}
QLabel[role="title"] {{ font-size: {24}px; font-weight: bold; }}
QLabel[role="error"] {{ color: {bad}; }}
QLabel#call {{ font-size: {56}px; font-weight: bold; color: {cue}; }}
QLabel#lead {{ font-size: {20}px; }}
QLabel[role="good"] {{ color: {good}; }}
QLabel[role="fair"] {{ color: {cue}; }}
QLabel[role="note"] {{ color: {muted}; }}
"""


@cache
def application() -> QApplication:
    # Or on macOS each `raise_()` would take the focus from the application that the person is working in.
    os.environ["QT_MAC_SET_RAISE_PROCESS"] = "0"
    QLoggingCategory.setFilterRules("qt.multimedia.*=false")
    chosen = platform() if under_wayland() and not os.environ.get("QT_QPA_PLATFORM") else None
    app = QApplication(["bci-app", "-platform", chosen] if chosen else ["bci-app"])
    app.setStyle("Fusion")
    app.setQuitOnLastWindowClosed(False)
    app.setFont(theme.font(theme.px(16)))
    palette = QPalette(theme.PANEL, theme.BACKGROUND)
    for role in (QPalette.ColorRole.WindowText, QPalette.ColorRole.Text, QPalette.ColorRole.ButtonText):
        palette.setColor(role, theme.TEXT)
    palette.setColor(QPalette.ColorRole.Highlight, theme.ACCENT)
    palette.setColor(QPalette.ColorRole.PlaceholderText, theme.DIM)
    palette.setColor(QPalette.ColorRole.HighlightedText, theme.BACKGROUND)
    app.setPalette(palette)
    names = ("background", "panel", "line", "accent", "dim", "muted", "text", "good", "cue", "bad")
    colours = {name: getattr(theme, name.upper()).name() for name in names}
    # In the sheet, {8} stands for 8 pixels on a small screen.
    tick = Path(__file__).with_name("tick.svg").as_posix()
    app.setStyleSheet(STYLE.format(*map(theme.px, range(57)), tick=tick, **colours))
    return app


def spin(until: Callable[[], bool], interval: float = 0.01) -> None:
    """Run the event loop until the condition holds.

    PyQt aborts the process on an exception in a slot, which would cost the end of the recording. Here it is
    raised to the caller instead, and so is Ctrl-C.
    """
    loop = QEventLoop()
    timer = QTimer()
    errors: list[BaseException] = []

    def fail(error: BaseException) -> None:
        errors.append(error)
        loop.quit()

    timer.timeout.connect(lambda: loop.quit() if until() else None)
    hook = sys.excepthook
    sys.excepthook = lambda kind, error, trace: fail(error)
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


def in_thread(work: Callable[[], Result]) -> Result:
    """For whatever may take seconds: the windows stay alive meanwhile."""
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work)
        spin(future.done)
    return future.result()
