"""A whole run of the speller, as the command and the home window start it."""

from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from acquisition.files.text import read_text
from bci_app.decoding.model import Model
from bci_app.output.keyboard import SystemKeyboard
from bci_app.runtime.front import Front
from bci_app.runtime.models import choose_model, misfits
from bci_app.runtime.outcome import Outcome
from bci_app.runtime.runs import Setup, check_unused, live_session
from bci_app.runtime.scribe import Scribe
from bci_app.runtime.sources import Rig
from bci_app.runtime.task_builders import make_keyboard, speller_task
from bci_app.tasks.follower import Follower
from bci_app.tasks.language.own_words import OwnWords

SIMULATED_TEXT = "HELLO"


def run_speller(
    setup: Setup,
    front: Front,
    model_path: Path | None = None,
    goal: str | None = None,
    seconds: float | None = None,
    check: bool = False,
    mouse_rig: Rig | None = None,
) -> tuple[Outcome, Model]:
    """How it went, and the model with what it has learnt. With `check`, the electrodes are checked first.

    `mouse_rig` is the open source of the mouse, if the person came from there.
    """
    settings, source, profile = setup.settings, setup.source, setup.profile
    # Another seed than in calibration, or the simulator would repeat the very noise that was trained on.
    source = replace(source, seed=source.seed + 1)
    if source.simulated and goal is None and seconds is None and not mouse_rig:
        goal = SIMULATED_TEXT
    # Copying a given text is an exercise: it leaves the person's own text and words alone.
    own = goal is None and source.markers is None
    text = read_text(profile.text_file)[0] if own and profile.text_file.exists() else ""
    keyboard = make_keyboard(
        settings, text, OwnWords.load(profile.words_file) if own else None, mouse=bool(mouse_rig)
    )
    speller = speller_task(settings, goal, source.seed if source.simulated else None, keyboard)
    model = choose_model(model_path, profile, "speller", source.simulated)
    check_unused(setup.record)
    with ExitStack() as stack:
        system = stack.enter_context(closing(SystemKeyboard())) if settings.output.type else None
        rig = mouse_rig or stack.enter_context(front.connect(source))
        if check:
            front.check(rig, before="spelling")
        warnings = misfits(
            model, "speller", None if source.markers else speller.timing, rig.source.info.simulated
        )
        if own and (silence := front.prepare_speech()):
            warnings.append(silence)
        front.warn_of_flashing(profile)
        task = Follower("Following another program's flashes.") if source.markers else speller
        session = live_session(setup, rig, "speller", task, model)
        session.time_limit = seconds
        for warning in warnings:
            session.warn(warning)
        if not source.markers:
            scribe = Scribe(session, keyboard, front, profile if own else None, system)
            session.listeners.append(stack.enter_context(closing(scribe)))
        outcome = front.run(session)
    assert session.decoder and session.decoder.model
    return outcome, session.decoder.model
