"""Asks which of another program's markers are flashes."""

from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtWidgets import QComboBox, QGridLayout, QScrollArea, QWidget

from acquisition.files.markers import with_markers
from acquisition.files.read import read_recording
from acquisition.recording import Recording
from bci_app.ui.questions import Question, wait_with_note
from bci_app.ui.translation import tr
from bci_app.ui.widgets import label, paragraph, space
from stimulus.qt import theme

ROLES = ("Not a flash", "Target", "Non-target")
MOST_MARKERS = 200
_LONGEST_TEXT = 32


class _Role(QComboBox):
    def wheelEvent(self, event: QWheelEvent | None) -> None:
        # Scrolling the list must not change the choices that pass under the pointer.
        if event:
            event.ignore()


class MarkerQuestion(Question):
    def __init__(self, parent: QWidget | None, recording: Recording) -> None:
        counts = list(recording.marker_counts.items())
        rows = QWidget()
        area = QScrollArea()
        total = label(role="note")
        note = (
            "Targets are the rare flashes that the person watched for. Non-targets are all the other flashes."
        )
        if len(counts) > MOST_MARKERS:
            note += f" These are the {MOST_MARKERS} commonest of {len(counts)} markers."
        super().__init__(parent, "Which markers are flashes?", "Replay", paragraph(note), area, total)
        self.total = total
        self._counts = dict(counts[:MOST_MARKERS])
        self.roles = {text: _Role() for text in self._counts}
        grid = QGridLayout(rows)
        space(grid, 12, 8)
        grid.setColumnStretch(0, 1)
        grid.setHorizontalSpacing(theme.px(24))
        right = Qt.AlignmentFlag.AlignRight
        grid.addWidget(label(tr("Marker"), "note"), 0, 0)
        grid.addWidget(label(tr("Count"), "note"), 0, 1, right)
        for row, (text, box) in enumerate(self.roles.items(), 1):
            box.addItems(map(tr, ROLES))
            box.setAccessibleName(f"{tr('Marker')} {text}")
            box.currentIndexChanged.connect(self._add_up)
            shown = text.replace("\n", " ")
            if len(shown) > _LONGEST_TEXT:
                shown = shown[:_LONGEST_TEXT] + "…"
            grid.addWidget(label(shown), row, 0)
            grid.addWidget(label(f"{self._counts[text]:,}"), row, 1, right)
            grid.addWidget(box, row, 2)
        grid.setRowStretch(len(self.roles) + 1, 1)
        area.setWidget(rows)
        area.setWidgetResizable(True)
        area.setMinimumHeight(min(rows.sizeHint().height() + theme.px(8), theme.px(340)))
        self.setMinimumWidth(theme.px(720))
        self._add_up()
        self.resize(self.minimumWidth(), self.heightForWidth(self.minimumWidth()))

    def chosen(self) -> tuple[list[str], list[str]]:
        """The targets' markers, and the non-targets'."""
        targets, others = (
            [text for text, box in self.roles.items() if box.currentText() == tr(role)] for role in ROLES[1:]
        )
        return targets, others

    def _add_up(self) -> None:
        targets, others = (sum(self._counts[text] for text in texts) for texts in self.chosen())
        self.ok.setEnabled(bool(targets) == bool(others))
        said = f"Targets: {targets:,}. Non-targets: {others:,}."
        if not (targets and others):
            said += " Choose both kinds, or neither for the EEG alone."
        elif targets > others:
            said += " Targets are usually the fewer."
        self.total.setText(tr(said))


def open_recording(parent: QWidget, path: Path) -> Recording | None:
    """With the flashes that the user picks, if it has markers but no flashes. None if they cancel."""
    recording = wait_with_note(parent, "Reading the recording…", lambda: read_recording(path))
    if recording.flashes or recording.start or not recording.markers:
        return recording
    question = MarkerQuestion(parent, recording)
    if not question.ask():
        return None
    targets, nontargets = question.chosen()
    return with_markers(recording, targets, nontargets) if targets else recording
