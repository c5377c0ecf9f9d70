"""Models of real people, each with the recordings that it has not seen."""

from functools import cache

from acquisition.recording import Recording
from bci_app.config.settings import load_recipe
from bci_app.decoding.model import Model
from bci_app.decoding.training.train import train
from benchmarks.common import both_ways, cases, half


def coded_cases() -> list[str]:
    return [case for case in cases() if half(case, "a")[0].cues]


@cache
def models(case: str) -> list[tuple[Model, list[Recording]]]:
    return [(train(training, load_recipe("matched")), test) for training, test in both_ways(case)]
