"""Says in plain words how well a model will do."""

from dataclasses import dataclass
from typing import Literal

from acquisition.design import design_of
from bci_app.decoding.metrics import expected_accuracy
from bci_app.decoding.model import Figures, Header
from bci_app.decoding.training.recipe import LEARNING_CLASSIFIER

MOST_REPETITIONS = 15
CYCLE = 12  # flashes in one repetition of a 6×6 grid
WANTED_ACCURACY = 0.9
SHORT = 800  # flashes, below which the figures are loose, and understate a model that goes on learning
SIGN_Z = 1.65  # standard errors, which chance exceeds once in twenty
FEWEST_TARGETS = 32  # two cued letters; with fewer, even an AUC of 0.65 may not show

LONGER = "Add gel to the electrodes at the back of the head, and let the person rest. Then calibrate again, or in full."
TRY_NEXT = (
    "Check that the electrodes touch the skin, above all at the back of the head. Ask the person to count "
    "each flash of the marked item in silence. Then calibrate again after a rest."
)
WITHOUT_GAZE = " If the person can't aim their eyes, try one cell at a time, or yes or no by ear."


@dataclass(frozen=True)
class Verdict:
    """A `grade`, a `summary` of what to expect, and `advice` on what to do next. The last two are for the user."""

    grade: Literal["good", "fair", "weak", "none"]
    summary: str
    advice: str


def judge(header: Header) -> Verdict:
    """By the cross-validated AUC and the paradigm's design.

    A speller's grade goes by the repetitions that `expected_accuracy` needs to reach `WANTED_ACCURACY`.
    """
    area = header.figures.auc
    design = design_of(header)
    if design.spoken:
        return _judge_words(header)
    if header.figures.response and design.steers:
        return _judge_mouse(area)
    if header.figures.response and not design.by_gaze:
        return _judge_serial(area)
    other_ways = WITHOUT_GAZE if design.spells and design.by_gaze else ""
    if not header.figures.response and (why := _why_undecided(header.figures)):
        return Verdict("none", f"{why} So it can't be used.", LONGER + other_ways)
    if not header.figures.response:
        return Verdict(
            "none",
            "No response to the flashes was found, so this calibration can't be used.",
            TRY_NEXT + other_ways,
        )
    counts = range(1, MOST_REPETITIONS + 1)
    needed = next((n for n in counts if expected_accuracy(area, n) >= WANTED_ACCURACY), None)
    if header.figures.flashes < SHORT and header.recipe.get("classifier") == LEARNING_CLASSIFIER:
        return _judge_short(needed)
    if needed is None:
        right = int(10 * expected_accuracy(area, MOST_REPETITIONS))
        return Verdict(
            "weak",
            f"The response is weak. Expect about {right} of 10 letters right, even after "
            f"{MOST_REPETITIONS} repetitions.",
            TRY_NEXT,
        )
    outlook = (
        f"Expect at least 9 of 10 letters right after {needed} repetition{'s' if needed > 1 else ''}, "
        f"which is about {needed * CYCLE * header.interval:.0f} seconds of flashing a letter."
    )
    if needed <= 6:
        return Verdict("good", f"Spelling should go well. {outlook}", "Go ahead and spell.")
    return Verdict(
        "fair",
        f"Spelling should work, but slowly. {outlook}",
        "Go ahead and spell. Better electrode contact or a longer calibration may speed it up.",
    )


def _why_undecided(figures: Figures) -> str:
    """Empty if the calibration had time to find a response, and saw no sign of one."""
    if figures.auc > 0.5 + SIGN_Z * figures.chance_error:
        return "There are signs of a response, but the calibration ran out of time before it was clear."
    if figures.targets < FEWEST_TARGETS:
        return "The calibration was too short to tell whether there is a response."
    return ""


def _judge_short(repetitions: int | None) -> Verdict:
    if repetitions and repetitions <= 6:
        return Verdict(
            "good",
            "A clear response was found. Spelling should go well.",
            "Go ahead: it goes on learning in use.",
        )
    return Verdict(
        "fair",
        "A response was found. Spelling may be slow at first.",
        "Go ahead: it goes on learning in use. If it stays slow, check the electrodes and try a full calibration.",
    )


def _judge_serial(area: float) -> Verdict:
    """The bound is rough: it rests on the simulated participants alone."""
    advice = "Go ahead: it goes on learning in use."
    if area >= 0.8:
        return Verdict("good", "A clear response was found. One cell at a time should work.", advice)
    return Verdict("fair", "A response was found. One cell at a time may be very slow at first.", advice)


def _judge_words(header: Header) -> Verdict:
    """The bounds are rough: they rest on the simulated participants alone."""
    again = (
        "Check that the electrodes touch the skin, and that the person hears a word in each ear. Ask them to "
        "count the word in silence. Then calibrate again after a rest."
    )
    if not header.figures.response or not header.words:
        return Verdict(
            "none", "No response to the words was found, so this calibration can't be used.", again
        )
    check = "Each day, first ask questions whose answers are known."
    if header.figures.auc >= 0.8:
        return Verdict("good", "A clear response to the words was found.", check)
    if header.figures.auc >= 0.72:
        return Verdict("fair", "A response to the words was found. Answers may be slow.", check)
    return Verdict("weak", "The response to the words is weak. Most questions will get no answer.", again)


def _judge_mouse(area: float) -> Verdict:
    """The bounds are rough: they rest on the simulated participants alone."""
    if area >= 0.85:
        return Verdict("good", "The mouse should work well.", "Try it in the practice field first.")
    if area >= 0.77:
        return Verdict("fair", "The mouse should work, but slowly.", "Try it in the practice field first.")
    return Verdict(
        "weak", "The response is weak. The pointer will be slow to start and hard to aim.", TRY_NEXT
    )
