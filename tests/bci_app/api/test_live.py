import numpy as np
import pytest

import bci_app


@pytest.fixture
def decoder(model_file, feed):
    return bci_app.LiveDecoder(model_file, feed.channels, feed.sfreq)


def test_it_gives_what_evaluate_does_though_the_caller_reuses_its_buffer(decoder, feed, spelling, model_file):
    decoder.begin_selection(0.0, feed.items, 12, columns=6)
    waiting = list(feed.flashes)
    for start in range(0, len(feed.times), 37):
        data, times = feed.microvolts[:, start : start + 37].copy(), feed.times[start : start + 37].copy()
        decoder.push_samples(data, times)
        while waiting and waiting[0][0] < times[-1]:
            decoder.push_flash(*waiting.pop(0))
        data[:] = times[:] = 0
    live, whole = decoder.poll(), bci_app.evaluate(spelling.path, model_file)
    np.testing.assert_array_equal(live.scores, whole.scores[: len(feed.flashes)])
    assert [s.confidence for s in live.selections] == [whole.selections[0].confidence]
    assert not live.warnings and not decoder.poll().scores.size


def test_a_selection_ended_early_is_not_accepted(decoder, feed):
    decoder.push_samples(feed.microvolts, feed.times)
    decoder.begin_selection(0.0, feed.items, 12)
    decoder.push_flash(*feed.flashes[0])
    decoder.end_selection(feed.flashes[1][0])
    assert [(s.flashes, s.accepted) for s in decoder.poll().selections] == [(1, False)]


def test_bad_events_warn_and_block_nothing(decoder, feed):
    decoder.push_samples(feed.microvolts, feed.times)
    decoder.begin_selection(0.0, ["A", "A"], 2)
    decoder.begin_selection(0.0, feed.items, 12, prior=[np.nan])
    decoder.push_flash(np.nan, ["A"])
    decoder.push_flash(-100.0, ["Ω"])
    for flash in feed.flashes:
        decoder.push_flash(*flash)
    news = decoder.poll()
    for cause, warning in zip(("twice", "prior", "nan", "Ω", "no usable EEG"), news.warnings, strict=True):
        assert cause in warning
    assert [s.item for s in news.selections] == ["H"]


def test_bad_samples_are_refused(decoder, feed):
    data, times = feed.microvolts[:, :20], feed.times[:20]
    decoder.push_samples(data, times)
    for chunk, cause in (
        ((data.T, times), "channels"),
        ((data, times), "rise"),
        ((data, 1e3 * (times + 1)), "seconds"),
    ):
        with pytest.raises(bci_app.UserError, match=cause):
            decoder.push_samples(*chunk)
