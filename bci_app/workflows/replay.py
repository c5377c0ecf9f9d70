"""Plays recordings through the live decoder, from wherever the viewer seeks to."""

from collections.abc import Sequence

from acquisition.errors import UserError
from acquisition.recording import Recording
from acquisition.sources.playback import Playhead, join
from bci_app.config.settings import Settings
from bci_app.decoding.model import Model
from bci_app.runtime.outcome import Outcome
from bci_app.tasks.mouse.recorded_course import goal_results
from bci_app.workflows.live.interfaces import Display
from bci_app.workflows.live.models import other_decoder
from bci_app.workflows.live.sessions import replay_session


def run_replay(
    display: Display,
    recordings: Sequence[Recording],
    model: Model | None,
    settings: Settings,
    speed: float,
    chunk: int | None = None,
    skip: float = 0.0,
) -> Outcome:
    """The first `skip` seconds are decoded at once. So is all that lies before a place that is sought."""
    recording = join(recordings)
    playhead = Playhead(float(recording.times[0]), float(recording.times[-1]), speed)
    if skip > playhead.length:
        raise UserError(f"{recording.path} lasts {playhead.length:.0f} s, so it can't start at {skip:g} s.")
    playhead.begins_at = playhead.first + skip
    while playhead.begins_at is not None:
        session = replay_session(recording, model, settings, speed, chunk, playhead)
        for warning in other_decoder(model, settings) if model else ():
            session.warn(warning)
        outcome = display.run(session)
    if outcome.finished:
        # A replay clicks nothing, so the score is that of the recorded run.
        for each in recordings:
            results = goal_results(each)
            outcome.goals += max(len(results), each.start.goals if each.start else 0)
            outcome.reached += sum(result.reached for result in results)
    return outcome
