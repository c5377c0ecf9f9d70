"""Why the bell rings in a sitting."""

from bci_app.tasks.sitting.alarm import By, Cause

CALLED = "called"  # the person selected Call, or held their switch
PAUSED = "paused"  # there is no usable EEG, or the window is hidden
STALLED = "stalled"  # the window or the decoder has stopped
STUCK = "stuck"  # the person is trying, and nothing comes of it
BLOCKED = "blocked"  # the system keeps the person's keys and clicks from other applications
NO_RESPONSE = "no response"  # a first calibration, in which the person can't call yet, has found nothing
WAITING = "waiting"  # the electrode check or the training drags on
ENDED = "ended"  # the program can't go on

SNOOZE = 240.0  # seconds that a carer who has come gets to mend a fault


def causes(after: float) -> tuple[Cause, ...]:
    """`after` is the seconds that a fault may last. With the usual 60, every cause rings within five minutes."""
    return (
        Cause(CALLED, 0.0, By.PERSON | By.CARER, reason="person"),
        Cause(ENDED, 0.0, By.CARER),
        # A link that keeps dropping is as bad as none, unless the person gets a selection through.
        Cause(PAUSED, after, By.MENDING | By.PERSON, "alarm", memory=30.0),
        Cause(STALLED, max(after, 20.0), By.MENDING),
        # Time for two cued letters, and then for one selection.
        Cause(STUCK, 60.0, By.PERSON | By.CARER),
        Cause(BLOCKED, min(after, 15.0), By.MENDING | By.CARER),
        Cause(NO_RESPONSE, 280.0, By.MENDING),
        Cause(WAITING, 4 * after, By.MENDING),
    )
