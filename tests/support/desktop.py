"""A desktop with a window manager, real clicks, and another application to type into and click on.

Run as a module, it is that application, or with `home` the real home window, whose runs publish their
markers. Either keeps a JSON file up to date with what it shows and where, so that a test knows where to click.
"""

import contextlib
import json
import subprocess
import sys
from pathlib import Path

from tests.support.listener import wait_until


class Desktop(contextlib.ExitStack):
    def __init__(self, environment, folder):
        super().__init__()
        self.environment, self._folder = environment, folder
        self.start("openbox")
        wait_until(
            lambda: (
                subprocess.run(["xdotool", "get_desktop"], env=environment, capture_output=True).returncode
                == 0
            )
        )

    def start(self, *command):
        process = self.enter_context(subprocess.Popen(command, env=self.environment))
        self.callback(process.kill)

    def open(self, program):
        """Gives a function that tells what the program shows now."""
        path = self._folder / f"{program}.json"
        module = "editor" if program == "editor" else "desktop"
        self.start(sys.executable, "-m", f"tests.support.{module}", program, str(path))
        wait_until(path.exists)
        return lambda: json.loads(path.read_text())

    def do(self, *words):
        return subprocess.check_output(["xdotool", *map(str, words)], env=self.environment, text=True)

    def area(self, title):
        """Left, top, right and bottom of the one visible window that has the title, if there is one."""
        with contextlib.suppress(subprocess.CalledProcessError, ValueError):
            (window,) = self.do("search", "--onlyvisible", "--name", f"^{title}$").split()
            x, y, width, height = (
                int(line.split("=")[1])
                for line in self.do("getwindowgeometry", "--shell", window).split()[1:5]
            )
            return x, y, x + width, y + height

    def close_window(self, title):
        """As its close button does."""
        from Xlib import X
        from Xlib.display import Display
        from Xlib.protocol.event import ClientMessage

        window = int(self.do("search", "--onlyvisible", "--name", f"^{title}$"))
        with contextlib.closing(Display(self.environment["DISPLAY"])) as display:
            wish = ClientMessage(
                window=window, client_type=display.get_atom("_NET_CLOSE_WINDOW"), data=(32, [0] * 5)
            )
            display.screen().root.send_event(wish, X.SubstructureRedirectMask)
            display.sync()

    def click(self, shown, name, seconds=40):
        def settled():
            first = shown()
            wait_until(lambda: shown()["tick"] > first["tick"] + 2)
            return first.get(name) == shown().get(name) and first.get(name)

        self.do("mousemove", *wait_until(settled, seconds), "click", 1)


def main(program, path):
    from functools import partial
    from itertools import count

    from PyQt6.QtCore import Qt, QTimer
    from PyQt6.QtWidgets import QLineEdit, QPushButton, QVBoxLayout, QWidget

    from bci_app.ui.application import application
    from bci_app.ui.home import actions
    from bci_app.ui.home.window import Home
    from tests.support.controls import controls_of

    app, ticks, clicks, keys = application(), count(), [], []
    if program == "home":
        actions.Setup = partial(actions.Setup, publish=True)
        window = Home()
    else:
        window, line, button = QWidget(), QLineEdit(), QPushButton("Press me")
        button.setFixedHeight(130)  # a goal of 60 px fits at a scale of 2
        button.clicked.connect(clicks.append)
        window.keyReleaseEvent = lambda event: keys.append(event.text())
        column = QVBoxLayout(window)
        column.addWidget(line)
        column.addWidget(button)
        window.setGeometry(20, 560, 200, 170)
        if app.platformName() == "wayland":  # where a window can't choose its place
            button.setFixedHeight(600)
            window.setWindowState(Qt.WindowState.WindowMaximized)
        window.show()

    def tell():
        front = app.activeModalWidget() or window
        places = {name: control for name, control in controls_of(front) if control.isVisible()}
        places |= {} if program == "home" else {"line": line}
        shown = {"tick": next(ticks), "clicks": len(clicks), "keys": keys}
        shown["text"] = window.message.text() if program == "home" else line.text()
        for name, widget in places.items():
            if widget.isVisible() and widget.isEnabled():
                middle = widget.mapToGlobal(widget.rect().center())
                left = widget.mapToGlobal(widget.rect().topLeft())
                shown[name] = [min(middle.x(), left.x() + 60), middle.y()]
        path.with_suffix(".new").write_text(json.dumps(shown))
        path.with_suffix(".new").replace(path)

    timer = QTimer()
    timer.timeout.connect(tell)
    timer.start(100)
    window.run() if program == "home" else app.exec()


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
