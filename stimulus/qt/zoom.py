"""Draws the mouse's grid: in a practice field, or over the desktop and a magnified picture of it."""

from PyQt6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPen, QRegion, QTransform

from stimulus.layout import Layout
from stimulus.qt import theme
from stimulus.qt.chrome import draw_hint
from stimulus.qt.fitting import fit
from stimulus.qt.grid import draw_grid, draw_image
from stimulus.qt.intent import draw_intent, intent_shape
from stimulus.qt.look import Look
from stimulus.ring import Area
from stimulus.scene import Scene
from stimulus.zoom import Zoom

UNLIT = QColor("#343b4a")
VEIL = QColor(0, 0, 0, 130)
MARK = QColor("#ff2d87")
LINE = 3  # pixels: a light one between two dark ones, which shows on any ground
HOLE = 0.45  # of a light's radius: what lies in the middle of a cell stays in sight


class Sheet:
    """Where each part goes, within the window's `area`. `to_window` maps the desktop's pixels there."""

    def __init__(self, area: QRectF, zoom: Zoom, layout: Layout) -> None:
        unit = min(area.height(), area.width() * 0.8) / 100
        self.unit = unit
        self.cells = [item for item in zoom.cells if item in layout.items]
        self.whole = bool(self.cells) and not zoom.span
        shown = _rect(zoom.area)
        self.picture = area if self.whole else area.adjusted(0, 0, 0, -14 * unit)
        room = self.picture.size() if self.whole else self.picture.size() - QSizeF(4 * unit, 4 * unit)
        scale = min(room.width() / shown.width(), room.height() / shown.height())
        shift = self.picture.center() - shown.center() * scale
        self.to_window = QTransform(scale, 0, 0, scale, shift.x(), shift.y())
        frame = self.to_window.mapRect(shown)
        self.frame = frame
        self.lights = {
            cell: _around(self.to_window.map(QPointF(*zoom.centre(cell))), 3.8 * unit, 3.8 * unit)
            for cell in self.cells
        }
        width = frame.width() / zoom.columns
        height = frame.height() / zoom.rows
        self.lines = [
            *(QLineF(0, 0, 0, frame.height()).translated(n * width, 0) for n in range(zoom.columns + 1)),
            *(QLineF(0, 0, frame.width(), 0).translated(0, n * height) for n in range(zoom.rows + 1)),
        ]
        self.lines = [line.translated(frame.topLeft()) for line in self.lines]
        # Over the whole screen the controls lie on a line, clear of the lights and of a task bar.
        row = frame.bottom() - height if self.whole else self.picture.bottom() + 5 * unit
        step = min(16 * unit, area.width() / 9.4)
        size = 0.94 * step, (4.4 if self.whole else 7) * unit
        controls = [item for item in layout.items if item in layout.controls]
        self.controls = {
            item: _around(QPointF(area.center().x() + (place + 0.5 - len(controls) / 2) * step, row), *size)
            for place, item in enumerate(controls)
        }
        foot = frame.top() + height if self.whole else area.bottom() - 2.7 * unit
        self.foot = _around(QPointF(area.center().x(), foot), 0.8 * area.width(), 5 * unit)


def draw_zoom(painter: QPainter, area: QRectF, scene: Scene, look: Look) -> None:
    """For practice and replays, where the screen is empty but for the goal."""
    if not (zoom := scene.zoom) or not scene.layout:
        return
    sheet = Sheet(area, zoom, scene.layout)
    if sheet.cells:
        painter.save()
        painter.setClipRect(sheet.picture)
        painter.setTransform(sheet.to_window, True)
        painter.fillRect(_rect(zoom.screen), theme.PANEL)
        if zoom.goal:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.ACCENT)
            painter.drawEllipse(QPointF(*zoom.goal), zoom.goal_size / 2, zoom.goal_size / 2)
        painter.restore()
        _veil(painter, sheet)
    _draw_items(painter, sheet, scene, look)


def magnified(grab: QImage, area: QRectF, scene: Scene) -> QImage:
    """What lies under a square's cells, from a `grab` of the whole screen. Too slow to draw at each flash."""
    assert scene.zoom and scene.layout
    sheet = Sheet(area, scene.zoom, scene.layout)
    ratio = grab.devicePixelRatio()
    image = QImage((area.size() * ratio).toSize(), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    image.fill(theme.BACKGROUND)
    painter = QPainter(image)
    painter.setClipRect(sheet.picture)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.setTransform(sheet.to_window)
    painter.drawImage(_rect(scene.zoom.screen), grab)
    painter.resetTransform()
    _veil(painter, sheet)
    painter.end()
    return image


def draw_over_desktop(
    look: Look, painter: QPainter, area: QRectF, scene: Scene, picture: QImage | None
) -> None:
    """For a window that has been cut to `desktop_shape`."""
    if picture:
        painter.drawImage(area.topLeft(), picture)
    else:
        painter.fillRect(area, theme.BACKGROUND)
    if scene.alert:
        room = _note(area).adjusted(12, 8, -12, -8)
        fit(scene.alert.replace("\n\n", "\n"), room, theme.px(18)).draw(painter, room, theme.TEXT)
    elif scene.zoom and scene.layout:
        sheet = Sheet(area, scene.zoom, scene.layout)
        _draw_items(painter, sheet, scene, look)
        if scene.hint:
            painter.fillRect(sheet.foot, theme.BACKGROUND)
            draw_hint(painter, sheet.foot, scene.hint, 2.2 * sheet.unit, theme.MUTED)


def desktop_shape(look: Look, area: QRectF, scene: Scene) -> QRegion:
    """Until a cell is selected, the desktop itself shows between the lines. That needs no compositor."""
    if scene.alert or not scene.zoom or not scene.layout:
        return QRegion(_note(area).toRect())
    sheet = Sheet(area, scene.zoom, scene.layout)
    if not sheet.whole:
        return QRegion(area.toRect())
    if scene.intent:
        return intent_shape(area, sheet.to_window.map(QPointF(*scene.intent.place)))
    shape = QRegion(sheet.foot.toRect()) if scene.hint else QRegion()
    for box in (*map(_line_box, sheet.lines), *sheet.controls.values()):
        shape |= QRegion(box.toRect())
    for light in sheet.lights.values():
        hole_size = 0.0 if look.style == "image" else HOLE * light.width()
        hole = _around(light.center(), hole_size, hole_size)
        disc = QRegion(light.toRect(), QRegion.RegionType.Ellipse)
        gap = QRegion(hole.toRect(), QRegion.RegionType.Ellipse)
        shape |= disc - gap
    return shape


def _draw_items(painter: QPainter, sheet: Sheet, scene: Scene, look: Look) -> None:
    assert scene.zoom
    if scene.intent:
        draw_intent(
            painter, sheet.picture, sheet.to_window.map(QPointF(*scene.intent.place)), scene.intent.label
        )
    elif sheet.cells:
        _draw_cells(painter, sheet, scene, look)
    else:
        margin = 0.15 * sheet.picture.width()
        draw_grid(painter, sheet.picture.adjusted(margin, 8 * sheet.unit, -margin, 0), scene, look)
    if sheet.cells and not sheet.whole:
        _draw_cross(painter, sheet.to_window.map(QPointF(*scene.zoom.mark)), sheet.unit)


def _draw_cells(painter: QPainter, sheet: Sheet, scene: Scene, look: Look) -> None:
    assert scene.layout
    boxes = [_line_box(line).toRect() for line in sheet.lines]
    for line in boxes:
        painter.fillRect(line, theme.BACKGROUND)
    for line in boxes:
        painter.fillRect(line.adjusted(1, 1, -1, -1), theme.MUTED)
    if scene.faint:
        bright = theme.DIM
    elif look.style == "colour":
        bright = theme.FLASH_COLOUR
    else:
        bright = theme.CUE  # not white, which over a white window would look like a light going out
    for cell, light in sheet.lights.items():
        lit = cell in scene.lit
        _draw_light(painter, light, bright if lit else UNLIT)
        if lit and look.image and not scene.faint:
            draw_image(painter, light, look.image)
    labels = dict(zip(scene.layout.items, scene.layout.labels, strict=True))
    for item, box in sheet.controls.items():
        lit = item in scene.lit
        painter.fillRect(box, theme.DIM)
        painter.fillRect(box.adjusted(1.5, 1.5, -1.5, -1.5), bright if lit else theme.PANEL)
        room = box.adjusted(4, 2, -4, -2)
        words = fit(labels[item], room, 2.3 * sheet.unit, 11, bold=True)
        words.draw(painter, room, theme.BACKGROUND if lit else theme.TEXT)


def _draw_cross(painter: QPainter, centre: QPointF, unit: float) -> None:
    arm = 1.5 * unit
    for colour, width in ((theme.LIT, 0.7), (MARK, 0.4)):
        painter.setPen(QPen(colour, width * unit))
        for step in (QPointF(arm, 0), QPointF(0, arm)):
            painter.drawLine(centre - step, centre + step)


def _draw_light(painter: QPainter, box: QRectF, colour: QColor) -> None:
    """A dark rim sets it off from a light window, and a grey one from a dark window."""
    radius = box.width() / 2
    middle = (1 + HOLE) / 2 * radius
    width = (1 - HOLE) * radius
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for ink, share in ((theme.MUTED, 1), (theme.BACKGROUND, 0.74), (colour, 0.54)):
        painter.setPen(QPen(ink, share * width))
        painter.drawEllipse(box.center(), middle, middle)


def _veil(painter: QPainter, sheet: Sheet) -> None:
    """What surrounds the square stays in sight, for finding one's way."""
    if not sheet.whole:
        painter.save()
        painter.setClipRegion(QRegion(sheet.picture.toRect()) - QRegion(sheet.frame.toRect()))
        painter.fillRect(sheet.picture, VEIL)
        painter.restore()


def _line_box(line: QLineF) -> QRectF:
    x = round(line.x1()) - LINE // 2
    y = round(line.y1()) - LINE // 2
    return QRectF(x, y, round(line.dx()) + LINE, round(line.dy()) + LINE)


def _note(area: QRectF) -> QRectF:
    return _around(area.center(), min(theme.px(520), area.width()), theme.px(150))


def _around(centre: QPointF, width: float, height: float) -> QRectF:
    return QRectF(centre.x() - width / 2, centre.y() - height / 2, width, height)


def _rect(area: Area) -> QRectF:
    return QRectF(QPointF(*area[:2]), QPointF(*area[2:]))
