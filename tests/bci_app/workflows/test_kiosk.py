import json
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager, suppress
from unittest.mock import Mock

import psutil
import pytest

from acquisition.files.read import read_recording
from bci_app.config.profiles import Profile
from bci_app.runtime import session
from bci_app.tasks.paradigms import speller_task
from bci_app.ui.presenting.stop_key import AFTER_THE_BELL
from bci_app.workflows.kiosk.pulse import WatchedDisplay
from tests.support.desktop import Desktop
from tests.support.listener import wait_until
from tests.support.runs import simulated, simulated_session
from tests.support.wearer import Wearer

# `bci`, with less patience.
HASTY = """
from bci_app.workflows.kiosk import pulse, supervisor
pulse.PATIENCE["running"], supervisor.PAUSES = 5, (0.1, 1)
from bci_app.cli.main import main
main()
"""


class Kiosk:
    def __init__(self, process, home, log):
        self.process, self._home, self._log, self._seen = process, home, log, set()

    def recordings(self):
        return sorted(self._home.rglob("*.xdf"))

    def running(self, count):
        """The program, once it flashes in the run of that number."""
        wait_until(lambda: len(self.recordings()) == count, 60)
        wait_until(lambda: self.recordings()[-1].read_bytes().count(b'"flash"') > 3)
        family = psutil.Process(self.process.pid).children(recursive=True)
        self._seen |= set(family)
        return next(each for each in family if "--kiosk" in each.cmdline())

    def said(self):
        return self._log.read_text()

    def result(self):
        out, _ = self.process.communicate(timeout=30)
        assert self.process.returncode == 0, self.said()
        return json.loads(out)

    def left_over(self):
        alive = []
        for each in self._seen:
            with suppress(psutil.NoSuchProcess):
                alive += [each] * (each.is_running() and each.status() != psutil.STATUS_ZOMBIE)
        return alive


@pytest.fixture
def kiosk(tmp_path, data_folder):
    @contextmanager
    def start(model, *words, settings="", env=None):
        config, log = tmp_path / "s.toml", tmp_path / "log"
        config.write_text(settings)
        command = [sys.executable, "-c", HASTY, "start", "--kiosk", "--source", "sim", "--json"]
        command += ["--model", model, "--config", config, *words]
        with (
            log.open("w") as errors,
            subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, env=env) as process,
        ):
            started = Kiosk(process, data_folder, log)
            try:
                yield started
                wait_until(lambda: not started.left_over())
            finally:
                for each in (process, *started.left_over()):
                    each.kill()

    return start


def test_it_comes_back_after_a_kill_a_hang_and_a_closed_window_until_esc(
    kiosk, model_file, x_display, tmp_path
):
    Profile().note_warned_of_flashing()
    with Desktop(x_display, tmp_path) as desktop, kiosk(model_file, "--resume", env=x_display) as run:
        run.running(1).kill()
        run.running(2).suspend()
        run.running(3)
        desktop.do("key", "alt+F4")
        run.running(4)
        # Three brief runs ring, so the first Esc only answers that.
        desktop.do("key", "Escape")
        time.sleep(AFTER_THE_BELL + 2)
        run.running(5)
        desktop.do("key", "Escape")
        assert run.result() == {"restarts": 4, "calls": 1}


def test_it_rings_and_says_why_until_the_program_works(kiosk, model_file, sound_server, tmp_path):
    model, told = tmp_path / "late.npz", tmp_path / "told"
    note = "import os, sys; print(os.environ['BCI_CALL_MESSAGE'], file=open(sys.argv[1], 'a'))"
    settings = f"[call]\nafter_s = 5\ncommand = {json.dumps([sys.executable, '-c', note, str(told)])}"
    with kiosk(model, "--headless", settings=settings) as run:
        wait_until(sound_server.rings)
        wait_until(lambda: any("Calling" in line and "late.npz" in line for line in run.said().splitlines()))
        model.write_bytes(model_file.read_bytes())
        assert run.running(1).cmdline()[-1] == "--resume"
        sound_server.wait_for_silence()
        run.process.terminate()
        assert run.result()["calls"] == len(told.read_text().splitlines()) == 1
        assert not read_recording(run.recordings()[0]).warnings


def test_a_second_kiosk_is_refused_and_a_killed_one_takes_the_program_with_it(kiosk, model_file):
    with kiosk(model_file, "--headless", "--resume") as run:
        run.running(1)
        second = subprocess.run(run.process.args, capture_output=True, text=True, timeout=30)
        assert "already running" in second.stderr
        run.process.kill()
    assert not read_recording(run.recordings()[0]).warnings


def test_the_heartbeat_stops_while_the_decoder_hangs(model, monkeypatch):
    monkeypatch.setattr(session, "STUCK", 0.2)
    setup, pulse, freed = simulated(None, speed=1), Mock(), threading.Event()
    run = simulated_session(setup, "speller", speller_task(setup.settings), model)
    run.decoder.results_of = lambda message: freed.wait(60) and []
    WatchedDisplay(Mock(), pulse).run(run)

    def beats():
        pulse.reset_mock()
        run.scene()
        return pulse.say.called

    with closing(run):
        run.start()
        wait_until(lambda: not beats(), 10)
        freed.set()
        assert wait_until(beats)


def test_the_home_window_starts_it_and_is_back_after_esc(ada, x_display, tmp_path, data_folder):
    with closing(Wearer("headset", "keen")), Desktop(x_display, tmp_path) as desktop:
        home = desktop.open("home")
        desktop.click(home, "Start")
        wait_until(lambda: any(b'"flash"' in each.read_bytes() for each in data_folder.rglob("*.xdf")), 90)
        desktop.do("key", "Escape")
        wait_until(lambda: "Start" in home())
        assert "The speller has stopped. Restarts: 0." in home()["text"]
