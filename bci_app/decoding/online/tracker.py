"""Scores epochs and opens each selection's evidence, with all that is carried from one selection to the next.

A replay must decide as the live run did. But a recording lacks a private stretch, and the EEG of the last flashes
before it, so a replay only sees a gap in the selections' numbers. On entering and on leaving such a stretch, and at
such a gap, the state therefore goes back to where the last recorded selection began.
"""

from dataclasses import dataclass, replace

import numpy as np

from acquisition.design import design_of
from acquisition.events import Decision, Flash, Kind, Trial, Watched
from bci_app.decoding.model import Model
from bci_app.decoding.online.adaptive_evidence import AdaptiveEvidence
from bci_app.decoding.online.amplitude import AmplitudeEstimate
from bci_app.decoding.online.answer_evidence import AnswerEvidence
from bci_app.decoding.online.drift import DriftEstimate, SelectionPosterior
from bci_app.decoding.online.evidence import Evidence, Response, StoppingRule, Tally, item_chances
from bci_app.decoding.online.learning import Example, Learner
from bci_app.decoding.online.move_learning import MoveLearner
from bci_app.decoding.online.onset_evidence import OnsetEvidence
from bci_app.decoding.online.selection_epochs import SelectionEpochs, stack
from bci_app.decoding.online.tuning import CURRENT, Tuning
from bci_app.decoding.stages.estimator import EstimatorError

# Nothing is followed or learnt from these. In a question, that would shift the scores against each word's usual one.
_LEFT_ALONE = (Kind.RESTING, Kind.QUESTION)


@dataclass(frozen=True)
class _State:
    """`attention` is the chance that the person attends next. An estimate is None if the tuning doesn't follow it."""

    model: Model
    attention: float
    amplitude: AmplitudeEstimate | None
    drift: DriftEstimate | None


class Tracker:
    """For each selection: `open` it, `judge` its flashes, and `conclude` it. At the end, `finish`.

    It always learns from a lesson, and from its own selections and moves only if it is to `learn`.
    """

    def __init__(self, model: Model, rule: StoppingRule, learn: bool, tuning: Tuning = CURRENT) -> None:
        self._rule = rule
        self._learns_in_use = learn
        self._tuning = tuning
        self._learner = Learner(tuning.learning)
        self._moves = MoveLearner(tuning.moves)
        self._first = _State(
            model,
            tuning.attention.at_first,
            AmplitudeEstimate.beginning(tuning.amplitude) if tuning.amplitude else None,
            DriftEstimate.beginning(model.header, tuning.drift) if tuning.drift else None,
        )
        self._now = self._first
        self._kept = self._first  # what to go back to after a private stretch
        self._evidence: Tally | None = None
        self._decision: Decision | None = None
        self._to_look_at: Trial | None = None
        self._seen: list[tuple[Flash, np.ndarray]] = []

    @property
    def model(self) -> Model:
        """With all that may be kept: nothing of the open selection, and nothing private."""
        return self._kept.model

    @property
    def response(self) -> Response:
        """That of the scores that it gives now."""
        return self._now.model.header.response

    def open(self, trial: Trial) -> Tally:
        """Learns from the last selection, where the time that it takes delays no decision, and begins this one."""
        self.look_again()
        last = self._evidence.trial if self._evidence else None
        if trial.new_run and not self._learns_in_use:
            # Recordings that are played as one are decoded just as each would be alone.
            self._now = self._first
        elif last and (last.private != trial.private or trial.selection > last.selection + 1):
            self._now = self._kept
        elif last:
            self._digest(trial.retracts)
        if not trial.private:
            self._keep(self._learner.unlearn(self._now.model, trial.retracts))
        self._seen = []
        self._decision = None
        self._evidence = self._evidence_for(trial)
        return self._evidence

    def judge(self, flash: Flash, epoch: np.ndarray) -> tuple[np.ndarray, float | None]:
        """For (channels, bins) in µV: whether each channel failed, and the log-likelihood ratio unless most did."""
        self.look_again()
        if self._now.amplitude:
            amplitude = self._now.amplitude.after(epoch, self._now.model.guard)
            self._now = replace(self._now, amplitude=amplitude)
            epoch = epoch / amplitude.divisor
        failed, score = self._now.model.judge(epoch)
        if score is not None:
            self._remember(flash, epoch)
        return failed, score

    def conclude(self, decision: Decision) -> None:
        """Notes how the open selection ended. Its flashes that are still under way are learnt from too."""
        self._decision = decision

    def learn_move(self, watched: Watched) -> None:
        """Learns from the ring's flashes since the last click, as this click labels them."""
        self.look_again()
        if self._learns_in_use:
            self._keep(self._moves.teach(self._now.model, self._learner, watched))

    def finish(self) -> None:
        """Learns from the run's last selection, unless it is private."""
        self.look_again()
        if self._evidence and not self._evidence.trial.private:
            self._digest(())
            self._kept = self._now
            self._evidence = None

    def _keep(self, model: Model) -> None:
        self._now = replace(self._now, model=model)
        self._kept = self._now

    def _evidence_for(self, trial: Trial) -> Tally:
        header = self._now.model.header
        rule = self._rule
        tuning = self._tuning
        prior = self._now.drift.prior(header) if self._now.drift else None
        adaptive: type[OnsetEvidence | AdaptiveEvidence] = AdaptiveEvidence
        if prior and tuning.waiting and (trial.kind is Kind.ADAPTIVE or trial.readiness):
            adaptive = OnsetEvidence
            prior = replace(prior, trust=1.0 if trial.readiness else tuning.waiting.trust)
        # A trial that sets its own threshold is a waking or a click, where attention is never carried over.
        match trial.kind:
            case Kind.QUESTION:
                words = header.words if header.figures.response else None
                return AnswerEvidence(trial, rule, header.response, words, tuning)
            case Kind.ADAPTIVE if prior and trial.confidence:
                return adaptive(trial, rule, header.response, prior, tuning)
            case Kind.ADAPTIVE if prior:
                if not trial.columns:  # one cell at a time
                    prior = replace(prior, trust=tuning.weighing.serial_trust)
                return adaptive(self._with_attention(trial), rule, header.response, prior, tuning)
            case Kind.SCHEDULED if prior and trial.readiness and tuning.waiting:
                return OnsetEvidence(trial, rule, header.response, prior, tuning)
            case Kind.SCHEDULED | Kind.LESSON if prior and not trial.confidence:
                prior = replace(prior, trust=tuning.weighing.trust)
                return Evidence(self._with_attention(trial), rule, header.response, prior, tuning)
            case _:
                # Rest, the ring's menu, and every selection under a tuning that follows no drift.
                return Evidence(trial, rule, header.response, None, tuning)

    def _with_attention(self, trial: Trial) -> Trial:
        """With the chance that the person attends, in the light of the last selection."""
        tuning = self._tuning.attention
        attention = self._now.attention
        if trial.readiness:
            return trial
        if trial.attention is None:
            odds = min(attention / (1 - attention), tuning.head_start / item_chances(trial).max())
            return replace(trial, attention=odds / (1 + odds))
        if attention < tuning.idle_below:
            # Nothing at all was found last time, and that may go on for hours.
            return replace(trial, attention=tuning.idle_share * trial.attention)
        return trial

    def _remember(self, flash: Flash, epoch: np.ndarray) -> None:
        trial = self._evidence.trial if self._evidence else None
        if flash.selection is None:
            if self._learns_in_use:
                self._moves.add(flash.time, epoch)
        elif (
            trial
            and trial.selection == flash.selection
            and len(self._seen) < self._tuning.learning.most_flashes
        ):
            self._seen.append((flash, epoch))
            drift = self._now.drift
            if drift and len(self._seen) in drift.tuning.look_again and not self._decision:
                self._to_look_at = trial if self._follows_lag(trial) else None

    def look_again(self) -> None:
        """A selection may drag on because the response has moved. Only the flashes to come get the new lag.

        Call this when there is time to spare. It is done before the next flash or selection in any case.
        """
        trial = self._to_look_at
        drift = self._now.drift
        self._to_look_at = None
        if not trial or not drift:
            return
        model = self._now.model
        posterior = SelectionPosterior(model, drift, stack(trial, self._seen, self._tuning))
        header = model.header.model_copy(update={"lag": posterior.lag})
        self._now = replace(self._now, model=replace(model, header=header))

    def _follows_drift(self, trial: Trial) -> bool:
        """In the ring's fixed order a later response looks just like one to the next circle. There the moves
        keep the scale right."""
        ring = trial.confidence and design_of(self._now.model.header).steers
        return trial.kind not in _LEFT_ALONE and not ring

    def _follows_lag(self, trial: Trial) -> bool:
        """A fixed number of repetitions is for setting beside published figures, whose window stays put."""
        return self._follows_drift(trial) and not (self._rule.repetitions or self._now.model.estimator)

    def _digest(self, retracted: tuple[int, ...]) -> None:
        """Follows and learns all that the last selection shows."""
        evidence = self._evidence
        decision = self._decision
        if not evidence or not decision:
            return
        trial = evidence.trial
        if trial.kind in _LEFT_ALONE:
            return
        if trial.lesson and decision.accepted:
            return  # A lesson is accepted only for its way out, so they did not watch the cue.
        seen = self._seen
        if decision.accepted and isinstance(evidence, OnsetEvidence):
            begun = evidence.counted_from
            seen = [(flash, epoch) for flash, epoch in seen if flash.time >= begun]
        if len(seen) < self._tuning.learning.fewest_flashes:
            return
        selection = stack(trial, seen, self._tuning)
        posterior = None
        if self._now.drift:
            try:
                posterior = SelectionPosterior(self._now.model, self._now.drift, selection)
            except EstimatorError:
                return  # If it lasts, the next flash pauses the run.
            self._follow_drift(trial, posterior)
            self._follow_attention(posterior.by_item if trial.lesson else evidence.posterior)
        if self._now.model.can_learn and not trial.private and trial.selection not in retracted:
            self._now = replace(self._now, model=self._taught(selection, decision, posterior))

    def _follow_drift(self, trial: Trial, posterior: SelectionPosterior) -> None:
        if not self._follows_drift(trial):
            return
        model = self._now.model
        header, drift = posterior.updated()
        if not self._follows_lag(trial):
            header = header.model_copy(update={"lag": model.header.lag})
        self._now = replace(self._now, model=replace(model, header=header), drift=drift)

    def _follow_attention(self, by_item: np.ndarray) -> None:
        tuning = self._tuning.attention
        attended = float(by_item.sum())
        attention = tuning.beginning + (tuning.going_on - tuning.beginning) * attended
        self._now = replace(self._now, attention=attention)

    def _taught(
        self, selection: SelectionEpochs, decision: Decision, posterior: SelectionPosterior | None
    ) -> Model:
        model = self._now.model
        trial = selection.trial
        if trial.lesson:
            return self._learner.lesson(model, _example(selection, trial.lesson.item), trial.lesson.offered)
        if self._learns_in_use and self._is_sure(trial, decision, posterior):
            return self._learner.learn(model, _example(selection, decision.item))
        return model

    def _is_sure(self, trial: Trial, decision: Decision, posterior: SelectionPosterior | None) -> bool:
        """Whether the decision may label its own flashes. The `posterior` of all of them has to agree with it."""
        tuning = self._tuning.learning
        needed = tuning.sure
        if trial.confidence:
            needed = max(min(needed, trial.confidence), tuning.least_sure)
        if not (decision.accepted and decision.confidence >= needed):
            return False
        if not posterior:
            return True
        best = int(posterior.by_item.argmax())
        return trial.items[best] == decision.item and posterior.by_item[best] > tuning.confirmed


def _example(selection: SelectionEpochs, item: str) -> Example:
    trial = selection.trial
    place = trial.items.index(item)
    labels = selection.lit[:, place]
    sizes = selection.sizes[:, place]
    return Example(
        trial.selection, selection.epochs, labels, selection.times, sizes, trial.kind is Kind.ADAPTIVE
    )
