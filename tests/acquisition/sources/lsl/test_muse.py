import numpy as np
import pytest

from acquisition.events import Flash, encode
from tests.support import muse
from tests.support.scripted_lsl import UNIX, Script

CONNECTIONS = (999.9, 1100, 1300, 1450, 1600)


def connect(monkeypatch, packets, start, seconds, labels=muse.LABELS, **options):
    sent = (packet for packet in packets if packet[3] < start + seconds + 1)
    return Script(monkeypatch, sent, start=start, labels=labels, rate=muse.RATE, **options)


@pytest.mark.parametrize(("seed", "interval"), [(0, 0.015), (1, 0.045)])
def test_every_connection_has_the_same_offset_from_its_first_seconds(monkeypatch, seed, interval):
    packets = list(muse.packets(620, seed=seed, interval=interval))
    assert np.ptp([stamps[0] - taken[0] for _, taken, stamps, _ in packets]) > 0.2
    offsets = []
    for start in CONNECTIONS:
        script = connect(monkeypatch, packets, start, 9)
        script.read(9)
        offsets += [np.median(part) for part in np.array_split(script.errors, 3)]
    assert np.ptp(offsets) < 0.015
    assert np.abs(offsets).max() < 0.015


def test_lost_packets_are_counted_and_placed_even_in_a_backlog(monkeypatch):
    script = connect(monkeypatch, muse.packets(130, loss=0.01), 1100, 25)
    script.read(4)
    script.freeze(12)
    script.read(9)
    heard = script.heard
    assert heard.gaps == heard.indices[1:][np.diff(heard.indices) > 1].tolist() != []
    assert script.source.stats.lost == np.ptp(heard.indices) + 1 - heard.samples
    assert np.abs(script.errors).max() < 0.015


@pytest.mark.parametrize("clock", [0.0, UNIX])
def test_another_programs_markers_meet_the_eeg(monkeypatch, clock):
    packets = ((i, taken, stamps + clock, came) for i, taken, stamps, came in muse.packets(110, loss=0.01))
    script = connect(monkeypatch, packets, 1100, 5, markers=[(encode(Flash(0)), 1102 + clock, 1102.001)])
    script.read(5)
    assert script.heard.of(Flash)[0].time == pytest.approx(1102, abs=0.001)
    assert np.abs(script.errors).max() < 0.015


def test_an_unknown_program_that_stamps_so_is_found_out(monkeypatch):
    packets = list(muse.packets(640))
    for start in CONNECTIONS[3:]:
        script = connect(monkeypatch, packets, start, 32, labels=tuple("ABCD"))
        script.read(32)
        assert script.heard.warnings("drift")
        assert abs(np.median(script.errors[-1000:])) < 0.015
