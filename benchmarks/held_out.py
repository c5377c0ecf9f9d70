"""The held-out flash scores of real people, selection by selection."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from acquisition.events import Decision, Flash, Trial
from bci_app.config.settings import load_recipe
from bci_app.decoding.model import Model
from bci_app.decoding.online.evaluation import Evaluation, evaluate
from bci_app.decoding.online.evidence import Evidence, Response, StoppingRule
from bci_app.decoding.training.train import train
from benchmarks.common import both_ways, cases, half


@dataclass(frozen=True, eq=False)
class Selection:
    trial: Trial
    target: str
    flashes: Sequence[Flash]
    scores: np.ndarray
    response: Response
    interval: float

    @property
    def repetitions(self) -> int:
        return len(self.flashes) // self.trial.cycle

    def starting_at(self, repetition: int) -> Iterator[tuple[Flash, float]]:
        """Each flash once, going round to the first repetition after the last."""
        order = np.roll(np.arange(len(self.flashes)), -repetition * self.trial.cycle)
        return (
            (replace(self.flashes[i], time=n * self.interval), self.scores[i]) for n, i in enumerate(order)
        )


def coded_cases() -> list[str]:
    return [case for case in cases() if half(case, "a")[0].cues]


@cache
def evaluations(case: str, method: str = "matched") -> list[tuple[Model, list[Evaluation]]]:
    models = [(train(training, load_recipe(method)), test) for training, test in both_ways(case)]
    return [(model, [evaluate(run, model, StoppingRule()) for run in test]) for model, test in models]


def selections(case: str, method: str = "matched") -> list[Selection]:
    found = []
    for model, results in evaluations(case, method):
        for result in results:
            flashes, cues = result.recording.flashes, result.recording.cues
            for trial in (event for event in result.recording.events if isinstance(event, Trial)):
                own = [place for place, flash in enumerate(flashes) if flash.selection == trial.selection]
                response, interval = model.header.response, model.header.interval
                found.append(
                    Selection(
                        trial,
                        cues[trial.selection],
                        [flashes[i] for i in own],
                        result.scores[own],
                        response,
                        interval,
                    )
                )
    return found


def decide(
    trial: Trial, rule: StoppingRule, response: Response, scored: Iterable[tuple[Flash, float]]
) -> Decision:
    evidence = Evidence(trial, rule, response)
    for flash, score in scored:
        evidence.add(flash, score)
        if evidence.enough:
            break
    return evidence.decision(0.0)
