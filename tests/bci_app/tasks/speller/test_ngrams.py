import shutil
from random import Random

import pytest

from bci_app.tasks.speller.language.ngrams import LOG_BASE, NGrams
from bci_app.tasks.speller.language.trigram import model_path

CONTEXTS = ["", "<s>", "<s> i", "would you", "of the", "zebra aspirin", "qqq the", "the qqq", "one of the"]


@pytest.mark.only_on("linux")
def test_the_chances_are_those_that_pocketsphinx_gives_wherever_the_file_lies(tmp_path):
    from pocketsphinx import NGramModel

    ours = NGrams(shutil.copy(model_path(), tmp_path / "José.bin"))
    theirs = NGramModel.readfile(str(model_path()))
    for context in map(str.split, CONTEXTS):
        chances = ours.chances(context)
        likely = [ours.words[number] for number in chances.argsort()[-200:]]
        for word in (*likely, *Random(0).sample(ours.words, 200), ours.words[-1]):
            expected = LOG_BASE ** theirs.prob([word, *context[::-1]])
            assert chances[ours.number(word)] == pytest.approx(expected, rel=1e-3), (context, word)


@pytest.mark.parametrize("kept", [0, 25, 10**6, 20 * 10**6, -100])
def test_a_file_that_is_cut_short_is_refused(tmp_path, kept):
    (tmp_path / "cut.bin").write_bytes(model_path().read_bytes()[:kept])
    with pytest.raises(ValueError, match=r"not a trigram|smaller"):
        NGrams(tmp_path / "cut.bin")
