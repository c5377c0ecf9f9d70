"""What the home window's buttons do. Each gives the words to show afterwards."""

import re
from contextlib import closing, suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from PyQt6.QtCore import QUrl
from PyQt6.QtGui import QDesktopServices

from acquisition.errors import UserError
from acquisition.recording import Recording
from acquisition.sources.discovery import lsl_streams
from acquisition.sources.lsl.search import address
from bci_app.config.devices import DeviceSettings, load_preset
from bci_app.config.profiles import Profile
from bci_app.config.settings import BESIDE_PLOTS, Tables
from bci_app.config.toml import preset_names
from bci_app.decoding.model import load_model
from bci_app.decoding.training.verdict import Verdict, judge
from bci_app.tasks.mouse.practice import PRACTICE_GOALS, random_goals
from bci_app.tasks.paradigms import pointing_paradigms
from bci_app.ui.kiosk import start_kiosk
from bci_app.ui.translation import tr
from bci_app.ui.windows import Windows
from bci_app.workflows.calibrate import Calibrated, run_calibration
from bci_app.workflows.first_day import NoResponse
from bci_app.workflows.live.connection import SourceRequest
from bci_app.workflows.live.interfaces import Stopped, connect
from bci_app.workflows.live.models import model_kind
from bci_app.workflows.live.sessions import Setup, recorded_model, replay_settings
from bci_app.workflows.oddball import describe, run_oddball
from bci_app.workflows.own_settings import settings_of
from bci_app.workflows.replay import run_replay
from bci_app.workflows.start import FOR_POINTING, run_mouse, run_start


def known_headsets() -> dict[str, str]:
    """The title of each source."""
    presets = {name: load_preset(name).title for name in preset_names("devices")}
    return {"sim": "Simulator (no headset)", **presets, "lsl": "Any headset that sends over LSL"}


def streaming_headsets() -> dict[str, str]:
    try:
        found = lsl_streams()
    except UserError:
        return {}
    return {address(stream, found): f"{stream.name}, over LSL" for stream in found if stream.is_eeg}


def setup_for(profile: Profile, flags: Tables | None = None) -> Setup:
    settings, warnings = settings_of(profile, flags=flags)
    return Setup(SourceRequest(settings.device, participant="good"), settings, profile, warnings=warnings)


def choose_headset(profile: Profile, source: str) -> None:
    """The last headset's port and electrode names are put by, for when it is chosen again."""
    device = setup_for(profile).settings.device
    if source == device.source:
        return
    wiring = device.model_dump(mode="json", exclude_defaults=True, exclude={"source"})
    if wiring:
        profile.remember("wiring", **{device.source: wiring})
    profile.remember("device", **dict.fromkeys(DeviceSettings.model_fields) | {"source": source})


def choose_serial(profile: Profile, on: bool) -> str:
    profile.remember("serial", enabled=on)
    if setup_for(profile).settings.speller.paradigm:
        profile.remember("speller", paradigm=None)
    setup = setup_for(profile)
    said = "Start now shows one cell at a time." if on else "Start now shows the grid."
    if not model_of(setup, setup.settings.spelling):
        said += " It needs a calibration of its own, which comes first."
    return said


def way_to_point(setup: Setup) -> str | None:
    """The one that the person gets when they select Mouse: without its model, the other."""
    ways = pointing_paradigms(setup.settings)
    return next((each.way for each in ways if model_of(setup, each.calibrated_as.name)), None)


def model_of(setup: Setup, paradigm: str) -> Path | None:
    return setup.profile.latest_model(model_kind(paradigm, setup.source.simulated))


def calibration_status(setup: Setup, paradigm: str) -> tuple[str, str]:
    """The grade in a word, and the day."""
    if not (path := model_of(setup, paradigm)):
        return "not calibrated", ""
    try:
        verdict = judge(load_model(path).header)
    except UserError:
        return "damaged", ""
    day = f"{datetime.fromtimestamp(path.stat().st_mtime):%Y-%m-%d}"
    return verdict.grade.replace("none", "failed"), day


def repair(profile: Profile) -> str:
    own = profile.own_settings()
    old = own.replace(own.text)
    return f"The settings are repaired. Look over them, and the headset. The old file is kept as {old}."


def check(profile: Profile) -> str:
    setup = setup_for(profile)
    with closing(Windows(setup.settings)) as display, connect(display, setup.source) as connection:
        found = display.check(connection)
    return " ".join([found.summary, *found.advice])


def calibrate(profile: Profile, paradigm: str | None = None, full: bool | None = None) -> Verdict:
    setup = setup_for(profile, {"calibration": {"full": full}})
    with closing(Windows(setup.settings)) as display:
        return verdict_on(
            setup, run_calibration(setup, display, paradigm=paradigm or setup.settings.spelling)
        )


def verdict_on(setup: Setup, done: Calibrated) -> Verdict:
    verdict = judge(done.model.header)
    if done.path or not model_of(setup, done.model.header.paradigm):
        return verdict
    return replace(verdict, advice=f"The earlier calibration stays in use. {verdict.advice}")


def spell(profile: Profile) -> str | Verdict:
    setup = setup_for(profile)
    with closing(Windows(setup.settings)) as display:
        try:
            outcome = run_start(setup, display)
        except NoResponse as failure:
            return failure.verdict
        if outcome.simulated and outcome.finished and not display.saw_private:
            _speak_for_simulator(display, outcome.text)
    typed = tr("Typed: {text}", text=outcome.text[-300:]) if outcome.text else "Nothing was typed."
    if display.saw_private:
        typed = "Typed in private."
    # The calibration and the typing may each give the same warning, with other numbers.
    warnings = {re.sub(r"\d+", "", each): each for each in outcome.warnings}
    return "\n".join([typed, *list(warnings.values())[:2]])


def _speak_for_simulator(display: Windows, text: str) -> None:
    with suppress(UserError, Stopped):
        display.wait_for(display.outputs.prepare_speech)
        display.outputs.speak(text.capitalize())
        display.tell(f"The simulated person has typed: {text}")


def start_safely(profile: Profile) -> str | Verdict:
    """In the kiosk. The simulated person needs none: they copy a word, and are done."""
    return spell(profile) if setup_for(profile).source.simulated else start_kiosk(profile)


def next_step(setup: Setup) -> str:
    """What Start will do."""
    if setup.source.simulated:
        return "Start shows a simulated person typing a word. To stop, press Esc."
    if not model_of(setup, setup.settings.spelling):
        return "Start checks the electrodes, calibrates for about a minute, and opens the speller. To stop, press Esc."
    return "Start checks the electrodes, and opens the speller. To stop, press Esc."


def practise_mouse(profile: Profile) -> str:
    way = way_to_point(setup_for(profile))
    setup = setup_for(profile, FOR_POINTING | {"mouse": {"pointer": way}})
    with closing(Windows(setup.settings)) as display:
        outcome = run_mouse(
            setup, display, goals=random_goals(PRACTICE_GOALS, None), desktop=False, check=True
        )
    return "\n".join([f"{outcome.reached} of {outcome.goals} targets reached.", *outcome.warnings[:2]])


def test_response(profile: Profile, modality: str) -> str:
    setup = setup_for(profile, BESIDE_PLOTS | {"oddball": {"modality": modality}, "output": {"type": False}})
    with closing(Windows(setup.settings)) as display:
        return describe(run_oddball(setup, display)[1])


def open_report(profile: Profile) -> str:
    """That of the latest calibration, in the browser."""
    path = max(profile.folder.glob("recordings/*_report*.html"), default=None)
    if not path:
        raise UserError("There is no report yet. Each calibration makes one.")
    opened = QDesktopServices.openUrl(QUrl.fromLocalFile(str(path.resolve())))
    return f"Opened {path}" if opened else f"No browser answered. The report is {path}"


def replay(profile: Profile, recording: Recording) -> str:
    settings = replay_settings(recording)
    model = recorded_model(recording)
    with closing(Windows(settings)) as display:
        display.warn_of_flashing(profile)
        outcome = run_replay(display, [recording], model and model.ready(None), settings, 1.0)
    name = recording.path.name
    said = f"Replayed {name}." if outcome.finished else f"Stopped replaying {name}."
    return f"{said} {outcome.text}"
