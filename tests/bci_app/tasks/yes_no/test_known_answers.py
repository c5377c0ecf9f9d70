from itertools import combinations

import pytest

from bci_app.tasks.yes_no.check import against_chance, known_answers

KNOWN = "YYYYYNNNNN"


def checked(given, known=KNOWN):
    return against_chance(known, [None if answer == "?" else answer for answer in given])


@pytest.mark.parametrize(
    ("given", "chance", "trusted"),
    [
        (KNOWN, 1 / 252, True),
        ("YYY??NNN??", 6 / 252, True),
        ("YY???NN???", 20 / 252, False),
        ("YYYYYYYYYY", 1, False),
        ("??????????", 1, False),
        ("YYYYYYNNNN", 6 / 252, False),
    ],
)
def test_it_takes_enough_right_answers_and_no_wrong_one(given, chance, trusted):
    assert (checked(given).chance, checked(given).trusted) == (pytest.approx(chance), trusted)


@pytest.mark.parametrize("given", ["YYYYY?????", "YNYNYN????", "YNYNYNYNYN"])
def test_answers_that_ignore_the_questions_seldom_pass(given):
    orders = [["NY"[place in yeses] for place in range(10)] for yeses in combinations(range(10), 5)]
    assert sum(checked(given, order).trusted for order in orders) <= 0.025 * len(orders)
    assert known_answers(0) in orders
