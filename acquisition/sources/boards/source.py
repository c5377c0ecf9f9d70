"""EEG from any board that BrainFlow drives."""

import contextlib
import time
from dataclasses import replace
from typing import Any

import numpy as np

from acquisition.clock import unix_time
from acquisition.errors import UserError
from acquisition.signal import StreamInfo
from acquisition.sources.base import Message, Stats
from acquisition.sources.boards import serial_port
from acquisition.sources.boards.catalogue import (
    COUNTERS,
    LAST_EXACT_NUMBER,
    PERCENT_BATTERY,
    BoardConnection,
    explain,
    find_board,
    input_params,
)
from acquisition.sources.channel_choice import EVERY_CHANNEL, Channel, ChannelChoice, choose
from acquisition.sources.discovery import Dongle
from acquisition.sources.intake import Intake

__all__ = ["BoardConnection", "BoardSource"]

_POLL_SECONDS = 0.004
_BUFFER_SECONDS = 120
# The driver of an unplugged board spins a core until it is released. Reconnecting blocks for seconds,
# so it must not begin before the acquisition thread has reported the stall.
_RELEASE_AFTER = 2.0  # seconds
_FIRST_SAMPLE_SECONDS = 5.0
_RETRY_SECONDS = 1.0
_WALL_CLOCK_STEP = 0.05  # seconds
_LOW_BATTERY = 15  # percent
_BATTERY_EVERY = 600.0  # seconds


class BoardSource:
    def __init__(
        self, board: str, connection: BoardConnection, selection: ChannelChoice = EVERY_CHANNEL
    ) -> None:
        """`board` is a name such as `cyton-daisy`, or BrainFlow's number for it."""
        self._brainflow = _load()
        self._name, number = find_board(board)
        self._connection = connection
        self._device = f"The {self._name} board"
        behind = self._name
        if self._name in ("playback-file", "streaming"):
            if not connection.master_board:
                raise UserError(
                    f"{self._device} needs to know which board made its data. Name the master board."
                )
            behind = connection.master_board
        behind, described = find_board(behind)
        self._rows = self._brainflow.BoardShim.get_board_descr(described)
        if not self._rows.get("eeg_channels"):
            raise UserError(f"The {behind} board has no EEG channels. Choose another board.")
        layout = choose(self._device, _channels(self._rows), selection)
        rate = float(self._rows["sampling_rate"])
        self.info = StreamInfo(self._name, layout.names, rate, simulated=behind == "synthetic")
        self._counter = COUNTERS.get(behind)
        self._intake = Intake(self._device, rate, layout, self._counter)
        self._battery = self._rows["battery_channel"] if behind in PERCENT_BATTERY else None
        self._number = number
        self._dongle = Dongle(connection.port) if connection.port else None
        self._session: contextlib.ExitStack | None = None
        self._failure: str | None = None
        self._retry = 0.0
        self._connect()

    @property
    def stats(self) -> Stats:
        return self._intake.stats

    @property
    def trouble(self) -> str:
        return self._failure or f"{self._device} sends no EEG. Check that it is plugged in, on and charged."

    def read(self, timeout: float) -> list[Message]:
        if self._session is None:
            self._reconnect(timeout)
            return self._intake.take()
        deadline = time.perf_counter() + timeout
        while not self._poll() and (left := deadline - time.perf_counter()) > 0:
            time.sleep(min(_POLL_SECONDS, left))
        if self._intake.silence > self._patience:
            self.close()
            self._retry = time.perf_counter() + _RETRY_SECONDS
        return self._intake.take()

    def flush(self) -> list[Message]:
        return self._intake.hand_over()

    def close(self) -> None:
        session = self._session
        self._session = None
        if session is not None:
            session.close()

    def _connect(self) -> None:
        if self._dongle:
            self._connection = replace(self._connection, port=self._dongle.port())
        self._shim = _shim(self._brainflow, self._number, input_params(self._name, self._connection))
        with contextlib.ExitStack() as session:
            if self._connection.port:
                session.enter_context(serial_port.claim(self._connection.port))
            try:
                self._shim.prepare_session()
                session.callback(self._release)
                self._polled = time.perf_counter()
                self._unix = _unix_offset()
                self._shim.start_stream(round(_BUFFER_SECONDS * self.info.rate))
            except self._brainflow.BrainFlowError as error:
                raise UserError(explain(error.exit_code, self._name, self._connection)) from error
            except KeyboardInterrupt:
                # Ctrl-C during the driver's handshake is raised only when that has ended.
                self._release()
                raise
            self._session = session.pop_all()
        self._patience = _FIRST_SAMPLE_SECONDS
        self._failure = None
        self._intake.restart()

    def _release(self) -> None:
        with contextlib.suppress(self._brainflow.BrainFlowError):
            self._shim.release_session()

    def _reconnect(self, timeout: float) -> None:
        if time.perf_counter() < self._retry:
            time.sleep(timeout)
            return
        try:
            self._connect()
        except UserError as error:
            self._failure = str(error)
            self._retry = time.perf_counter() + _RETRY_SECONDS

    def _poll(self) -> bool:
        asked = time.perf_counter()
        table = self._shim.get_board_data() if self._shim.get_board_data_count() else None
        earliest = self._polled
        self._polled = asked
        if table is None:
            return False
        now = time.perf_counter()
        unix = _unix_offset()
        if abs(unix - self._unix) > _WALL_CLOCK_STEP:
            step = f"The computer's clock jumped by {self._unix - unix:+.2f} s. That is made up for."
            self._intake.warn("step", step, every=30.0)
        self._unix = unix
        # Stamps are Unix time. One that is not between two polls has been through a change of the wall
        # clock, or comes from the board's own, and the time of this poll is then the better guide.
        stamps = table[self._rows["timestamp_channel"]] + unix
        stamps = np.where((stamps > earliest - _POLL_SECONDS) & (stamps < now), stamps, now)
        numbers = table[self._rows["package_num_channel"]] if self._counter else None
        self._intake.hear(len(stamps))
        self._intake.push(table[self._rows["eeg_channels"]], stamps, numbers)
        self._patience = _RELEASE_AFTER
        if self._battery is not None:
            self._warn_of_battery(table[self._battery, -1])
        if numbers is not None and numbers[-1] >= LAST_EXACT_NUMBER:
            self.close()  # The count begins again with the next connection.
        return True

    def _warn_of_battery(self, percent: float) -> None:
        if percent <= _LOW_BATTERY:
            message = f"{self._device}'s battery is down to {percent:.0f}%. Charge it soon."
            self._intake.warn("battery", message, every=_BATTERY_EVERY)
        elif percent > 2 * _LOW_BATTERY:
            self._intake.withdraw("battery", "The battery is charged.")


def _load() -> Any:
    try:
        import brainflow

        brainflow.BoardShim.disable_board_logger()
    except (ImportError, OSError) as error:
        raise UserError(
            f"BrainFlow did not load ({error}). Run `pip install --force-reinstall brainflow`; "
            "on ARM Linux it has to be built from source."
        ) from error
    return brainflow


def _shim(brainflow: Any, number: int, params: Any) -> Any:
    class Shim(brainflow.BoardShim):
        def __del__(self) -> None:
            """BoardShim's would release any live session with the same settings, even another object's."""

    return Shim(number, params)


def _channels(rows: dict[str, Any]) -> list[Channel]:
    count = len(rows["eeg_channels"])
    labels = rows.get("eeg_names", "").split(",")
    if len(labels) != count:
        labels = [""] * count
    return [Channel(label, "EEG", "microvolts") for label in labels]


def _unix_offset() -> float:
    """The larger of two tries, since being interrupted between the two clocks makes it too small."""
    return max(time.perf_counter() - unix_time() for _ in range(2))
