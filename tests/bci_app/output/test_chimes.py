from contextlib import closing

import numpy as np
import pytest

from bci_app.output.chimes import Chimes
from tests.support.listener import wait_until


def test_the_bell_repeats_by_itself_and_is_loud_whatever_the_volume(sound_server):
    with closing(Chimes(1.0, 1.0)) as chimes:
        assert chimes.problem() is None
        chimes.set_volume(0.2)
        chimes.click()
        wait_until(sound_server.clicks)
        sound_server.wait_for_silence()
        assert np.abs(sound_server.heard()).max() == pytest.approx(0.05, rel=0.2)
        chimes.ring(True)
        wait_until(lambda: sound_server.rings() >= 2)
        assert np.abs(sound_server.heard()).max() > 0.9
        chimes.ring(False)
        sound_server.wait_for_silence()


def test_the_bell_finds_a_device_that_comes_late_or_comes_back(sound_server):
    sound_server.close()
    with closing(Chimes(1.0, 1.0)) as chimes:
        assert "no sound device" in chimes.problem()
        chimes.ring(True)
        for _ in range(2):
            sound_server.close()
            sound_server.forget()
            sound_server.start()
            wait_until(sound_server.rings)
        assert chimes.problem() is None
    sound_server.wait_for_silence()
