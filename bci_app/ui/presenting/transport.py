"""Pause, speed and the place in time, for a replay."""

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QPushButton, QSlider, QWidget

from acquisition.clock import WallClock
from acquisition.sources.playback import Playhead

SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)
STEP = 10  # seconds
REFRESH = 250  # milliseconds


class Transport(QWidget):
    def __init__(self, clock: WallClock, playhead: Playhead) -> None:
        super().__init__()
        self._clock = clock
        self._playhead = playhead
        self._speeds = sorted({*SPEEDS, playhead.speed})
        self.pause = QPushButton("Pause")
        self.pause.setCheckable(True)
        self.pause.setChecked(playhead.paused)
        self.speed = QComboBox()
        self.speed.setAccessibleName("Speed")
        self.speed.addItems([f"Speed {each:g}×" for each in self._speeds])
        self.speed.setCurrentIndex(self._speeds.index(playhead.speed))
        self.place = QSlider(Qt.Orientation.Horizontal)
        self.place.setAccessibleName("Place in the recording")
        self.place.setRange(0, int(playhead.length))
        self.place.setPageStep(STEP)
        self.place.setMinimumWidth(120)
        self.place.setTracking(False)
        self.time = QLabel()
        self.pause.toggled.connect(self.apply)
        self.speed.currentIndexChanged.connect(self.apply)
        self.place.valueChanged.connect(lambda seconds: playhead.seek(clock, playhead.first + seconds))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.pause, self.speed, self.place, self.time):
            row.addWidget(widget)
        timer = QTimer(self)
        timer.timeout.connect(self._show_place)
        timer.start(REFRESH)
        self.apply()
        self._show_place()

    def reading(self) -> str:
        """Such as 1:05 / 4:30."""
        return f"{_minutes(self._seconds())} / {_minutes(self._playhead.length)}"

    def shift(self, steps: int) -> None:
        self.speed.setCurrentIndex(min(max(self.speed.currentIndex() + steps, 0), len(self._speeds) - 1))

    def skip(self, seconds: float) -> None:
        self._playhead.seek(self._clock, self._clock.now() + seconds)

    def apply(self) -> None:
        playhead = self._playhead
        playhead.paused = self.pause.isChecked()
        playhead.speed = self._speeds[self.speed.currentIndex()]
        self.pause.setText("Play" if playhead.paused else "Pause")
        self._clock.speed = 0.0 if playhead.paused else playhead.speed

    def _seconds(self) -> float:
        return min(round(self._clock.now() - self._playhead.first, 3), self._playhead.length)

    def _show_place(self) -> None:
        self.time.setText(self.reading())
        if not self.place.isSliderDown():
            self.place.blockSignals(True)
            self.place.setValue(int(self._seconds()))
            self.place.blockSignals(False)


def _minutes(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(int(seconds), 60))
