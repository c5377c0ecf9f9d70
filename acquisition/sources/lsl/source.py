"""EEG, and optionally another program's markers, from Lab Streaming Layer."""

import contextlib
import time
from dataclasses import replace

import numpy as np

from acquisition.clock import unix_time
from acquisition.errors import UserError
from acquisition.events import Stop
from acquisition.signal import StreamInfo
from acquisition.sources.base import Message, Stats
from acquisition.sources.channel_choice import EVERY_CHANNEL, Channel, ChannelChoice, choose
from acquisition.sources.intake import Intake
from acquisition.sources.lsl import liblsl, muse
from acquisition.sources.lsl.backlog import Backlog, Pull
from acquisition.sources.lsl.inlet import Inlet
from acquisition.sources.lsl.markers import MarkerReader
from acquisition.sources.lsl.search import Listing, StreamSearch
from acquisition.sources.lsl.timebase import Timebase

# A sender that pushes each sample by itself would otherwise cost a chunk for each.
_PULL_INTERVAL = 0.002  # seconds
_LOOK_INTERVAL = 0.5  # seconds between looks for a stream that has come back
_SILENCE = 1.0  # seconds without a sample, after which no more are waited for
_STOP_WAIT = 10.0  # seconds that a Stop waits at most for EEG that is still coming
_CLOCK_WARNING_EVERY = 30.0  # seconds


class LslSource:
    def __init__(
        self,
        name: str | None,
        *,
        markers: str | None = None,
        network: bool = False,
        wait: float = 10.0,
        selection: ChannelChoice = EVERY_CHANNEL,
    ) -> None:
        """`name` is a stream's name or source id; None is the one EEG stream there is.

        `markers` is None for none, "" for the one marker stream there is, or NAME for the string stream
        called NAME or NAME-markers. Streams get `wait` seconds to appear.
        """
        self._pylsl = liblsl.load(network)
        self._search = StreamSearch(self._pylsl)
        with contextlib.ExitStack() as opened:
            opened.callback(self._search.close)
            self._eeg = self._inlet(_regular(self._search.find_eeg(name, wait)), opened)
            listing = self._eeg.listing
            self._device = f"The LSL stream {listing.name!r}"
            self._selection = selection
            layout = choose(self._device, self._eeg.channels, selection)
            self.info = StreamInfo(
                listing.name, layout.names, listing.rate, self._eeg.simulated, layout.others
            )
            self._muse = muse.is_muse(listing.name, listing.rate, self._eeg.channels)
            self._intake = Intake(
                self._device, listing.rate, layout, clean=self._eeg.published, true_rate=self._muse
            )
            if self._eeg.integers and None in layout.scales:
                self._warn("integers", "sends whole numbers of no stated unit. They are read as microvolts.")
            self._markers = None
            if markers is not None:
                inlet = self._inlet(self._search.find_markers(markers, wait), opened)
                self._markers = MarkerReader(inlet, self._intake.warn)
                # First, since a sender may begin as soon as its EEG has a listener.
                inlet.subscribe()
            self._eeg.subscribe()
            opened.pop_all()
        self._start_timing()
        self._closed = False
        self._shift = 0.0
        self._pulled = 0.0
        self._looked = 0.0
        self._refusal: str | None = None
        self._rivals = {other.uid for other in self._search.listings()} - self._own_uids()
        self._stop: tuple[Stop, float] | None = None

    @property
    def stats(self) -> Stats:
        return self._intake.stats

    @property
    def trouble(self) -> str:
        if self._refusal:
            return self._refusal
        if self._eeg.closed:
            return f"{self._device} has closed. Start the program that sends it again."
        return f"{self._device} sends no EEG. Check the headset and the program that sends it."

    def read(self, timeout: float) -> list[Message]:
        time.sleep(min(max(self._pulled + _PULL_INTERVAL - time.perf_counter(), 0.0), timeout))
        self._pull_eeg(timeout)
        self._pulled = time.perf_counter()
        # Pulled after the EEG but given before it, so that a flash is known when its samples come.
        messages: list[Message] = []
        if self._markers:
            for event in self._markers.read(self._timebase, self._shift):
                if not isinstance(event, Stop):
                    messages.append(event)
                elif self._stop is None:
                    self._stop = (event, self._pulled)
        if self._stop and self._is_due(*self._stop):
            stop = self._stop[0]
            self._stop = None
            return [*messages, *self.flush(), stop]
        if not self._stop and self._pulled - self._looked > _LOOK_INTERVAL:
            self._reconnect()
            self._looked = time.perf_counter()
        return messages + self._intake.take()

    def flush(self) -> list[Message]:
        self._flush_timebase()
        return self._intake.hand_over()

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self._eeg.close()
            if self._markers:
                self._markers.inlet.close()
            self._search.close()

    def _inlet(self, listing: Listing, opened: contextlib.ExitStack) -> Inlet:
        return opened.enter_context(contextlib.closing(Inlet(self._pylsl, listing)))

    def _own_uids(self) -> set[str]:
        uids = {self._eeg.listing.uid}
        if self._markers:
            uids.add(self._markers.inlet.listing.uid)
        return uids

    def _warn(self, topic: str, what: str) -> None:
        self._intake.warn(
            topic, f"{self._device} {what}", _CLOCK_WARNING_EVERY if topic == "step" else np.inf
        )

    def _start_timing(self) -> None:
        self._backlog = Backlog(self._eeg.subscribed)
        self._timebase = Timebase(self.info.rate, self._warn, self._eeg.subscribed)
        self._by_arrival = self._muse
        self._last_stamp = np.nan
        if self._by_arrival:
            self._timebase.abandon()

    def _pull_eeg(self, timeout: float) -> None:
        data, stamps = self._eeg.pull(timeout)
        now = time.perf_counter()
        if not (stamped := np.isfinite(stamps)).all():
            data = data[:, stamped]
            stamps = stamps[stamped]
        if stamps.size:
            self._intake.hear(len(stamps))
            self._refusal = None
        elif self._intake.silence > _SILENCE:
            self._flush_backlog()
        if not self._eeg.published:
            for pull in self._backlog.push(data, stamps, now, timeout):
                self._time(pull)
        elif stamps.size:
            self._intake.push(data, stamps + self._shift)

    def _time(self, pull: Pull) -> None:
        if self._by_arrival:
            # No delay is taken off: the stamps' age on connecting would be another one each time.
            steps = muse.steps(pull.stamps, self._last_stamp) if self._muse else None
            self._last_stamp = pull.stamps[-1]
            self._intake.push(pull.data, np.full(len(pull.stamps), pull.came), steps=steps, came=pull.came)
            return
        unix = time.perf_counter() - unix_time() - self._eeg.offset()
        for part in self._timebase.push(pull.data, pull.stamps, pull.came, unix, pull.prompt):
            self._intake.push(*part, came=pull.came)
        if self._timebase.drifting:
            self._leave_stamps()

    def _flush_backlog(self) -> None:
        """Only once the sender has fallen silent: until then there may be more of it."""
        for pull in self._backlog.flush():
            self._time(pull)
        self._flush_timebase()

    def _flush_timebase(self) -> None:
        for part in self._timebase.flush():
            self._intake.push(*part)

    def _leave_stamps(self) -> None:
        drifts = "has stamps that drift away from real time"
        if self._markers:
            # The markers may well drift with them, and are then right as they are.
            self._warn("drift", f"{drifts}. Unless its markers do too, flashes are misplaced.")
        else:
            self._warn("drift", f"{drifts}, so it is timed from when it arrives.")
            self._by_arrival = True
            self._intake.restart()

    def _is_due(self, stop: Stop, came: float) -> bool:
        waited = time.perf_counter() - came
        complete = self._intake.newest >= stop.time - 0.99 / self.info.rate
        return complete or min(waited, self._intake.silence) > _SILENCE or waited > _STOP_WAIT

    def _reconnect(self) -> None:
        if self._markers:
            if inlet := self._successor(self._markers.inlet):
                self._markers.inlet = inlet
                self._intake.withdraw("no markers", f"The marker stream {inlet.listing.name!r} is back.")
            elif self._markers.inlet.closed and not self._eeg.closed:
                name = self._markers.inlet.listing.name
                self._intake.warn("no markers", f"The marker stream {name!r} has closed. Start it again.")
        if (self._eeg.closed or self._intake.silence > _SILENCE) and (inlet := self._successor(self._eeg)):
            self._flush_backlog()
            self._intake.restart(choose(self._device, inlet.channels, self._selection))
            if inlet.channels != self._eeg.channels:
                self._intake.warn(
                    "new unit", f"{self._device} came back in another unit. That is made up for.", 0
                )
            self._eeg = inlet
            self._refusal = None
            self._start_timing()

    def _successor(self, old: Inlet) -> Inlet | None:
        """A subscription to the stream that has taken the place of `old`, if there is one that fits."""
        for listing in old.successors(self._search):
            if listing.uid in self._rivals:
                continue
            with contextlib.suppress(UserError), contextlib.ExitStack() as opened:
                new = self._inlet(listing, opened)
                if not listing.text and (difference := _difference(old, new)):
                    self._rivals.add(listing.uid)
                    self._refusal = (
                        f"{self._device} came back with {difference}, so it is refused. "
                        "Start it again with the settings that it had."
                    )
                    continue
                new.subscribe()
                opened.pop_all()
                old.close()
                if self._eeg.published and (ahead := self._intake.newest - time.perf_counter()) > _SILENCE:
                    # A recording that was played fast has used up times that are still to come.
                    self._shift = max(self._shift, ahead + _SILENCE)
                return new
        return None


def _regular(listing: Listing) -> Listing:
    if not 0 < listing.rate < np.inf:
        raise UserError(
            f"The LSL stream {listing.name!r} has no sampling rate, so it can't be used as EEG. "
            "Set a rate in the program that sends it, or choose another stream."
        )
    return listing


def _difference(old: Inlet, new: Inlet) -> str:
    """How `new` differs from `old` in what matters to the decoder; empty if it doesn't. A unit is converted."""
    differences = []
    if new.listing.rate != old.listing.rate:
        differences.append(f"{new.listing.rate:g} Hz instead of {old.listing.rate:g} Hz")
    if len(new.channels) != len(old.channels):
        differences.append(f"{len(new.channels)} channels instead of {len(old.channels)}")
    else:
        pairs = enumerate(zip(old.channels, new.channels, strict=True), start=1)
        differences += [
            f"channel {n} as {_describe(b)} instead of {_describe(a)}"
            for n, (a, b) in pairs
            if replace(a, unit=b.unit) != b
        ]
    if new.published != old.published:
        differences.append("another program behind it")
    listed = ", ".join(differences[:4])
    if len(differences) > 4:
        return f"{listed} and {len(differences) - 4} more changes"
    return listed


def _describe(channel: Channel) -> str:
    return (channel.label or "unnamed") + (f" ({channel.kind})" if channel.kind else "")
