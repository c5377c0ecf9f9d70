"""Small parts that several windows use."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """Always plain text: Qt would otherwise take a name such as <b> for markup."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setProperty("role", role)
    widget.setWordWrap(wrap)
    return widget


def titled(title: str, body: QWidget, *beside: QWidget) -> QVBoxLayout:
    heading = QHBoxLayout()
    heading.addWidget(label(title, "heading"))
    heading.addStretch()
    heading.addStrut(38)  # as tall as a drop-down, so that neighbouring panels line up
    for widget in beside:
        heading.addWidget(widget)
    column = QVBoxLayout()
    column.setSpacing(8)
    column.addLayout(heading)
    column.addWidget(body, 1)
    return column
