import atexit
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings


def loopback_config():
    """With a wide range of ports for each worker.

    Searches for streams take ports from the same range as outlets, and an outlet that finds the range full
    can never be found.
    """
    base = 16_571 + 250 * int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
    ports = f"[ports]\nMulticastPort = {base}\nBasePort = {base + 1}\nPortRange = 200\n"
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    path = Path(folder) / "lsl_api.cfg"
    path.write_text(Path(__file__).with_name("lsl_api.cfg").read_text().replace("[ports]\n", ports))
    return path


# liblsl reads its config once, so this has to precede every import of pylsl.
os.environ["LSLAPICFG"] = str(loopback_config())
os.environ["QT_QPA_PLATFORM"] = "offscreen"
# Tests run side by side, and small matrices gain nothing from more threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# A shell starts a background job with Ctrl-C ignored, and the programs that the tests start would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's recordings, which is kept beside the checkout."""
    if not (SHARED / "recordings").is_dir():
        pytest.skip("the real recordings are not in ../shared")
    return SHARED


@pytest.fixture
def set_home(monkeypatch):
    def set_to(folder):
        for name in ("HOME", "USERPROFILE"):
            monkeypatch.setenv(name, str(folder))

    return set_to


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """Keeps profiles and recordings out of the real data folder."""
    monkeypatch.setenv("BCI_APP_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(autouse=True)
def english_windows():
    """A window's language holds for the whole process."""
    yield
    if translation := sys.modules.get("bci_app.ui.translation"):
        translation.use_language(translation.english())


# Folders and files under tests/. Those in real time follow the wall clock, so tests that calculate can hold them up.
REAL_TIME = (
    "acquisition/sources",
    "acquisition/test_publisher.py",
    "acquisition/test_thread.py",
    "bci_app/cli/test_hardware.py",
    "bci_app/output",
    "bci_app/runtime/test_faulty_streams.py",
    "bci_app/runtime/test_slow_classifier.py",
    "bci_app/runtime/test_troubles_end.py",
    "bci_app/ui",
    "bci_app/workflows/test_bell.py",
    "bci_app/workflows/test_kiosk.py",
    "bci_app/workflows/test_oddball.py",
    "bci_app/workflows/test_yes_no.py",
    "stimulus/test_presenter.py",
    "stimulus/test_speaker.py",
    "stimulus/test_tones.py",
    "test_finish.py",
    "wayland",
    "windows",
)
# These take too long for the quick set. A test that is in neither list is quick.
SLOW = (
    "acquisition/test_sample_clock.py",
    "bci_app/cli",
    "bci_app/decoding/stages/test_robustness.py",
    "bci_app/decoding/training",
    "bci_app/erp/test_command.py",
    "bci_app/erp/test_live.py",
    "bci_app/report",
    "bci_app/runtime/test_foreign_markers.py",
    "bci_app/tasks/mouse/test_grid.py",
    "bci_app/workflows",
    "test_benchmarks.py",
    "test_promises.py",
)
# These can't be imported elsewhere. A single test has the marker `only_on`, or one of the fixtures below.
ONLY_ON = {
    "linux": (
        "bci_app/output/controls/test_real_applications.py",
        "bci_app/output/test_system_keyboard.py",
        "bci_app/output/test_x11_buttons.py",
        "bci_app/ui/test_carer_stop.py",
        "bci_app/ui/test_changing_screens.py",
        "bci_app/ui/test_desktop_mouse.py",
        "wayland",
    ),
    "win32": ("windows",),
}
FIXTURE_ONLY_ON = {
    "x_display": ["linux"],
    "sound_server": ["linux"],
    "espeak": ["linux"],
    "port": ["linux", "darwin"],
}


def lies_in(path, places):
    return any(path.is_relative_to(Path(__file__).parent / place) for place in places)


def runs_here(item):
    needs = [mark.args for mark in item.iter_markers("only_on")]
    needs += [FIXTURE_ONLY_ON[name] for name in item.fixturenames if name in FIXTURE_ONLY_ON]
    return all(sys.platform in systems for systems in needs)


def pytest_ignore_collect(collection_path):
    for system, places in ONLY_ON.items():
        if sys.platform != system and lies_in(collection_path, places):
            return True
    return None


@pytest.hookimpl(tryfirst=True)  # before -m picks by the markers
def pytest_collection_modifyitems(config, items):
    config.hook.pytest_deselected(items=[item for item in items if not runs_here(item)])
    items[:] = filter(runs_here, items)
    for item in items:
        if lies_in(item.path, REAL_TIME):
            item.add_marker(pytest.mark.real_time)
        elif not lies_in(item.path, SLOW):
            item.add_marker(pytest.mark.quick)


@pytest.fixture
def x_display(data_folder, request):
    """The environment for a program that is to open its windows on an X server of the test's own.

    Its size may be given as an indirect parameter.
    """
    if not shutil.which("Xvfb") or not shutil.which("xdotool"):
        pytest.skip("needs Xvfb and xdotool")
    size = getattr(request, "param", "1366x768")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{size}x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        display = f":{server.stdout.readline().strip()}"
        kept = {key: value for key, value in os.environ.items() if key != "WAYLAND_DISPLAY"}
        yield kept | {"DISPLAY": display, "QT_QPA_PLATFORM": "xcb"}
        server.terminate()


@pytest.fixture
def new_ada(tmp_path, monkeypatch):
    from acquisition.simulator.participants import PARTICIPANTS
    from tests.support import ada, wearer

    monkeypatch.setitem(PARTICIPANTS, "keen", wearer.keen_participant())
    return ada.new_ada(tmp_path)


@pytest.fixture
def ada(new_ada, tmp_path):
    from tests.support.ada import calibrate

    calibrate(new_ada, tmp_path)
    return new_ada


@pytest.fixture
def sound_server(monkeypatch):
    """A PulseAudio server that records. Programs started from now on play to it: ask for it before `x_display`."""
    from tests.support.sound import SoundServer

    if not shutil.which("pulseaudio") or not shutil.which("parec"):
        pytest.skip("needs pulseaudio and parec")
    with tempfile.TemporaryDirectory() as folder, closing(SoundServer(Path(folder))) as server:
        for name, value in server.variables.items():
            monkeypatch.setenv(name, value)
        server.start()
        yield server


@pytest.fixture
def speech_server(sound_server, monkeypatch):
    """speech-dispatcher with espeak-ng, which speaks to the `sound_server`."""
    from tests.support.sound import SpeechServer

    if not shutil.which("speech-dispatcher"):
        pytest.skip("needs speech-dispatcher and espeak-ng")
    with closing(SpeechServer(sound_server)) as server:
        monkeypatch.setenv("SPEECHD_ADDRESS", f"unix_socket:{server.socket}")
        # Or a client that finds the server gone would start one that outlives the test.
        monkeypatch.setenv("SPEECHD_CMD", shutil.which("false"))
        server.wait()
        yield server


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nIn CI a skipped test fails the run.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
