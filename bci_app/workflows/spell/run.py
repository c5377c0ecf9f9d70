"""A whole run of the speller, as the command and the home window start it."""

from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from bci_app.config.profiles import Profile
from bci_app.decoding.model import Model
from bci_app.output.keyboard import SystemKeyboard
from bci_app.runtime.outcome import Outcome
from bci_app.tasks.follower import Follower
from bci_app.workflows.live.connection import Connection
from bci_app.workflows.live.interfaces import Display, connect
from bci_app.workflows.live.models import choose_model, misfits
from bci_app.workflows.live.sessions import Setup, check_unused, live_session
from bci_app.workflows.live.task_builders import make_keyboard, speller_task
from bci_app.workflows.spell.text_output import TextOutput
from bci_app.workflows.spell.text_store import TextStore

SIMULATED_TEXT = "HELLO"


def run_speller(
    setup: Setup,
    display: Display,
    model_path: Path | None = None,
    goal: str | None = None,
    seconds: float | None = None,
    check: bool = False,
    mouse_connection: Connection | None = None,
) -> tuple[Outcome, Model]:
    """How it went, and the model with what it has learnt. With `check`, the electrodes are checked first.

    `mouse_connection` is the open source of the mouse, if the person came from there.
    """
    settings, source, profile = setup.settings, setup.source, setup.profile
    # Another seed than in calibration, or the simulator would repeat the very noise that was trained on.
    source = replace(source, seed=source.seed + 1)
    if source.simulated and goal is None and seconds is None and not mouse_connection:
        goal = SIMULATED_TEXT
    # A layout or a text that won't do is refused before the headset is touched.
    speller_task(settings, goal)
    model, warnings = choose_model(model_path, profile, "speller", source.simulated)
    check_unused(setup.record)
    with ExitStack() as stack:
        system = stack.enter_context(closing(SystemKeyboard())) if settings.output.type else None
        # Copying a given text is an exercise: it leaves the person's own text and words alone.
        own = goal is None and source.markers is None
        if own and (silence := display.outputs.prepare_speech()):
            warnings.append(silence)
        connection = mouse_connection or stack.enter_context(connect(display, source))
        if check:
            display.check(connection, before="spelling")
        display.warn_of_flashing(profile)
        simulated = connection.source.info.simulated
        store = stack.enter_context(closing(TextStore(text_folder(profile, simulated)))) if own else None
        text, words = (store.load_document(), store.load_words()) if store else (None, None)
        keyboard = make_keyboard(settings, text, words, mouse=bool(mouse_connection))
        speller = speller_task(settings, goal, source.seed if source.simulated else None, keyboard)
        task = Follower("Following another program's flashes.") if source.markers else speller
        # A text that was given on the command line, to be recorded in a named file, is no secret.
        session = live_session(
            setup, connection, "speller", task, model, keep_private=bool(goal and setup.record)
        )
        session.time_limit = seconds
        for warning in (
            *warnings,
            *misfits(model, "speller", None if source.markers else speller.timing, simulated),
        ):
            session.warn(warning)
        output = TextOutput(keyboard, display.outputs, store, system, session.warn)
        speller.act = output.act
        if system:
            speller.focus = system.focus
        output.report()
        session.listeners.append(lambda news: output.report())
        try:
            outcome = display.run(session)
        finally:
            output.act(keyboard.finish())
    outcome.warnings += store.warnings if store else []
    assert session.decoder and session.decoder.model
    return outcome, session.decoder.model


def text_folder(profile: Profile, simulated: bool) -> Path:
    """A trial with the simulator must not write into the person's real text."""
    return profile.make_private() / "simulated" if simulated else profile.make_private()
