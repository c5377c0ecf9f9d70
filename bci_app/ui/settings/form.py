"""Controls that each stand for one setting, named as in `speller.flash_ms`."""

from collections.abc import Mapping
from typing import Any, get_args

from pydantic.fields import FieldInfo
from PyQt6.QtCore import QObject, Qt, pyqtSignal
from PyQt6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QSlider, QWidget

from bci_app.config.settings import Settings, Tables
from bci_app.ui.translation import tr
from bci_app.ui.widgets import label, space


class Form(QObject):
    """Only what the carer touched is among the `changes`, so saving leaves all else as it is in the file."""

    changed = pyqtSignal(str, arguments=["setting"])

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._saved = settings
        self.changes: Tables = {}
        self.controls: dict[str, QWidget] = {}

    @property
    def settings(self) -> Settings:
        """As they would be once saved."""
        tables = {
            name: getattr(self._saved, name).model_copy(update=new) for name, new in self.changes.items()
        }
        return self._saved.model_copy(update=tables)

    def get(self, setting: str) -> Any:
        table, key = setting.split(".")
        return getattr(getattr(self.settings, table), key)

    def set(self, setting: str, value: object) -> None:
        table, key = setting.split(".")
        self.changes.setdefault(table, {})[key] = value
        self.changed.emit(setting)

    def switch(self, setting: str, text: str, inverted: bool = False) -> QCheckBox:
        box = QCheckBox(tr(text))
        self.controls[setting] = box
        box.setChecked(self.get(setting) != inverted)
        box.toggled.connect(lambda on: self.set(setting, on != inverted))
        return box

    def choice(self, setting: str, titles: Mapping[Any, str]) -> QComboBox:
        """Offers `titles`, whatever else the setting's type lists, and the value that it has now."""
        box = QComboBox()
        self.controls[setting] = box
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.offer(box, setting, titles)
        box.activated.connect(lambda: self._choose(setting, box.currentData()))
        return box

    def offer(self, box: QComboBox, setting: str, titles: Mapping[Any, str]) -> None:
        box.clear()
        for value in dict.fromkeys([*titles, *get_args(self._field(setting).annotation), self.get(setting)]):
            box.addItem(tr(titles.get(value, str(value).replace("-", " ").capitalize())), value)
        box.setCurrentIndex(box.findData(self.get(setting)))

    def number(self, setting: str, unit: str, step: float, decimals: int = 0) -> QDoubleSpinBox:
        box = QDoubleSpinBox()
        self.controls[setting] = box
        box.setDecimals(decimals)
        box.setRange(*self._bounds(setting))
        box.setSingleStep(step)
        box.setSuffix(f" {unit}")
        box.setValue(self.get(setting))
        box.valueChanged.connect(lambda value: self.set(setting, value))
        return box

    def slider(self, setting: str) -> QSlider:
        slider = QSlider(Qt.Orientation.Horizontal)
        self.controls[setting] = slider
        slider.setRange(*(round(100 * bound) for bound in self._bounds(setting)))
        slider.setSingleStep(5)
        slider.setValue(round(100 * self.get(setting)))
        slider.valueChanged.connect(lambda value: self.set(setting, value / 100))
        return slider

    def _choose(self, setting: str, value: object) -> None:
        # A click on the present entry is how a list is closed, and must not reset what depends on the setting.
        if value != self.get(setting):
            self.set(setting, value)

    def _field(self, setting: str) -> FieldInfo:
        table, key = setting.split(".")
        field: FieldInfo = type(getattr(self._saved, table)).model_fields[key]
        return field

    def _bounds(self, setting: str) -> tuple[float, float]:
        rules = self._field(setting).metadata
        low, high = (next(getattr(rule, end) for rule in rules if hasattr(rule, end)) for end in ("ge", "le"))
        return low, high


def form_page(*rows: tuple[str, QWidget] | QWidget) -> QWidget:
    page = QWidget()
    lines = QFormLayout(page)
    space(lines, 14, 7)
    for row in rows:
        if isinstance(row, tuple):
            caption = label(tr(row[0]))
            caption.setBuddy(row[1])
            caption.setMinimumHeight(row[1].sizeHint().height() if row[0] else 0)  # level with its control
            lines.addRow(caption, row[1])
        else:
            lines.addRow(row)
    return page
