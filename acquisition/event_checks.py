"""Makes another program's events safe to act on."""

import math
from dataclasses import replace

from acquisition.events import Click, Event, Flash, Kind, Notice, Position, Steer, Trial

MOST_ITEMS = 4096  # the evidence takes memory by their square
DIRECTIONS = 8
FURTHEST = 1e6  # pixels


def checked(event: Event) -> list[Event]:
    """The event as far as it makes sense, after a warning if it had to be mended or left out."""
    if not math.isfinite(event.time):
        return []
    if isinstance(event, Trial):
        return _checked_trial(event)
    if isinstance(event, Flash) and not (math.isfinite(event.late) and 0 <= (event.duration or 0) < math.inf):
        return [replace(event, duration=None, late=0.0)]
    if isinstance(event, Position):
        numbers = (
            *event.pointer,
            *event.size,
            *(event.goal or ()),
            *(event.middle or ()),
            event.goal_size,
            event.span,
        )
        left, top, right, bottom = event.screen or (0, 0, 1, 1)
        sizes = (*event.size, right - left, bottom - top, event.span or 1)
        return [event] if all(map(math.isfinite, (*numbers, *sizes))) and min(sizes) > 0 else []
    if isinstance(event, Steer) and not _can_steer(event):
        return [Notice(event.time, "warning", "A steer marker makes no sense, so its move is left out.")]
    if isinstance(event, Click) and not _are_pixels(*event.pointer):
        return []
    return [event]


def _can_steer(steer: Steer) -> bool:
    edges = [edge for screen in steer.screens for edge in screen]
    return (
        len(set(steer.items)) == len(steer.items) == DIRECTIONS
        and bool(steer.screens)
        and _are_pixels(*steer.pointer, *edges, steer.speed)
        and all(left < right and top < bottom for left, top, right, bottom in steer.screens)
        and steer.speed > 0
        and 0 <= steer.attention < 1
    )


def _are_pixels(*numbers: float) -> bool:
    return all(abs(number) < FURTHEST for number in numbers)


def _checked_trial(trial: Trial) -> list[Event]:
    def warning(fault: str) -> Notice:
        return Notice(trial.time, "warning", f"A trial marker {fault}.")

    if not trial.items or len(set(trial.items)) < len(trial.items):
        return [
            warning(f"has {'an item twice' if trial.items else 'no items'}, so its selection is left out")
        ]
    if len(trial.items) > MOST_ITEMS:
        return [warning(f"has more than {MOST_ITEMS} items, the limit, so its selection is left out")]
    found: list[Event] = []
    prior = trial.prior
    if prior is not None and not (
        len(prior) == len(trial.items) and min(prior) >= 0 and 0 < sum(prior) < math.inf
    ):
        found.append(warning("has a prior that is not one probability for each item, so all count alike"))
        trial = replace(trial, prior=None)
    if trial.confidence is not None and not 0 < trial.confidence < 1:
        found.append(warning("has a confidence that is not between 0 and 1, so the run's own is used"))
        trial = replace(trial, confidence=None)
    if not all(0 < confidence < 1 for confidence in (trial.confidences or {}).values()):
        found.append(warning("has confidences that are not between 0 and 1, so they are not used"))
        trial = replace(trial, confidences=None)
    if not 0 <= trial.onset < 1:
        found.append(warning("has an onset that is no chance, so it is not used"))
        trial = replace(trial, onset=0.0)
    if trial.kind is Kind.LESSON and not (trial.lesson and trial.lesson.item in trial.items):
        found.append(warning("has a lesson that is no item, so it is taken for a selection"))
        trial = replace(trial, kind=Kind.SCHEDULED, lesson=None)
    if trial.attention is not None and not 0 < trial.attention < 1:
        found.append(warning("has an attention that is not between 0 and 1, so the usual one is used"))
        trial = replace(trial, attention=None)
    if trial.readiness and not trial.readiness.makes_sense(len(trial.items)):
        found.append(warning("has a readiness that is not one time for each item, so it is not used"))
        trial = replace(trial, readiness=None)
    if trial.cycle < 1:
        found.append(warning("has a cycle below 1, so it is taken to be the number of items"))
        trial = replace(trial, cycle=len(trial.items))
    return [*found, trial if 0 <= trial.columns <= len(trial.items) else replace(trial, columns=0)]
