"""Takes every picture in the docs, from the real windows and a simulated person. It needs no display.

python scripts/screenshots.py [FOLDER [LANGUAGE]]
"""

import json
import math
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from PIL import Image, ImageQt
from PyQt6.QtCore import QRectF, QTimer
from PyQt6.QtGui import QImage, QPainter
from PyQt6.QtWidgets import QLineEdit, QWidget

from bci_app.cli.terminal import Terminal
from bci_app.config.devices import DeviceSettings
from bci_app.config.languages import load_language
from bci_app.config.profiles import Profile
from bci_app.config.settings import Settings
from bci_app.runtime.outcome import Outcome
from bci_app.runtime.session import Session
from bci_app.tasks.cells import Need
from bci_app.tasks.paradigms import speller_task
from bci_app.tasks.sitting.lights import Lights
from bci_app.tasks.speller.building import make_keyboard
from bci_app.tasks.speller.paradigm import PARADIGM
from bci_app.ui.application import application, spin
from bci_app.ui.guide.electrodes import ElectrodesPage, Listening
from bci_app.ui.guide.window import Guide
from bci_app.ui.home import actions
from bci_app.ui.home.headsets import HeadsetWatch
from bci_app.ui.home.window import Home
from bci_app.ui.presenting.listener_view import ListenerView, Shown
from bci_app.ui.settings.window import SettingsWindow
from bci_app.workflows.calibrate import first_scene
from bci_app.workflows.demo import run_demo
from stimulus.qt.draw import draw_scene
from stimulus.qt.look import Look
from stimulus.scene import Scene

WIDTH = 1366
HEIGHT = 768
SENTENCE = "I need some water"
FRAME_MS = 700  # well under the three flashes a second at which the risk of a seizure begins
FLASHES_SHOWN = 2  # of each selection


class Watcher(Terminal):
    """Keeps the scenes of the last run."""

    def run(self, session: Session, watch: float | None = None) -> Outcome:
        self.scenes: list[Scene] = []
        session.start()
        while not session.done:
            self.scenes.append(session.step())
        session.close()
        return session.outcome


def drawn(scene: Scene) -> Image.Image:
    image = QImage(WIDTH, HEIGHT, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_scene(Look("colour"), painter, QRectF(image.rect()), scene)
    return ImageQt.fromqimage(image)


def grabbed(window: QWidget, seconds: float = 0.3) -> Image.Image:
    window.show()
    end = time.monotonic() + seconds
    spin(lambda: time.monotonic() > end)
    return ImageQt.fromqimage(window.grab().toImage())


def few_of(scenes: list[Scene]) -> Iterator[Scene]:
    """Of each selection its pause, and a few of its flashes."""
    for _, group in groupby(scenes, lambda scene: scene.text):
        same = list(group)
        lit = [scene for scene in same if scene.lit]
        yield same[0]
        yield from lit[:: math.ceil(len(lit) / FLASHES_SHOWN) or 1]


def persons_screens(settings: Settings) -> Iterator[tuple[str, Image.Image]]:
    yield "calibration", drawn(first_scene(settings, "speller"))
    keyboard = make_keyboard(settings)
    keyboard.has |= Need.POINTER | Need.OTHER_APPLICATIONS | Need.LEARNING
    for letter in "I_NEED_SO":
        keyboard.select(letter)
    speller = speller_task(settings, None, 0, keyboard)
    yield "speller", drawn(replace(speller.advance(0), lit=tuple("AHMTW"), countdown=None))
    keyboard.select("<page:more>")
    yield "more", drawn(replace(speller.advance(0), countdown=None))
    language = keyboard.language
    lights = Lights(speller)
    lights.begin(0, calling=True)
    call = replace(lights.advance(0), notice=language.say("calling"), hint=language.say("end_call"))
    yield "call", drawn(replace(call, said=language.phrases[3]))
    view = ListenerView(language)
    view.resize(WIDTH, HEIGHT)
    view.display(Shown("listener_writing", speller.last_words))
    yield "listener", grabbed(view)


def carers_windows(profile: Profile, language: str) -> Iterator[tuple[str, Image.Image]]:
    home = Home()
    QTimer.singleShot(4000, home.close)
    home.run()
    yield "home", grabbed(home)
    home.show_front(False)
    yield "home-more", grabbed(home)
    yield "settings", grabbed(SettingsWindow(None, profile), 3)
    guide = Guide(None, language, HeadsetWatch())
    name = guide.findChild(QLineEdit)
    name.setText("Ben")
    guide.form.set("device.source", "cyton")
    for step in ("name", "headset", "electrodes", "sound", "look", "ready"):
        if step == "electrodes":
            # The Cyton's picture, with the simulator's signal.
            listening = Listening(DeviceSettings(source="sim"), None)
            listening.start()
            guide.show_page(ElectrodesPage(DeviceSettings(source="cyton"), listening))
        yield f"guide-{step}", grabbed(guide, 3 if step in ("headset", "electrodes") else 0.3)
        if step != "ready":
            guide.accept()
    listening.stop.set()


def main(folder: Path, language: str, everything: bool) -> None:
    application()
    profile = Profile("Ada")
    profile.make_current()
    profile.remember("language", name=language)
    profile.remember("device", source="sim")
    setup = actions.setup_for(profile)
    watcher = Watcher()
    fast = replace(setup, source=replace(setup.source, speed=math.inf))
    model, _, _ = run_demo(fast, watcher, PARADIGM, SENTENCE, 0)
    model.save(profile.new_model("simulated-speller"))
    hint = load_language(language).say("watch")
    frames = [drawn(replace(scene, to_copy="", hint=hint)) for scene in few_of(watcher.scenes)]
    small = [
        frame.convert("RGB").resize((854, 480), Image.Resampling.LANCZOS).quantize(48) for frame in frames
    ]
    times = [FRAME_MS] * (len(small) - 1) + [4 * FRAME_MS]
    small[0].save(folder / "speller.gif", save_all=True, append_images=small[1:], duration=times, loop=0)
    docs = "".join(path.read_text("utf-8") for path in Path(__file__).parents[1].glob("docs/use/*.md"))
    for pictures in (persons_screens(setup.settings), carers_windows(profile, language)):
        for name, picture in pictures:
            if everything or f"/{name}.png" in docs:
                picture.convert("RGB").quantize(128).save(folder / f"{name}.png", optimize=True)


if __name__ == "__main__":
    into = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "docs/use/pictures"
    into.mkdir(parents=True, exist_ok=True)
    into = into.resolve()
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "screen.json").write_text(json.dumps({"screens": [{"width": WIDTH, "height": HEIGHT}]}))
        os.environ["BCI_APP_HOME"] = scratch
        os.environ["QT_QPA_PLATFORM"] = f"offscreen:configfile={os.path.relpath(scratch)}/screen.json"
        main(into, sys.argv[2] if sys.argv[2:] else "en", everything=bool(sys.argv[1:]))
