"""Speed and errors over the past days, and the disk that the recordings take."""

import shutil
from datetime import date

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from acquisition.errors import UserError
from bci_app.config.profiles import Profile
from bci_app.config.recordings import delete_recordings, recordings_of, room_left, size_of
from bci_app.ui.questions import Question
from bci_app.ui.translation import tr
from bci_app.ui.widgets import button, disk_size, label, paragraph, space
from bci_app.workflows.own_settings import settings_of
from bci_app.workflows.usage import Counts, read_usage
from stimulus.qt import theme

DAYS = 60
UNRECORDED = "The limit is reached, so the person goes on unrecorded."
AT_THE_LIMIT = "At the limit, the person goes on unrecorded."
COLUMNS = ("Day", "Minutes typing", "Characters", "Characters a minute", "Corrections", "Calls")
AGES = {"older than three months": 90, "older than a month": 30, "older than a week": 7, "of any age": None}


class ProgressWindow(Question):
    def __init__(self, parent: QWidget | None, profile: Profile) -> None:
        self._profile = profile
        self.table = QTableWidget(0, len(COLUMNS))
        self.note = label(role="note", wrap=True)
        self.disk = label(wrap=True)
        self.problem = label(role="error", wrap=True)
        self.limit = QSpinBox()
        self.age = QComboBox()
        self.limit.setAccessibleName(tr("Limit"))
        self.age.setAccessibleName(tr("Recordings"))
        self.limit.setRange(0, 10_000_000)
        self.limit.setSingleStep(500)
        self.limit.setSuffix(" MB")
        self.limit.setSpecialValueText(tr("No limit"))
        recordings = settings_of(profile)[0].recordings
        self._limit_mb = recordings.keep_mb or recordings.limit_mb
        self.rolling = QCheckBox(tr("At the limit, delete the oldest. Calibrations are kept."))
        self.rolling.setChecked(bool(recordings.keep_mb))
        self.limit.setValue(0 if self._limit_mb is None else round(min(max(self._limit_mb, 1), 1e7)))
        for title, days in AGES.items():
            self.age.addItem(tr(title), days)
        self.delete = button("Delete…", self._delete)
        controls = QWidget()
        row = QHBoxLayout(controls)
        space(row, 0, 10)
        row.addWidget(label(tr("Limit")))
        row.addWidget(self.limit)
        row.addStretch()
        for widget in (label(tr("Recordings")), self.age, self.delete):
            row.addWidget(widget)
        body = (
            self.table,
            self.note,
            label(tr("Recordings"), "heading"),
            self.disk,
            controls,
            self.rolling,
            self.problem,
        )
        super().__init__(parent, "{name}'s progress", "Save the limit", *body, name=profile.name)
        self.cancel.setText(tr("Close"))
        self.ok.setEnabled(False)
        self.setMinimumWidth(theme.px(980))
        self.resize(theme.px(980), theme.px(640))
        self._show_days()
        self._show_disk()
        self.limit.valueChanged.connect(self._limit_changed)
        self.rolling.toggled.connect(lambda: self._limit_changed(self.limit.value()))
        self.age.currentIndexChanged.connect(self._show_disk)

    def accept(self) -> None:
        key = "keep_mb" if self.rolling.isChecked() else "limit_mb"
        self._profile.remember("recordings", **{"keep_mb": None, "limit_mb": None, key: self._limit_mb})
        super().accept()

    def _limit_changed(self, megabytes: int) -> None:
        self._limit_mb = megabytes or None
        self.ok.setEnabled(True)
        self._show_disk()

    def _show_days(self) -> None:
        store = self._profile.store()
        days = sorted(read_usage(store, store.folder).items(), reverse=True)[:DAYS]
        advice = (
            "Corrections are the share of selections that deleted or undid something. If they rise, check "
            "the electrodes and calibrate again."
            if days
            else "Nothing has been typed yet."
        )
        self.note.setText(
            tr(
                " ".join(
                    [*store.take_warnings(), advice, "Private typing and the simulator are not counted."]
                )
            )
        )
        table = self.table
        table.setHorizontalHeaderLabels(map(tr, COLUMNS))
        table.setRowCount(len(days))
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        table.setTabKeyNavigation(False)
        table.setMinimumHeight(theme.px(140))
        if (across := table.horizontalHeader()) and (down := table.verticalHeader()):
            across.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            down.hide()
        for row, (day, counts) in enumerate(days):
            for column, text in enumerate(_cells(day, counts)):
                item = QTableWidgetItem(text)
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                table.setItem(row, column, item)

    def _show_disk(self) -> None:
        profile = self._profile
        taken = size_of(recordings_of(profile))
        free = shutil.disk_usage(profile.folder).free
        reached = room_left(profile, self._limit_mb) <= 0
        if self.rolling.isChecked() and self._limit_mb:
            future = "The oldest will be deleted at the next start." if reached else ""
        else:
            future = UNRECORDED if reached else AT_THE_LIMIT
            future += " Nothing is deleted unless you ask."
        self.disk.setText(
            tr(f"They take {disk_size(taken)}, and the disk has {disk_size(free)} free. {future}")
        )
        self.delete.setEnabled(bool(recordings_of(profile, self.age.currentData())))

    def _delete(self) -> None:
        paths = recordings_of(self._profile, self.age.currentData())
        warning = (
            f"This deletes {len(paths)} of {self._profile.name}'s recordings, and frees {disk_size(size_of(paths))}. "
            "It can't be undone. Their text, calibrations and reports stay."
        )
        question = Question(
            self, "Delete recordings {age}?", "Delete", paragraph(warning), age=self.age.currentText()
        )
        question.make_dangerous()
        self.problem.clear()
        try:
            if question.ask():
                delete_recordings(self._profile, paths)
        except (UserError, OSError) as error:
            self.problem.setText(tr(str(error)))
        self._show_disk()


def _cells(day: date, counts: Counts) -> tuple[str, ...]:
    minutes = counts.seconds / 60
    return (
        f"{day:%a %d %b %Y}",
        f"{minutes:.0f}",
        str(counts.characters),
        f"{counts.characters / minutes:.1f}" if minutes else "–",
        f"{counts.deletions / counts.selections:.0%}" if counts.selections else "–",
        str(counts.calls),
    )
