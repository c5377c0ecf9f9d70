"""The parts of a `Tuning`, by topic: each value with its unit and its source.

The defaults are those of version 0.2, and recordings replay by them. To retune, leave them and derive a new
`Tuning`. A new field's default must leave the decoder as it was.

The evidence, the stopping and the learning were tuned as a whole on the twelve Akimpech recordings. "By hand" means
that no measurement of that one value is on record. SD is a standard deviation.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Recovery:
    """A response t seconds after the last has the size `rested` · (1 − `spent` · exp(−t / `seconds`)).

    By hand. Fifteen people's held-out scores measured 0.47 within 0.1 s, 0.92 at 0.2 to 0.3 s, and 1.11 after 2 s.
    """

    # The size after a long wait, relative to the mean in calibration.
    rested: float = 1.1
    # The share of it that one response uses up.
    spent: float = 0.65
    # The time constant with which that comes back.
    seconds: float = 0.35


@dataclass(frozen=True)
class Weighing:
    """How the scores of a selection become a posterior."""

    # The response's equally likely sizes, relative to calibration, where it has no prior. By hand.
    gains: tuple[float, ...] = (0.5, 0.75, 1.0, 1.25)
    # How many quantiles stand for its prior, where it has one. By hand.
    gain_quantiles: int = 7
    # The share of a score that counts, with rows and columns. Taken at their word, real scores are wrong too
    # often. Tuned on the Akimpech twelve.
    trust: float = 0.86
    # The same for one cell at a time, where two or three large scores can make a selection. By hand.
    serial_trust: float = 0.75
    # SDs beyond a class's mean at which a score is clipped on the rest screen. By hand.
    resting_clip: float = 1.0
    # The same under adaptive flashes. By hand.
    adaptive_clip: float = 2.5
    # The chance, at each adaptive flash, that the person begins to attend or turns to another cell. By hand.
    change: float = 1e-3
    # The posterior that the way out needs to end a lesson, where the model is known to be in doubt. By hand.
    way_out: float = 0.99


@dataclass(frozen=True)
class Attention:
    """The prior chance that the person attends to a selection at all."""

    # In a run's first selection. A guess.
    at_first: float = 0.9
    # If they attended to the last one. By hand.
    going_on: float = 0.95
    # If they did not. By hand.
    beginning: float = 0.04
    # Below this chance, nothing at all was found in the last selection. By hand: twice `beginning`.
    idle_below: float = 0.08
    # The share that is then left of a chance that the trial states itself. Tuned on the Akimpech twelve.
    idle_share: float = 0.25
    # The highest odds against inattention with which any one item may begin. By hand.
    head_start: float = 0.4


@dataclass(frozen=True)
class Waiting:
    """What a person does before they count an item's flashes, and how that is weighed. New in version 0.3."""

    # The small and the large response that a cell may evoke which is looked at, but not counted, relative to a target
    # in calibration. Stand-ins measured 0.5 to 0.9, if looking leaves the first 250 ms and a quarter of the rest.
    looking: tuple[float, float] = (0.45, 0.8)
    # The share of the time for which the eyes are on some cell. A guess.
    on_a_cell: float = 0.5
    # The share of that for which they are on a cell that has to be read. A guess.
    reading: float = 0.6
    # The mean seconds for which they stay in one place. A guess.
    dwelling: float = 0.8
    # The median seconds of a thought. A guess.
    thought: float = 7.0
    # The chance a second that a thought ends, however long it has lasted. By hand.
    ending: float = 0.04
    # How many times its chance waiting counts against a selection. A long thought is rare, and must cost no wrong
    # selection even so. Tuned on stand-ins of the Akimpech twelve.
    caution: float = 3.0
    # The rate a second at which evidence of counting fades once a selection is overdue. True counting soon selects,
    # while a faint likeness of it can build up over a long thought. Tuned likewise.
    fading: float = 0.25
    # The separation below which it fades more slowly, in proportion. By hand.
    weak: float = 2.0
    # The seconds after the person should have been ready, from which it is overdue. By hand.
    overdue: float = 3.0
    # How many times the flashes alone must favour an item over each other. Otherwise a likely cell is selected on
    # flashes that it shared with the unlikely one that is wanted. By hand.
    lead: float = 2.0
    # SDs beyond a class's mean at which a score is clipped. A large response also spills into the quick flashes
    # around it, by more than is foreseen. By hand.
    clip: float = 1.5
    # The share of a score that counts, without a readiness. With one, the clip and the caution take its place. By hand.
    trust: float = 0.95
    # The SD of the scores' offset in one selection, beyond the lasting one, in the scores' SDs. By hand.
    offset: float = 0.15
    # The least that a response to every flash adds to a score, as a share of what one alone does. By hand.
    least_overlap: float = 0.4


@dataclass(frozen=True)
class Answers:
    """The evidence for one of two spoken words. No recording of a person's answers stands behind any of it."""

    # The posterior that an answer needs. Raised from 0.98 after 2 of 76 unattended questions on the development
    # set got an answer.
    least_confidence: float = 0.99
    # The prior chances of the first word, of the second, and that neither is counted. A guess.
    chances: tuple[float, float, float] = (0.25, 0.25, 0.5)
    # For each of those, the SD of the bias between the words since calibration, as a share of that bias. Sleep
    # changes what a sound evokes. A guess.
    bias_change: tuple[float, float, float] = (0.2, 0.2, 0.5)
    # The SD by which the bias drifts whatever its size, in the scores' SDs. A guess.
    bias_drift: float = 0.1
    # Scores of each word before any are weighed. By hand.
    fewest: int = 4
    # SDs from the median, beyond half the effect, at which a score is clipped. By hand.
    clip: float = 2.5
    # Scores that the calibration's variance counts for, against those of the question. By hand.
    variance_worth: int = 10


@dataclass(frozen=True)
class Amplitude:
    """How the EEG's amplitude is followed. Its level is the natural logarithm of its ratio to calibration's."""

    # Flashes that the level counts for when a run begins. By hand.
    first_flashes: int = 3
    # Flashes that it counts for at most. By hand.
    most_flashes: int = 100
    # The furthest that one epoch counts as lying from the level: about a doubling. By hand.
    clip: float = 0.7
    # The largest ratio, up or down, that is made up for. By hand.
    largest_ratio: float = 3.0
    # Levels within this are the brain's own, and are left alone. From twice this they are undone in full. By hand.
    usual: float = 0.25


@dataclass(frozen=True)
class Drift:
    """How the response's size (gain) and delay (lag), and the scores' scale, are followed without labels."""

    # The SD of the gain's logarithm from day to day. A guess.
    gain_between_days: float = 0.2
    # The SD of one selection's log gain around the day's. By hand.
    gain_between_selections: float = 0.2
    # The SD by which the day's log gain wanders with each selection. By hand.
    gain_step: float = 0.06
    # The least and the greatest gain, relative to calibration. By hand.
    gain_range: tuple[float, float] = (0.35, 3.0)
    # The most that a short calibration adds to the variance of the log gain. By hand.
    most_calibration_variance: float = 0.25
    # The most that this variance grows to, in variances between days. By hand.
    most_gain_variance: float = 4.0
    # The log gains that are tried: from and to so many SDs, and how many. By hand.
    gain_grid: tuple[float, float, int] = (-4, 4, 17)
    # The posterior chance of attention above which a selection moves the gain. Half a chance is as likely noise,
    # which would wear the response down over idle hours. By hand.
    surely_attended: float = 0.9
    # The least energy of a sequence of responses, as a share of what it would be without overlap. By hand.
    least_energy: float = 0.25

    # The lags that are tried: from and to so many seconds later than in calibration, and how many. By hand.
    lag_grid: tuple[float, float, int] = (-0.075, 0.12, 14)
    # The chance that a screen or a headset has changed the lag between runs. A guess.
    new_lag_each_run: float = 0.2
    # The same between selections. A guess.
    new_lag_each_selection: float = 0.02
    # The SD of such a new lag around none, in seconds. A guess.
    new_lag_spread: float = 0.04
    # The SD of one selection's lag around the lasting one, in seconds. By hand.
    lag_jitter: float = 0.0125
    # After so many flashes of one selection, the lag is estimated anew at once. By hand.
    look_again: tuple[int, ...] = (48, 96)

    # The SD of the scores' offset when a run begins, in the scores' SDs. By hand.
    first_offset: float = 0.6
    # The SD by which it wanders with each selection, in the same unit. By hand.
    offset_step: float = 0.08
    # Flashes that the scores' variance counts for when a run begins. By hand.
    first_flashes: int = 60
    # Flashes that it counts for at most. By hand.
    most_flashes: int = 400
    # SDs from the median at which the noise is clipped. By hand.
    clip: float = 3.5
    # Whether the noise is what is left after the responses' overlap too, and whether the scores are expected to be
    # lower, by the responses that they lack, while nobody attends.
    lower_when_idle: bool = False


@dataclass(frozen=True)
class Learning:
    """What the matched filter learns in use."""

    # Flashes that a selection needs before anything is followed or learnt from it. By hand.
    fewest_flashes: int = 3
    # Flashes of one selection that are kept for that. By hand.
    most_flashes: float = 600
    # The confidence from which a selection teaches, whatever the stopping rule accepts. By hand.
    sure: float = 0.95
    # A trial's own, lower confidence takes its place, down to this. The grid's zooms are less sure than letters,
    # but its clicks alone would teach a rhythm. By hand.
    least_sure: float = 0.0
    # The posterior that the item must keep once the flashes after the decision are weighed too. By hand.
    confirmed: float = 0.5
    # Selections that can still be unlearnt. By hand.
    retractable: int = 32
    # Flashes' worth beyond which the oldest fade. By hand.
    memory: float = 8000
    # Flashes' worth that never fades, so that no single letter outweighs all that is known. By hand.
    least_memory: float = 1000

    # Whether each epoch first loses the responses to the flashes around it. Without that, learning did harm under
    # adaptive flashes.
    isolates: bool = True
    # Whether a new filter's scores keep the old one's mean and spread on the non-targets. By hand.
    keeps_scale: bool = True
    # Whether those are the non-targets of the selections before. The filter has just been fitted to the latest, so
    # by those its scores grow by a few per cent each time, and with them the confidence.
    scales_by_earlier: bool = False
    # Non-targets that it takes to compare the spreads. By hand.
    fewest_for_scale: int = 5
    # Added to the variance of the learnt response, in units of one epoch's. Epochs overlap, and tell less than
    # their number says. By hand.
    added_variance: float = 0.004
    # The same under adaptive flashes, where a likely cell flashes again and again. Tuned on four runs of the
    # simulated `average` person.
    adaptive_added_variance: float = 0.012
    # The share of the memory that must be from use before either is added in full. By hand.
    fully_in_use: float = 0.5

    # How many flashes each one of a lesson counts for. By hand.
    lesson_weight: float = 2.0
    # The share of the past that a lesson leaves. By hand.
    lesson_keeps: float = 0.7
    # Standard errors of response that a lesson must show, if it was asked for. By hand.
    asked_response: float = 1.0
    # The same if it was offered, when the person may well be resting. By hand.
    offered_response: float = 3.0


@dataclass(frozen=True)
class Moves:
    """What the ring's moves teach."""

    # The latest flashes that are kept for a click to label. By hand.
    kept: int = 900
    # Watched flashes that a move needs, and as many others. By hand.
    fewest: int = 4
    # Standard errors of response that it must show. By hand.
    response: float = 2.0
    # Flashes that the noise known so far counts for. By hand.
    known_noise: int = 300
    # Watched flashes that the response known so far counts for at most. By hand.
    known_response: int = 100
    # Fresh target flashes that one of the model's own counts for, up to that limit. By hand.
    known_target_worth: float = 0.5
    # The share of a move's response that is believed. The scores have a say in which flashes count as watched,
    # which flatters it. By hand.
    believed: float = 0.88


@dataclass(frozen=True)
class Aiming:
    """How the ring steers. Earlier recordings than those of version 0.3 hold the pointer's path in its place.

    Tuned on the simulated `average` person, unless it says otherwise.
    """

    # The chance, at each flash, that a person who is looking away takes up a goal.
    starting: float = 3e-4
    # The same that one who has a goal turns to another. By hand.
    new_goal: float = 3e-4
    # The same that they look away. By hand.
    leaving: float = 1e-4
    # The share of new goals that are small corrections. A guess.
    nearby_share: float = 0.15
    # Half the mean distance of those, in pixels. A guess.
    nearby: float = 90.0
    # After Back, the chances of no goal, of a new one, and of one that was just missed. By hand.
    after_back: tuple[float, float, float] = (0.05, 0.05, 0.3)
    # The pixels by which a goal may have been missed. By hand.
    furthest_miss: float = 150.0
    # How far each click draws the sizes of goal that are expected towards its own. By hand.
    size_learning: float = 0.3
    # In hindsight, the most doubt about a flash that is still labelled. By hand.
    clear: float = 0.25

    # The response's size, relative to calibration, where the circles beside a target added to it.
    gain: float = 0.8
    # How much each flash's evidence counts.
    trust: float = 1.25
    # SDs beyond a class's mean at which a score is clipped.
    clip: float = 1.5
    # Flashes that the scores' variance counts for when a run begins, and at most. By hand.
    noise_flashes: tuple[int, int] = (20, 100)

    # The log odds that the person has a goal, from which the pointer moves.
    odds_to_move: float = 2.5
    # Seconds in which it would cover the distance that is left, below its top speed.
    approach: float = 0.2
    # The chance that they want no more movement, from which a move is over.
    settled: float = 0.65
