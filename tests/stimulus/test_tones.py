from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stimulus.stream import SoundStream, StreamClock
from stimulus.tones import NAMES, oddball_order, tones
from tests.support.sound import find_tones


@given(st.integers(1, 20_000))
def test_the_tones_have_their_pitch_length_and_spacing_in_any_blocks(block):
    stream, audio = SoundStream(tones(0.5)), []
    for rare, gap in [(False, 0.5), (True, 1.0), (False, 1.125)]:
        place = stream.schedule(NAMES[rare], gap)
        while stream.rendered < (place + 0.1) * 48_000:
            audio.append(stream.render(block + 200)[0])
    onsets, lengths, pitches = find_tones(audio := np.concatenate(audio), 48_000)
    np.testing.assert_allclose(onsets, [0.5, 1.5, 2.625], atol=0.001)
    np.testing.assert_allclose(lengths, 0.064, atol=0.002)
    np.testing.assert_allclose(pitches, [600, 1200, 600], atol=2)
    assert np.abs(audio[24_000:24_048]).max() < 0.05 * audio.max()


def test_a_quarter_of_340_are_rare():
    assert sum(oddball_order(340, 0.25, Random(0))) == 85


def test_a_position_that_moves_in_steps_still_gives_the_time_even_after_a_dropout():
    clock = StreamClock()
    for now in np.arange(100, 106, 0.007):
        played = now - 100 - 0.3 * (now > 103)
        time = clock.time_of(5.0, played // 0.025 * 0.025, now)
        if 102 < now < 103 or now > 104:
            assert time == pytest.approx(105 + 0.3 * (now > 103), abs=0.002)
