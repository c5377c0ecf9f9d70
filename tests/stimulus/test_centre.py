from itertools import combinations

import numpy as np
import pytest
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QImage, QPainter

from bci_app.tasks.speller.items import labelled
from bci_app.ui.application import application
from stimulus.qt.draw import draw_scene
from stimulus.qt.look import Look
from stimulus.scene import Centre, Scene

CELLS = labelled(("W", "@", "<word:WOMEN>", "<phrase:Please turn the television on>", "<call>"), 0)


def pixels(scene):
    application()
    image = QImage(1024, 768, QImage.Format.Format_Grayscale8)
    painter = QPainter(image)
    draw_scene(Look(), painter, QRectF(image.rect()), scene)
    painter.end()
    return np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8).reshape(768, 1024) / 255


@pytest.mark.parametrize(("kind", "notice"), [("grid", ""), ("rest", ""), ("rest", "Please come")])
def test_only_a_small_part_of_the_middle_changes_from_cell_to_cell(kind, notice):
    frames = [pixels(Scene(CELLS, kind, (cell,), notice=notice, centre=Centre())) for cell in CELLS.items]
    for first, second in combinations(frames, 2):
        changed = np.abs(first - second) > 0.1
        assert 0 < changed.mean() < 0.02
        assert changed[284:484, 312:712].sum() == changed.sum()
