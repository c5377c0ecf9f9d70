"""Finds the LSL stream that the user means."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

from acquisition.errors import UserError
from acquisition.shell import quoted
from acquisition.sources.lsl import unicorn as unicorn_lsl

MARKER_SUFFIX = "-markers"
# Every stream has answered by then, so a second match is not overlooked.
_SETTLE_SECONDS = 1.0
_FORGET_SECONDS = 3.0


@dataclass(frozen=True)
class Listing:
    """What a stream says of itself before it is opened. `uid` is new each time that its app starts."""

    name: str
    kind: str
    source_id: str
    uid: str
    host: str
    created: float
    channels: int
    rate: float
    text: bool
    handle: Any = field(compare=False, repr=False)

    @property
    def is_eeg(self) -> bool:
        return not self.text and (self.kind.casefold() in ("eeg", "exg") or self.like_unicorn)

    @property
    def like_unicorn(self) -> bool:
        return unicorn_lsl.has_its_shape(self.kind, self.channels, self.rate)


class StreamSearch:
    """Keeps looking in the background for as long as it lives."""

    def __init__(self, pylsl: ModuleType) -> None:
        self._pylsl = pylsl
        self._resolver = pylsl.ContinuousResolver(forget_after=_FORGET_SECONDS)
        self._began = time.perf_counter()

    def listings(self) -> list[Listing]:
        found = [
            Listing(
                name=stream.name(),
                kind=stream.type(),
                source_id=stream.source_id(),
                uid=stream.uid(),
                host=stream.hostname(),
                created=stream.created_at(),
                channels=stream.channel_count(),
                rate=stream.nominal_srate(),
                text=stream.channel_format() == self._pylsl.cf_string,
                handle=stream,
            )
            for stream in self._resolver.results()
        ]
        return sorted(found, key=lambda listing: (listing.name, listing.source_id))

    def find_eeg(self, name: str | None, wait: float) -> Listing:
        """The numeric stream with that name or source id; with None, the one EEG stream."""
        wanted = f"LSL stream called {name!r}" if name else "LSL stream of type EEG"
        return self._find(lambda found: _eeg_matches(found, name), False, wanted, wait)

    def find_markers(self, name: str, wait: float) -> Listing:
        """The string stream NAME, or else NAME-markers; with "", the one there is."""
        wanted = f"LSL marker stream called {name!r}" if name else "LSL marker stream"
        return self._find(lambda found: _marker_matches(found, name), True, wanted, wait)

    def close(self) -> None:
        del self._resolver

    def _find(
        self, match: Callable[[list[Listing]], list[Listing]], text: bool, wanted: str, wait: float
    ) -> Listing:
        time.sleep(max(self._began + _SETTLE_SECONDS - time.perf_counter(), 0.0))
        deadline = self._began + wait
        while True:
            found = self.listings()
            matches = match(found)
            if matches or time.perf_counter() >= deadline:
                break
            time.sleep(0.05)
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise UserError(
                f"There is more than one {wanted}. Close all but one, or choose:{_options(matches, found)}"
            )
        others = [listing for listing in found if listing.text == text]
        raise UserError(
            f"No {wanted} was found. Start the program that sends it; if that runs on another computer, "
            "add --network." + (f" Or choose one of these:{_options(others, found)}" if others else "")
        )


def _eeg_matches(found: list[Listing], name: str | None) -> list[Listing]:
    numeric = [listing for listing in found if not listing.text]
    named = _called(numeric, name) if name else numeric
    # Some apps give one name to a headset's EEG, accelerometer and battery streams.
    eeg = [listing for listing in named if listing.is_eeg]
    if name and not eeg:
        return named
    return eeg


def _marker_matches(found: list[Listing], name: str) -> list[Listing]:
    texts = [listing for listing in found if listing.text]
    if not name:
        return texts
    return _called(texts, name) or _called(texts, name + MARKER_SUFFIX)


def _called(found: list[Listing], name: str) -> list[Listing]:
    return [s for s in found if s.name == name] or [s for s in found if s.source_id == name]


def address(listing: Listing, found: list[Listing]) -> str:
    """What names this stream, and no other of those found, on the command line."""
    shared = sum(other.name == listing.name and other.text == listing.text for other in found) > 1
    return f"lsl:{listing.source_id if shared and listing.source_id else listing.name}"


def _options(listings: list[Listing], found: list[Listing]) -> str:
    lines = []
    for listing in listings:
        key = quoted(address(listing, found))
        if listing.text:
            lines.append(f"--markers {key}  ({listing.name} on {listing.host})")
        else:
            shape = f"{listing.kind or 'no type'}, {listing.channels} channels at {listing.rate:g} Hz"
            lines.append(f"--source {key}  ({listing.name} on {listing.host}: {shape})")
    return "".join(f"\n  {line}" for line in lines)
