"""On real EEG: how often a confident selection is right, and how often one is made when nobody attends."""

from dataclasses import replace
from itertools import cycle
from random import Random

import numpy as np

from acquisition.events import Flash, Trial
from bci_app.config.settings import load_settings
from bci_app.decoding.online.evaluation import evaluate
from bci_app.decoding.online.evidence import Evidence, StoppingRule
from bci_app.tasks.speller.layouts import load_pages
from benchmarks.common import cases, print_table
from benchmarks.held_out import Selection, coded_cases, decide, evaluations, selections
from stimulus.schedule import flash_order, row_column

SETTINGS = load_settings()
IDLE_MINUTES = 30  # for each person, direction and kind of flash times


def reliability(people: dict[str, list[Selection]]) -> None:
    rows = []
    for level in (0.5, 0.8, 0.9, 0.95, 0.99):
        made = {
            case: [
                (decision.item == s.target, decision.confidence)
                for s in own
                for start in range(s.repetitions)
                if (
                    decision := decide(s.trial, StoppingRule(level), s.response, s.starting_at(start))
                ).accepted
            ]
            for case, own in people.items()
        }
        right, confidence = np.concatenate([each for each in made.values() if each]).T
        each = [f"{sum(hit for hit, _ in own)}/{len(own)}" for own in made.values()]
        rows.append([str(level), len(right), confidence.mean(), right.mean(), *each])
    print_table(["Stop at", "Made", "Mean confidence", "Right", *people], rows)


def taking_attention_for_granted(selection: Selection, start: int) -> tuple[bool, int]:
    evidence = Evidence(selection.trial, StoppingRule(), selection.response)
    for flashes, (flash, score) in enumerate(selection.starting_at(start), 1):
        evidence.add(flash, score)
        if flashes >= selection.trial.cycle and evidence.posterior.max() >= 0.95 * evidence.posterior.sum():
            break
    return evidence.decision(0.0).item == selection.target, flashes


def cost(people: dict[str, list[Selection]]) -> None:
    rows = []
    for case, own in people.items():
        starts = [(s, start) for s in own for start in range(s.repetitions)]
        decisions = [
            (decide(s.trial, StoppingRule(), s.response, s.starting_at(n)), s.target) for s, n in starts
        ]
        guarded = np.mean([(d.item == target, d.flashes) for d, target in decisions], axis=0)
        trusting = np.mean([taking_attention_for_granted(*start) for start in starts], axis=0)
        rows.append([case, f"{guarded[1]:.0f}", f"{trusting[1]:.0f}", guarded[0], trusting[0]])
    print_table(
        ["Person", "Flashes", "Flashes, attention assumed", "Right", "Right, attention assumed"], rows
    )


def false_selections(case: str, real_times: bool) -> float:
    """In ten minutes. With `real_times` the real responses are still there, but at random groups."""
    layout, random, made = load_pages("classic")["main"], Random(0), 0
    trial = Trial(0.0, 0, layout.items, 12)
    for model, results in evaluations(case):
        interval = model.header.interval if real_times else 0.15
        if not real_times:
            runs = [result.recording for result in results]
            made_up = [tuple(Flash(t) for t in np.arange(5.0, run.times[-1] - 3, interval)) for run in runs]
            results = [
                evaluate(replace(run, events=events), model, StoppingRule())
                for run, events in zip(runs, made_up, strict=True)
            ]
        scores, elapsed = cycle(np.concatenate([result.scores for result in results])), 0.0
        while elapsed < 60 * IDLE_MINUTES:
            groups = flash_order(row_column, layout, SETTINGS.stopping.max_repetitions, random)
            scored = ((Flash(n * interval, group), next(scores)) for n, group in enumerate(groups))
            decision = decide(trial, StoppingRule(), model.header.response, scored)
            made += decision.accepted
            elapsed += decision.flashes * interval + model.header.epoch.stop + SETTINGS.speller.pause_s
    return made / (2 * IDLE_MINUTES / 10)


if __name__ == "__main__":
    people = {case: selections(case) for case in coded_cases()}
    reliability(people)
    cost(people)
    idle = np.array([[false_selections(case, real) for real in (False, True)] for case in cases()])
    rows = [
        [case, *rates] for case, rates in zip([*cases(), "Mean"], [*idle, idle.mean(axis=0)], strict=True)
    ]
    print_table(["False selections in ten minutes", "Made-up flash times", "Real times, random groups"], rows)
