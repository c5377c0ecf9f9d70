"""The steps of a protocol in one participant's order, and the checks that are made before they sit down."""

from dataclasses import dataclass
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.text.encoding import read_bytes
from bci_app.config.protocol import CALIBRATION, Condition, Protocol
from bci_app.config.settings import Settings
from bci_app.tasks.paradigms import calibration_of, model_owner, speller_task


@dataclass(frozen=True)
class Step:
    """A calibration, or a `condition` whose model is trained on the step numbered `calibration`. They count from 1."""

    number: int
    name: str
    settings: Settings
    condition: Condition | None = None
    calibration: int = 0


def balanced_order(count: int, participant: int) -> list[int]:
    """A row of a Williams square, for participants counted from 0.

    In every `count` of them, or twice as many if that is odd, each condition comes equally often in each place,
    and equally often straight after each other one.
    """
    first = [(place + 1) // 2 if place % 2 else -(place // 2) for place in range(count)]
    if count % 2 == 0:
        return [(each + participant) % count for each in first]
    row = [(each + participant // 2) % count for each in first]
    return row[::-1] if participant % 2 else row


def steps_for(protocol: Protocol, participant: int) -> list[Step]:
    steps: list[Step] = []
    if not all(each.own_calibration for each in protocol.conditions):
        steps.append(Step(1, CALIBRATION, protocol.shared))
    for place in balanced_order(len(protocol.conditions), participant):
        condition = protocol.conditions[place]
        calibration = 1
        if condition.own_calibration:
            calibration = len(steps) + 1
            steps.append(Step(calibration, f"{CALIBRATION} for {condition.name}", condition.settings))
        steps.append(Step(len(steps) + 1, condition.name, condition.settings, condition, calibration))
    return steps


def check(protocol: Protocol) -> None:
    """Builds every task and estimator, and raises `UserError` for the first that won't do."""
    steps = steps_for(protocol, 0)
    for step in steps:
        try:
            _check_step(step, steps)
        except UserError as error:
            raise UserError(f"{protocol.path}, in '{step.name}': {error}") from None


def _check_step(step: Step, steps: list[Step]) -> None:
    settings = step.settings
    settings.decoder.check_code()
    if settings.speller.style == "image":
        if not settings.speller.image:
            raise UserError('The style "image" needs a picture. Name one as settings.speller.image.')
        read_bytes(Path(settings.speller.image), 1)
    if not step.condition:
        calibration_of(settings.spelling)(settings)
        return
    speller_task(settings, step.condition.text)
    if settings.learning.applies(settings.decoder.can_learn) and not settings.decoder.can_learn:
        raise UserError(f"The method {settings.decoder.method} can't learn in use. Leave out learn.")
    if model_owner(settings.spelling) != model_owner(steps[step.calibration - 1].settings.spelling):
        raise UserError(
            "It has another paradigm than the calibration. Give it a calibration_text of its own."
        )
