"""What a run came to."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from acquisition.events import Arrival, Call, Cue, Decision, Ending, Event, Flash, Notice, Trial

LATE = 1 / 60  # seconds: a flash later than this missed its frame
MANY_LATE = 0.05  # of the flashes
MOST_WARNINGS = 50


@dataclass
class Outcome:
    """`seconds` is task time, pauses included.

    The `private` selections are known by their numbers. If it `ends_private`, so is the `text`.
    """

    simulated: bool
    recording: Path | None = None
    text: str = ""
    seconds: float = 0.0
    ending: Ending = Ending.STOPPED
    goals: int = 0
    reached: int = 0
    calls: int = 0
    flashes: int = 0
    late_flashes: int = 0
    decisions: list[Decision] = field(default_factory=list)
    arrivals: list[Arrival] = field(default_factory=list)
    cues: dict[int, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    private: set[int] = field(default_factory=set)
    ends_private: bool = False
    _pauses: dict[str, set[str]] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def finished(self) -> bool:
        return self.ending is Ending.DONE

    def note(self, event: Event) -> None:
        if isinstance(event, Flash):
            self.flashes += 1
            if event.late > LATE:
                self.late_flashes += 1
        elif isinstance(event, Trial) and event.private:
            self.private.add(event.selection)
        elif isinstance(event, Cue):
            self.cues[event.selection] = event.item
        elif isinstance(event, Decision):
            self.decisions.append(event)
        elif isinstance(event, Arrival):
            self.arrivals.append(event)
        elif isinstance(event, Call) and event.reason == "person":
            self.calls += 1
        elif isinstance(event, Notice):
            self._note_notice(event)

    def _note_notice(self, notice: Notice) -> None:
        """The warnings are read afterwards, when a pause that has ended must not sound as if it went on."""
        if notice.kind == "restored":
            ended = self._pauses.pop(notice.cause, set())
            warnings = [f"Earlier: {each}" if each in ended else each for each in self.warnings]
        else:
            warnings = [*self.warnings, notice.message]
        if notice.kind == "lost":
            self._pauses.setdefault(notice.cause, set()).add(notice.message)
        self.warnings = list(dict.fromkeys(warnings))[:MOST_WARNINGS]

    def extend(self, later: "Outcome") -> None:
        """Take in a run that followed this one. The first recording stands for them all."""
        offset = 1 + max(
            (*self.cues, *self.private, *(decision.selection for decision in self.decisions)), default=-1
        )
        self.decisions += [replace(each, selection=each.selection + offset) for each in later.decisions]
        self.arrivals += later.arrivals
        self.private |= {selection + offset for selection in later.private}
        self.cues |= {selection + offset: item for selection, item in later.cues.items()}
        self.warnings = list(dict.fromkeys([*self.warnings, *later.warnings]))[:MOST_WARNINGS]
        self.recording = self.recording or later.recording
        self.ending = later.ending
        self.seconds += later.seconds
        self.calls += later.calls
        self.flashes += later.flashes
        self.late_flashes += later.late_flashes

    def lateness(self) -> str | None:
        """A warning, if many flashes came late."""
        if self.late_flashes <= max(MANY_LATE * self.flashes, 3):
            return None
        return (
            f"{self.late_flashes} of {self.flashes} flashes came late. Their times were recorded truly, but an "
            "uneven rhythm weakens the response. Close other programs and plug in the power."
        )

    def as_json(self) -> dict[str, Any]:
        return {
            "selections": selections_json((d for d in self.decisions if d.accepted), self.cues),
            "withheld": selections_json((d for d in self.decisions if not d.accepted), self.cues),
            "text": self.text,
            "seconds": round(self.seconds, 3),
            "goals": self.goals,
            "reached": self.reached,
            "moves": [_move_json(each) for each in self.arrivals],
            "calls": self.calls,
            "finished": self.finished,
            "ending": self.ending,
            "flashes": self.flashes,
            "late_flashes": self.late_flashes,
            "simulated": self.simulated,
            "recording": str(self.recording) if self.recording else None,
            "warnings": self.warnings,
        }


def _move_json(arrival: Arrival) -> dict[str, Any]:
    x, y = arrival.pointer
    return {"x": x, "y": y, "seconds": round(arrival.time - arrival.began, 3), "arrived": arrival.accepted}


def selections_json(decisions: Iterable[Decision], cues: Mapping[int, str]) -> list[dict[str, Any]]:
    """A selection that was opened but never flashed is left out."""
    return [
        {"item": d.item, "target": cues.get(d.selection), "flashes": d.flashes, "confidence": d.confidence}
        for d in decisions
        if d.flashes
    ]
