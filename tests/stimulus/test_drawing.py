import pytest
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QFontMetricsF

from bci_app.config.languages import load_language
from bci_app.ui.application import application
from stimulus.qt import theme
from stimulus.qt.fitting import LEGIBLE, fit
from stimulus.qt.intent import intent_shape
from stimulus.qt.ring import LABEL
from stimulus.qt.wrapping import page

RING = "click double-click right-click drag drop scroll-up scroll-down speller more back call pause"


@pytest.fixture(autouse=True)
def fonts():
    application()


@pytest.mark.parametrize(
    "text",
    ["", "W" * 4000, "ÑU 😀 ist da. " * 400, "one\n\ntwo " * 500, "word " * 20_000],
    ids=["empty", "one word", "emoji", "paragraphs", "100 kB"],
)
def test_wrapping_loses_nothing_and_stays_inside(text):
    lines, following = page(text, 600, 30, 10**6)
    assert ("".join(lines), following) == (text.replace("\n", ""), 0)
    metrics = QFontMetricsF(theme.font(30))
    assert all(metrics.horizontalAdvance(line.rstrip()) <= 601 for line in set(lines))
    assert page(text, 600, 30, 3) == (lines[-3:], 0)
    assert page(text, 600, 30, 3, 10**6)[0] == lines[:3]
    if text:
        assert page(text, 600, 30, 3, 1) == (lines[-6:-3], 3)


@pytest.mark.parametrize("text", ["Please move me " * 13, "W" * 200])
def test_what_cannot_fit_is_cut_and_stays_legible(text):
    fitted = fit(text, QRectF(0, 0, 160, 50), 24, ending=" Esc")
    assert fitted.text.endswith("… Esc")
    assert fitted.font.pixelSize() == LEGIBLE
    assert fitted.size.width() <= 160
    assert fitted.size.height() <= 50


@pytest.mark.parametrize("place", [(0, 0), (1365, 0), (683, 384), (0, 767), (1365, 767)])
def test_an_actions_name_is_whole_on_the_screen_and_leaves_its_place_in_sight(place):
    screen, place = QRectF(0, 0, 1366, 768), QPointF(*place)
    shape = intent_shape(screen, place)
    assert not shape.contains(place.toPoint())
    assert shape.intersected(screen.toRect()).boundingRect().width() >= 190


@pytest.mark.parametrize("name", ["en", "de", "es", "fr"])
def test_the_rings_labels_fit_their_circles(name):
    labels = [load_language(name).labels[item] for item in RING.split()]
    assert [fit(label, LABEL, 17, 11, bold=True).text for label in labels] == labels
