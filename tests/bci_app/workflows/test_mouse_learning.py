import math
from dataclasses import replace

import numpy as np
import pytest

from acquisition.events import Position, Watched
from acquisition.files.read import read_recording
from bci_app.config.profiles import Profile
from bci_app.config.reactions import load_reaction
from bci_app.decoding.dataset import collect
from bci_app.decoding.model import load_model
from bci_app.decoding.online.decoder import Scored
from bci_app.decoding.online.learning import Learner
from bci_app.decoding.online.move_learning import MoveLearner
from bci_app.decoding.online.reaction import ANYBODY
from bci_app.decoding.training.borrowing import can_lend
from bci_app.decoding.training.recipe import Recipe
from bci_app.decoding.training.train import run_training
from bci_app.runtime.monitor import LiveAverages
from bci_app.workflows.live.models import history_of
from bci_app.workflows.live.sessions import recorded_model, replay_session, replay_settings
from tests.support.runs import bci

FAST = ("--source", "sim", "--participant", "good", "--speed", "max", "--headless")


@pytest.fixture(scope="module")
def ring(tmp_path_factory):
    """A calibration of the mouse, and its model's file."""
    folder = tmp_path_factory.mktemp("ring")
    bci("calibrate", "--paradigm", "mouse", *FAST, "--model", folder / "m.npz", "--record", folder / "r.xdf")
    return read_recording(folder / "r.xdf"), folder / "m.npz"


def test_about_a_minute_cues_every_direction(ring):
    assert np.ptp(ring[0].times) < 80
    assert len({flash.items for flash in ring[0].flashes if flash.target}) == 8


def test_moves_teach_the_model_which_is_kept_with_the_reaction_time_and_replays_exactly(ring, tmp_path):
    load_model(ring[1]).save(Profile().new_model("simulated-mouse"))
    live = bci("mouse", *FAST, "--practice", "--seconds", 60, "--record", tmp_path / "run.xdf")
    recording = read_recording(tmp_path / "run.xdf")
    in_menus = sum(flash.selection is not None for flash in recording.flashes)
    assert history_of(Profile(), "mouse", True)[0].load()[0].header.learnt > in_menus
    assert load_reaction(Profile(), True).typical is not ANYBODY
    replayed = bci("replay", tmp_path / "run.xdf", "--headless", "--chunk", 77)
    assert (replayed["selections"], replayed["moves"]) == (live["selections"], live["moves"])


def replayed_path(recording, model):
    """What the decoder says, what is drawn, and the operator's belief about the direction."""
    session = replay_session(recording, model, replay_settings(recording), math.inf)
    path, drawn, beliefs = [], set(), []
    operator = LiveAverages(len(model.header.channels), model.header.epoch.bins)

    def note(news):
        if isinstance(news, Scored) and news.aim:
            path.append(news.aim.pointer)
            beliefs.append(dict(zip(operator.trial.items, operator.posterior, strict=True)))

    session.listeners += [operator, note]
    session.start()
    while not session.done:
        if field := session.step().field:
            drawn.add(field.pointer)
    session.close()
    return path, drawn, beliefs


def test_a_replay_computes_the_path_again_and_another_model_gives_another(ring, model, tmp_path):
    bci("mouse", *FAST, "--practice", "--seconds", 25, "--model", ring[1], "--record", tmp_path / "run.xdf")
    recording = read_recording(tmp_path / "run.xdf")
    places = [each.pointer for each in recording.events if isinstance(each, Position)]
    # Without the recorded places, so that they can't be what is replayed.
    first = next(each for each in recording.events if isinstance(each, Position))
    bare = replace(
        recording, events=tuple(e for e in recording.events if e is first or not isinstance(e, Position))
    )
    path, drawn, beliefs = replayed_path(bare, recorded_model(recording))
    assert len(set(path)) > 20 and len(drawn & set(path)) > 20
    # The pointer glides between the decoder's places, which lie up to 60 px apart.
    assert max(min(math.dist(place, each) for each in path) for place in places) < 32
    assert max(max(belief.values()) for belief in beliefs) > 0.5
    assert replayed_path(bare, model)[0] != path


@pytest.mark.parametrize(("shift", "learns"), [(0, True), (4, False)])
def test_a_move_teaches_only_if_its_watched_flashes_show_a_response(ring, shift, learns):
    model, moves = load_model(ring[1]), MoveLearner()
    data = collect([ring[0]], model.header.epoch)
    for time, epoch in zip(data.onsets, data.epochs, strict=True):
        moves.add(time, epoch)
    labels = np.roll(data.labels, shift)
    watched = Watched(0.0, tuple(-data.onsets[labels]), tuple(-data.onsets[~labels]))
    assert (moves.teach(model, Learner(), watched).header.learnt > 0) == learns


def test_the_spellers_model_helps_and_one_that_does_not_fit_is_passed_over(ring, model):
    alone = run_training([ring[0]], Recipe())
    assert (
        run_training([ring[0]], Recipe(), lender=model).model.header.figures.auc
        > alone.model.header.figures.auc
    )
    upside_down = replace(
        model, stages=(*model.stages[:-1], replace(model.matched, sums=-model.matched.sums))
    )
    assert run_training([ring[0]], Recipe(), lender=upside_down).model.header == alone.model.header
    other_cap = model.header.model_copy(update={"channels": model.header.channels[::-1]})
    assert not can_lend(replace(model, header=other_cap), alone.data)
