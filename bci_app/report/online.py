"""What happened online in one recorded session. Nothing is trained or decoded again."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, median_low
from typing import Any

from acquisition.design import design_of
from acquisition.events import Decision, Ending, Kind, Start, Stop, Trial
from acquisition.recording import Recording
from bci_app.report.accuracy import bits_per_selection
from bci_app.tasks.mouse.recorded_course import GoalResult, goal_results
from bci_app.tasks.speller import items
from bci_app.tasks.speller.transcript import Transcript

_NOT_THE_TASK = (Kind.RESTING, Kind.LESSON)


@dataclass(frozen=True)
class Selection:
    """It took `seconds`, with the pause before it, and was one among so many `choices`."""

    decision: Decision
    target: str | None
    seconds: float
    choices: int

    @property
    def right(self) -> bool:
        return self.decision.item == self.target


@dataclass(frozen=True)
class Rates:
    """A minute's selections and bits. Without an `accuracy` there is no bit rate."""

    selections: float
    accuracy: float | None
    choices: int

    @property
    def bits(self) -> float | None:
        """Wolpaw's."""
        if self.accuracy is None:
            return None
        return self.selections * bits_per_selection(self.accuracy, self.choices)

    @property
    def practical_bits(self) -> float | None:
        """As in Jin et al. 2012: each error costs two more selections, one to delete and one to choose again."""
        if self.accuracy is None or self.bits is None:
            return None
        return self.bits * max(2 * self.accuracy - 1, 0)


@dataclass(frozen=True)
class Online:
    """`seconds` is the time at the task, with its pauses but without rest. `selections` are those acted on.

    `characters` is None unless it spells. It counts those that match the text to copy, or else all that were kept.
    """

    path: Path
    start: Start
    simulated: bool
    ending: Ending | None
    seconds: float
    selections: list[Selection]
    withheld: int
    text: str
    characters: int | None
    goals: list[GoalResult]
    warnings: tuple[str, ...]

    @property
    def cued(self) -> list[Selection]:
        return [each for each in self.selections if each.target is not None]

    @property
    def rates(self) -> Rates:
        accuracy = fmean(each.right for each in self.cued) if self.cued else None
        choices = median_low([each.choices for each in self.selections] or [0])
        return Rates(self._a_minute(len(self.selections)), accuracy, choices)

    @property
    def method(self) -> str:
        return str(self.start.settings.get("decoder", {}).get("method", ""))

    def figures(self) -> dict[str, Any]:
        """For JSON and CSV. What doesn't apply is None. The mouse's selections are only those of its menu."""
        rates = self.rates
        reached = [each for each in self.goals if each.reached]
        values = {
            "seconds": self.seconds,
            "selections": len(self.selections),
            "withheld": self.withheld,
            "accuracy": rates.accuracy,
            "selections_a_minute": rates.selections,
            "characters_a_minute": None if self.characters is None else self._a_minute(self.characters),
            "choices": rates.choices,
            "bit_rate": None if self.goals else rates.bits,
            "practical_bit_rate": None if self.goals else rates.practical_bits,
            "goals": max(len(self.goals), self.start.goals) or None,
            "reached": len(reached) if self.goals else None,
            "seconds_a_goal": fmean(each.seconds for each in reached) if reached else None,
            "path_a_goal": fmean(each.length for each in reached) if reached else None,
        }
        return {key: None if value is None else round(value, 4) for key, value in values.items()}

    def _a_minute(self, count: int) -> float:
        return 60 * count / self.seconds if self.seconds else 0.0


def is_session(recording: Recording) -> bool:
    """Whether a model decoded it live."""
    return bool(recording.start and recording.start.model)


def online(recording: Recording) -> Online:
    start = recording.start
    assert start
    events = recording.events
    trials = [event for event in events if isinstance(event, Trial)]
    lasted = _durations(recording, trials)
    by_number = {trial.selection: trial for trial in trials}
    decisions = [e for e in events if isinstance(e, Decision) and e.flashes and e.selection in lasted]
    cues = recording.cues
    selections = [
        Selection(each, cues.get(each.selection), lasted[each.selection], _choices(by_number[each.selection]))
        for each in decisions
        if each.accepted
    ]
    design = design_of(start)
    goals = goal_results(recording)
    transcript = Transcript(start)
    for event in events if design.spells else ():
        transcript.note(event)
    corrects = any(items.BACKSPACE in trial.items for trial in trials)
    return Online(
        recording.path,
        start,
        recording.info.simulated,
        next((event.ending for event in events if isinstance(event, Stop)), None),
        sum(each.seconds for each in goals) or sum(lasted.values()),
        selections,
        len(decisions) - len(selections),
        transcript.typed,
        _characters(transcript.typed, start.goal, selections, corrects) if design.spells else None,
        goals,
        recording.warnings,
    )


def _durations(recording: Recording, trials: Sequence[Trial]) -> dict[int, float]:
    """The seconds from each selection's opening to the next one's, for those that belong to the task.

    Nothing is recorded in private. So a selection that Private ended lasts only until its decision.
    """
    ends = [*(trial.time for trial in trials[1:]), recording.events[-1].time]
    seconds = {trial.selection: end - trial.time for trial, end in zip(trials, ends, strict=False)}
    opened = {trial.selection: trial.time for trial in trials if trial.kind not in _NOT_THE_TASK}
    for each in (event for event in recording.events if isinstance(event, Decision)):
        if each.accepted and each.item == items.PRIVATE and each.selection + 1 not in seconds:
            seconds[each.selection] = each.time - opened.get(each.selection, each.time)
    return {selection: seconds[selection] for selection in opened}


def _choices(trial: Trial) -> int:
    return sum(items.parse(item)[0] != "blank" for item in trial.items)


def _characters(typed: str, goal: str | None, selections: Sequence[Selection], corrects: bool) -> int:
    if not corrects and any(each.target for each in selections):
        return sum(each.right for each in selections)
    if goal is None:
        return len(typed)
    wanted = goal.replace("_", " ")
    return sum(one.casefold() == other.casefold() for one, other in zip(typed, wanted, strict=False))
