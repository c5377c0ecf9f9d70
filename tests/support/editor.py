"""A text editor of Qt's stock parts. It tells a JSON file what it shows, and where."""

import json
import sys
from pathlib import Path

from PyQt6.QtCore import QTimer
from PyQt6.QtGui import QFont
from PyQt6.QtWidgets import QApplication, QMainWindow, QPlainTextEdit

TEXT = "the tea is cold today"


def main(path):
    app, window, page, font = QApplication([]), QMainWindow(), QPlainTextEdit(), QFont("monospace")
    font.setPixelSize(32)
    page.setFont(font)
    bar = window.menuBar()
    bar.addMenu("File").addAction("Quit", app.quit)
    menu = bar.addMenu("Insert")
    menu.addAction("Greeting", lambda: page.insertPlainText("hello"))
    entry = menu.addAction("Sentence", lambda: page.insertPlainText(TEXT))
    window.setCentralWidget(page)
    window.setGeometry(740, 120, 560, 400)
    window.show()

    def place(widget, box):
        middle = widget.mapToGlobal(box.center())
        return middle.x(), middle.y()

    def tell():
        text, cursor = page.toPlainText(), page.textCursor()
        shown = {"text": text, "selected": cursor.selectedText(), "gaps": []}
        shown["menu"] = place(bar, bar.actionGeometry(menu.menuAction()))
        shown["entry"] = menu.isVisible() and place(menu, menu.actionGeometry(entry))
        for gap in range(len(text)):
            cursor.setPosition(gap)
            shown["gaps"].append(place(page.viewport(), page.cursorRect(cursor)))
        path.with_suffix(".new").write_text(json.dumps(shown))
        path.with_suffix(".new").replace(path)

    timer = QTimer(timeout=tell)
    timer.start(200)
    app.exec()


if __name__ == "__main__":
    main(Path(sys.argv[2]))
