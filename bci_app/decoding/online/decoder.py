"""Turns samples and events into scores and decisions.

Events are worked through strictly in order, and each flash waits for its EEG. So the output depends on the
samples and events alone, never on how they were chunked or on which thread came first.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from acquisition.channels import match_channels
from acquisition.errors import UserError
from acquisition.events import Arrival, Click, Decision, End, Event, Flash, Notice, Steer, Trial, Watched
from acquisition.signal import Chunk, StreamInfo
from bci_app.decoding.epochs import Epocher, EpochSpec
from bci_app.decoding.model import Model
from bci_app.decoding.online.channel_watch import ChannelWatch
from bci_app.decoding.online.estimator_watch import EstimatorWatch
from bci_app.decoding.online.evidence import Response, StoppingRule, Tally
from bci_app.decoding.online.noise_watch import NoiseWatch
from bci_app.decoding.online.returning import ReturningChannels
from bci_app.decoding.online.steering import Aim, Steering
from bci_app.decoding.online.tracker import Tracker
from bci_app.decoding.online.tuning import CURRENT, Tuning
from bci_app.decoding.stages.estimator import EstimatorError
from bci_app.decoding.stages.guard import most

MARKER_PATIENCE = 10.0  # seconds by which a flash's marker may trail its EEG
PREVIEW = EpochSpec((0.5, 12.0), 0.0, 0.8, 32)  # for the live averages, where there is no model yet


@dataclass(frozen=True, eq=False)
class Scored:
    """A flash that can't be judged has no `epoch` and scores 0. `posterior` is over its trial's items.

    `epoch` is (channels, bins) in µV, and `posterior` (items,). The `response` changes as the model learns.
    A flash of a move has an `aim`, and its posterior is over the directions.
    """

    flash: Flash
    epoch: np.ndarray | None
    score: float
    posterior: np.ndarray | None = None
    response: Response | None = None
    aim: Aim | None = None


Result = Scored | Decision | Arrival | Notice
Timed = Trial | Flash | End | Steer | Click | Watched  # the events that wait their turn


class Decoder:
    """Without a model it only cuts epochs, by `spec` and with the scalp's sign.

    A replay goes by its recording's `tuning`.
    """

    def __init__(
        self,
        info: StreamInfo,
        model: Model | None,
        rule: StoppingRule,
        learn: bool = False,
        spec: EpochSpec = PREVIEW,
        tuning: Tuning = CURRENT,
    ) -> None:
        if learn and model and not model.can_learn:
            raise UserError(
                f"A model of the method '{model.header.method}' can't learn in use. Train one with the "
                "default method, or turn learning off."
            )
        self.channels = model.header.channels if model else info.channels
        self.spec = model.header.epoch if model else spec
        try:
            self._rows = match_channels(self.channels, info.channels)
        except UserError as error:
            raise UserError(f"The model doesn't fit {info.name}. {error}") from None
        self._turns_over = info.opposes(model.header.inverted if model else False)
        self._tracker = Tracker(model, rule, learn, tuning) if model else None
        self._returning: ReturningChannels | None = None
        if learn and model and ReturningChannels.possible(model, info):
            self._returning = ReturningChannels(model, info, tuning.learning)
        self._widened: Model | None = None
        self._watch = ChannelWatch(self.channels)
        self._epocher = Epocher(self.spec, info.rate, len(self._rows))
        self._noise = NoiseWatch(self._epocher)
        self._estimator = EstimatorWatch(self._epocher)
        self._waiting: deque[Timed] = deque()
        self._evidence: Tally | None = None
        self._tuning = tuning
        self._steering: Steering | None = None
        self._judged_until = -np.inf
        self._private = False

    @property
    def model(self) -> Model | None:
        """With all that should carry over to the next run. It is replaced whole, so any thread may read it."""
        return self._widened or (self._tracker.model if self._tracker else None)

    def feed(self, message: Chunk | Event) -> list[Result]:
        """Takes a chunk of (channels, samples) in µV, or an event, and gives the results that it completes."""
        return list(self.results_of(message))

    def results_of(self, message: Chunk | Event) -> Iterator[Result]:
        """As `feed`, but each as soon as it is known, so that none waits for the learning that may follow it.

        Take them all before the next message.
        """
        if isinstance(message, Chunk):
            if self._turns_over:
                message = Chunk(-message.data, message.times)
            oldest = self._waiting[0].time if self._waiting else np.inf
            oldest = min(oldest, self._epocher.latest - MARKER_PATIENCE)
            self._epocher.forget(oldest)
            self._epocher.push(Chunk(message.data[self._rows], message.times))
            if self._returning:
                self._returning.push(message, oldest)
            if self._tracker:
                # This is slow, so it is done with the chunk after the flash that called for it.
                self._tracker.look_again()
        elif isinstance(message, Flash):
            # The answer is dropped at the door, as cues are, so that nothing inside can use it.
            self._waiting.append(replace(message, target=None))
        elif isinstance(message, Trial):
            if self._private and not message.private:
                # The recording lacks the EEG up to here, and a replay must filter as this run does.
                self._epocher.restart()
            self._private = message.private
            self._waiting.append(message)
        elif isinstance(message, Timed):
            self._waiting.append(message)
        yield from self._work(patient=True)
        if isinstance(message, Chunk) and self.model:
            yield from self._watch_signal(message, self.model)

    def finish(self) -> list[Result]:
        """No more EEG will come. What is still open is named, but not accepted."""
        results = [*self._work(patient=False), *self._cut_short()]
        if self._tracker:
            self._tracker.finish()
            if self._returning:
                self._widened = self._returning.widened(self._tracker.model)
        return results

    def _watch_signal(self, chunk: Chunk, model: Model) -> Iterator[Notice]:
        yield from self._estimator.try_again(model)
        for notice in self._noise.note(chunk, model):
            yield notice
            if notice.kind == "restored":
                yield from self._watch.begin_again(notice.time)

    def _work(self, patient: bool) -> Iterator[Result]:
        while self._waiting:
            event = self._waiting[0]
            if isinstance(event, Flash):
                ready = self._epocher.ready(event.time)
                if patient and not ready:
                    return
                yield from self._flash(event, cut_short=not ready)
            elif isinstance(event, Trial):
                yield from self._cut_short()
                self._evidence = self._tracker.open(event) if self._tracker else None
            elif isinstance(event, Steer):
                yield from self._cut_short()
                self._open_move(event)
            elif isinstance(event, Click | Watched):
                self._learn_move(event)
            elif self._open(event.selection):
                yield from self._decide(event.aborted)
            self._waiting.popleft()

    def _flash(self, flash: Flash, cut_short: bool) -> Iterator[Result]:
        epoch = self._epocher.cut(flash.time)
        score = None
        evidence = self._open(flash.selection)
        if epoch is not None:
            failed = np.isnan(epoch[:, 0])
            try:
                if self._tracker:
                    failed, score = self._tracker.judge(flash, epoch)
            except EstimatorError as error:
                yield from self._estimator.failed(error)
            yield from self._watch.note(flash.time, failed)
            if most(failed):
                epoch = None
        if evidence:
            evidence.add(flash, score)
            if self._returning and epoch is not None:
                self._returning.note(flash, epoch)
            self._judged_until = flash.time + self.spec.stop
        response = self._tracker.response if self._tracker else None
        steering = self._steering
        if response and steering and steering.is_open and flash.selection is None:
            aim, directions = steering.add(flash, score, response, flash.time + self.spec.stop)
            yield Scored(flash, epoch, score or 0.0, directions, response, aim)
            if steering.arrived:
                yield from steering.close()
            return
        yield Scored(flash, epoch, score or 0.0, evidence.posterior if evidence else None, response)
        if evidence and (cut_short or evidence.enough):
            yield from self._decide(aborted=cut_short)

    def _open_move(self, steer: Steer) -> None:
        if self._steering:
            self._steering.open(steer)
        else:
            self._steering = Steering(steer, self._tuning)

    def _learn_move(self, event: Click | Watched) -> None:
        if not self._tracker:
            return
        if isinstance(event, Watched):
            self._tracker.learn_move(event)
        elif self._steering:
            self._tracker.learn_move(self._steering.labels(event))

    def _cut_short(self) -> Iterator[Decision | Arrival]:
        """Ends the selection or the move that is still open."""
        yield from self._decide(aborted=True)
        if self._steering:
            yield from self._steering.close()

    def _open(self, selection: int | None) -> Tally | None:
        return self._evidence if self._evidence and self._evidence.trial.selection == selection else None

    def _decide(self, aborted: bool) -> Iterator[Decision]:
        if self._evidence:
            decision = self._evidence.decision(max(self._judged_until, self._evidence.trial.time), aborted)
            if self._tracker:
                self._tracker.conclude(decision)
            if self._returning:
                self._returning.conclude(self._evidence.trial, decision)
            yield decision
        self._evidence = None
