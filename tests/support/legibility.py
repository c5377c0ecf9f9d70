"""Draws every screen in a language, and prints what is cut off or too faint. Qt's screen is the caller's choice."""

import json
import sys
from collections import Counter
from dataclasses import replace
from itertools import product

from PyQt6.QtCore import QRectF, QSize
from PyQt6.QtGui import QColor, QImage, QPainter
from PyQt6.QtWidgets import QAbstractButton, QComboBox, QLabel, QLineEdit, QTabBar

from bci_app.config.languages import load_language
from bci_app.config.profiles import Profile
from bci_app.config.settings import SwitchSettings, load_settings
from bci_app.decoding.online import noise_watch
from bci_app.decoding.training import verdict
from bci_app.tasks.cells import Need
from bci_app.tasks.ring import pages as ring
from bci_app.tasks.sitting.lights import Lights
from bci_app.tasks.speller.building import make_keyboard
from bci_app.tasks.speller.paradigm import calibration_task
from bci_app.ui.application import application
from bci_app.ui.guide.window import Guide
from bci_app.ui.home.headsets import HeadsetWatch
from bci_app.ui.home.progress import ProgressWindow
from bci_app.ui.home.switch import SwitchWindow
from bci_app.ui.home.window import Home
from bci_app.ui.presenting.listener_view import LOOKS, ListenerView, Shown
from bci_app.ui.settings.window import SettingsWindow
from bci_app.ui.wording import for_window
from stimulus.qt import fitting
from stimulus.qt.draw import draw_scene
from stimulus.qt.look import Look
from stimulus.scene import Centre, Scene

FRAME = 80  # pixels of the screen's height that a title bar and a task bar take
LEAST_CONTRAST = 4.5


def contrast(one, other):
    def luminance(colour):
        parts = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in colour.getRgbF()[:3])
        return sum(weight * part for weight, part in zip((0.2126, 0.7152, 0.0722), parts, strict=True))

    dark, light = sorted(map(luminance, (one, other)))
    return (light + 0.05) / (dark + 0.05)


def longest_trouble():
    return for_window(max((each.message for each in troubles()), key=len))


def troubles():
    return [each for each in vars(noise_watch).values() if hasattr(each, "message")]


def scenes(settings, language):
    """Each with whether it can also be in half of the screen."""
    keyboard = make_keyboard(settings)
    keyboard.has |= Need.POINTER | Need.OTHER_APPLICATIONS | Need.LEARNING
    keyboard.select("<elsewhere>")
    pages = ["<page:main>"]
    trouble = longest_trouble()
    for page in pages:
        keyboard.select(page)
        layout = keyboard.layout
        pages += [cell for cell in layout.items if cell.startswith("<page:") and cell not in pages]
        for lit in ((), layout.items):
            yield Scene(layout, lit=lit, text="", hint=language.say("watch")), True
    for words in (trouble, *language.messages.values()):
        yield Scene(text="", hint=f"{words}   {language.say('click_and_esc')}"), True
        yield Scene(text="", alert=f"{language.say('paused')}\n\n{words}"), True
    for key in ("intro", "serial_intro", "circle"):
        yield Scene(instruction=language.say(key)), True
    lights = Lights(calibration_task(settings))
    for calling, centre in product((False, True), (None, Centre())):
        lights.begin(0, calling)
        rest = replace(lights.advance(0), centre=centre)
        yield replace(rest, alert=trouble), False
        for key, said in product(("calling", "alarm"), ("", " ".join(language.phrases))):
            hint = language.say("end_call")
            yield replace(rest, notice=language.say(key), alert=trouble, said=said[:200], hint=hint), False
    for menu in (ring.MENU, ring.SECOND_MENU):
        yield Scene(ring.ring_layout(menu, language), "ring"), False


def faults_of_scenes(settings, language, size):
    faults = []
    draw = fitting.Fitted.draw

    def watched(words, painter, box, colour):
        device = painter.device()
        if isinstance(device, QImage) and words.text:
            under = QColor(device.pixel(painter.deviceTransform().map(box.center()).toPoint()))
            if contrast(colour, under) < LEAST_CONTRAST:
                faults.append(f"faint: {words.text}")
        if words.cut:
            faults.append(f"cut: {words.text}")
        draw(words, painter, box, colour)

    fitting.Fitted.draw = watched
    for scene, may_share in scenes(settings, language):
        areas = [size, QSize(size.width() * 47 // 100, size.height() * 6 // 7)]
        for area in areas[: 1 + may_share]:
            image = QImage(area, QImage.Format.Format_RGB32)
            with QPainter(image) as painter:
                draw_scene(Look(), painter, QRectF(image.rect()), scene)
    view = ListenerView(language)
    view.resize(size)
    for state in LOOKS:
        view.display(Shown(state, " ".join(language.phrases)))
        view.grab()
    return faults


def faults_of_window(window, size):
    window.show()
    for _ in range(3):
        application().processEvents()
    if window.width() > size.width() or window.height() > size.height() - FRAME:
        yield f"too large: {window.windowTitle()}, {window.width()} by {window.height()}"
    picture = window.grab().toImage()
    for part in window.findChildren((QLabel, QAbstractButton, QComboBox, QTabBar)):
        if not part.isVisible():
            continue
        if isinstance(part, QTabBar):
            if part.sizeHint().width() > part.width():
                yield "cut: the tabs"
        elif isinstance(part, QComboBox):
            if part.fontMetrics().horizontalAdvance(part.currentText()) > part.width() - 40:
                yield f"cut: {part.currentText()}"
        elif part.text():
            wraps = isinstance(part, QLabel) and part.wordWrap()
            short = wraps and part.heightForWidth(part.width()) > part.height()
            if short or (not wraps and part.sizeHint().width() > part.width()):
                yield f"cut: {part.text()}"
            if isinstance(part, QLabel) and _label_contrast(part, window, picture) < LEAST_CONTRAST:
                yield f"faint: {part.text()}"


def _label_contrast(part, window, picture):
    corners = (part.mapTo(window, corner) for corner in (part.rect().topLeft(), part.rect().bottomRight()))
    under = Counter(picture.pixel(corner * picture.devicePixelRatio()) for corner in corners).most_common(1)[
        0
    ][0]
    return contrast(part.palette().color(part.foregroundRole()), QColor(under))


def windows(code):
    profile = Profile("Ada")
    profile.make_current()
    profile.remember("language", name=code)
    profile.remember("device", source="sim")
    home = Home()
    home._perform(
        lambda: verdict.Verdict("none", "The response is weak.", verdict.TRY_NEXT + verdict.WITHOUT_GAZE)
    )
    for front in (True, False):
        home.show_front(front)
        yield home
    yield ProgressWindow(None, profile)
    yield SwitchWindow(None, SwitchSettings(input="key Space"))
    settings = SettingsWindow(None, profile)
    for tab in range(settings.tabs.count()):
        settings.tabs.setCurrentIndex(tab)
        yield settings
    guide = Guide(None, code, HeadsetWatch())
    guide.findChild(QLineEdit).setText("Eve")
    guide.form.set("device.source", "sim")
    for _ in range(5):
        yield guide
        guide.accept()
    yield guide


def main(codes):
    size = application().primaryScreen().size()
    faults = []
    for code in codes:
        for window in windows(code):
            faults += faults_of_window(window, size)
        faults += faults_of_scenes(
            load_settings(flags={"language": {"name": code}}), load_language(code), size
        )
    print(json.dumps({"size": [size.width(), size.height()], "faults": sorted(set(faults))}))


if __name__ == "__main__":
    main(sys.argv[1:])
