import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.clock import VirtualClock
from acquisition.event_checks import checked
from acquisition.events import Decision, Flash, Trial
from acquisition.sources.playback import PlaybackSource
from bci_app.config.settings import load_settings
from bci_app.decoding.online.decoder import Decoder, Scored
from bci_app.decoding.online.evidence import Evidence, StoppingRule
from bci_app.runtime.session import Session
from bci_app.tasks.follower import Follower
from bci_app.tasks.speller.items import labelled
from bci_app.workflows.live.sessions import replay_session


@pytest.mark.parametrize(
    ("fault", "text", "warning"),
    [({"items": ()}, "ROWN FOX", "no items"), ({"prior": (0.5, 0.5)}, "BROWN FOX", "prior")],
)
def test_a_faulty_trial_costs_a_warning(calibration, model, fault, text, warning):
    events = [
        replace(e, **fault) if isinstance(e, Trial) and not e.selection else e for e in calibration.events
    ]
    outcome = replay_session(
        replace(calibration, events=tuple(events)), model, load_settings(), math.inf
    ).run()
    assert outcome.text == text
    assert warning in outcome.warnings[0]


@given(
    st.lists(st.sampled_from("ABCD"), max_size=4),
    st.integers(-2, 9),
    st.integers(-2, 9),
    st.none() | st.lists(st.floats(), max_size=4),
    st.none() | st.floats(),
)
def test_whatever_trial_passes_the_check_can_be_decided_and_drawn(
    model, items, cycle, columns, prior, confidence
):
    for event in checked(Trial(0, 0, tuple(items), cycle, columns, prior, confidence)):
        if isinstance(event, Trial):
            evidence = Evidence(event, StoppingRule(), model.header.response)
            evidence.add(Flash(1, ("A",), 0), 1.0)
            assert 0 <= evidence.decision(2).confidence <= 1
            assert sum(labelled(event.items, event.columns).rows, ()) == event.items


def test_another_programs_decisions_are_not_typed_beside_ours(calibration, model):
    session = replay_session(calibration, model, load_settings(), math.inf)
    read, theirs = session.source.read, [Decision(0, 0, "Z", 12, 1.0)]
    session.source.read = lambda timeout: [theirs.pop() for _ in theirs] + read(timeout)
    assert session.run().text == "BROWN FOX"


def test_a_score_never_overtakes_its_marker(calibration, model):
    """The screen's thread looks for news at the worst moment: just after the decoder has been fed."""
    clock = VirtualClock(calibration.times[-1])
    session = Session(
        PlaybackSource(calibration, clock),
        clock,
        Follower(),
        Decoder(calibration.info, model, StoppingRule()),
    )
    read, route, heard = session.source.read, session._route, []
    session.source.read = lambda timeout: sorted(read(timeout), key=lambda message: hasattr(message, "time"))
    session._route = lambda message: (route(message), session.scene())
    session.listeners.append(heard.append)
    session.run()
    assert [type(news) for news in heard if isinstance(news, Flash | Scored)][:4] == [Flash, Scored] * 2
