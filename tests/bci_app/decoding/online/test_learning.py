import numpy as np
import pytest

from acquisition.events import Decision, Flash
from bci_app.decoding.online.learning import Learner

SURE = Decision(1, 0, "B", 3, 0.99)


class Pupil:
    """Stands in for a model, and keeps the labels that it is taught."""

    def __init__(self):
        self.taught = []

    def learn(self, epochs, labels):
        self.taught.append(labels.tolist())
        return self


def show(lessons, items, selection=0):
    for item in items:
        lessons.add(Flash(0, (item,), selection), np.zeros((2, 4)))


def test_a_sure_decision_labels_its_own_flashes_and_no_others():
    lessons = Learner()
    show(lessons, "ABC")
    show(lessons, "B", selection=None)
    lessons.conclude(SURE)
    assert lessons.teach(Pupil()).taught == [[False, True, False]]


@pytest.mark.parametrize(
    "decision", [Decision(1, 0, "B", 3, 0.99, accepted=False), Decision(1, 0, "B", 3, 0.9)]
)
def test_a_doubtful_decision_teaches_nothing_then_or_later(decision):
    lessons, pupil = Learner(), Pupil()
    show(lessons, "ABC")
    lessons.conclude(decision)
    assert not lessons.teach(pupil).taught
    show(lessons, "BA", selection=1)
    lessons.conclude(SURE)
    assert lessons.teach(pupil).taught == [[True, False]]


def test_a_decision_does_not_label_the_next_selection():
    lessons, pupil = Learner(), Pupil()
    lessons.conclude(SURE)
    lessons.teach(pupil)
    show(lessons, "ABC", selection=1)
    assert not lessons.teach(pupil).taught
