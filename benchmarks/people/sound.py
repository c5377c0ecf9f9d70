"""Real sound and speech servers of one's own, what was heard from them, and a real voice."""

import os
import re
import subprocess
import time
from unittest.mock import patch

import numpy as np
from filelock import FileLock
from platformdirs import user_cache_path

from bci_app.config.voices import download, natural_voices
from stimulus.chimes import BELL_HZ, CLICK_HZ


def wait_until(condition, seconds=40.0):
    deadline = time.perf_counter() + seconds
    while not (result := condition()):
        assert time.perf_counter() < deadline, "waited in vain"
        time.sleep(0.01)
    return result


def fetched_voice():
    """Downloaded once for each computer, as a carer's would be."""
    folder = user_cache_path("bci-app-tests", ensure_exists=True)
    with FileLock(folder / "lock"), patch.dict(os.environ, BCI_APP_HOME=str(folder)):
        return download(natural_voices("en")[0], lambda share: None)


class SoundServer:
    rate = 48_000

    def __init__(self, folder, latency_ms=60):
        self._latency_ms = latency_ms
        self.folder, self._socket, self._file = folder, folder / "pulse-socket", folder / "heard"
        self.variables = {"PULSE_SERVER": f"unix:{self._socket}", "PIPEWIRE_REMOTE": str(folder / "none")}
        self.environment = os.environ | self.variables
        self.environment |= dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"), str(folder))
        self._processes, self._skipped = [], 0

    def start(self):
        """Again after `close`, as a device that comes back."""
        self._socket.unlink(missing_ok=True)
        server = ["pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no"]
        server += [f"--load=module-null-sink rate={self.rate}"]
        server += [f"--load=module-native-protocol-unix auth-anonymous=1 socket={self._socket}"]
        self._processes.append(subprocess.Popen(server, env=self.environment, stderr=subprocess.DEVNULL))
        wait_until(self._socket.exists)
        self._record("null")

    def control(self, *words):
        run = subprocess.run(["pactl", *words], env=self.environment, capture_output=True, check=True)
        return run.stdout.decode()

    def plug_in(self, name, *shape):
        """Another device becomes the default, and the only one that is heard."""
        kind = ["module-null-sink"]
        if shape:
            # A null sink would switch to the recorder's rate.
            kind = ["module-pipe-sink", f"file={self.folder / name}", "use_system_clock_for_timing=yes"]
        self.control("load-module", *kind, f"sink_name={name}", *shape)
        with self._processes.pop() as recorder:
            recorder.kill()
        self.forget()
        self._record(name)
        self.control("set-default-sink", name)

    def unplug(self):
        """Every device that was given no shape."""
        self.control("unload-module", "module-null-sink")

    def _record(self, name):
        listen = f"parec -d {name}.monitor --channels=1 --rate={self.rate} --format=s16le --latency-msec="
        listen += str(self._latency_ms)
        with self._file.open("ab") as file:
            self._processes.append(subprocess.Popen(listen.split(), env=self.environment, stdout=file))
        self.listen(0.01)

    def close(self):
        while self._processes:
            with self._processes.pop() as process:
                process.kill()

    def heard(self):
        """The samples since the start or `forget`, from -1 to 1."""
        return np.fromfile(self._file, "<i2", offset=2 * self._skipped) / 32768

    def forget(self):
        self._skipped = self._count()

    def listen(self, seconds):
        """Waits for that much more, and gives it."""
        count, before = round(seconds * self.rate), self._count()
        wait_until(lambda: self._count() >= before + count)
        return self.heard()[-count:]

    def wait_for_silence(self):
        """Longer than the pause between two rings."""
        wait_until(lambda: not self.listen(1).any())

    def rings(self):
        return self._sounds_at(BELL_HZ)

    def clicks(self):
        return self._sounds_at([CLICK_HZ])

    def _sounds_at(self, wanted):
        """How many were heard. Sounds less than a quarter of a second apart count as one."""
        audio = self.heard()
        if not audio.any():
            return 0
        pitches = find_tones(audio, self.rate)[2]
        return int(np.isclose(pitches[:, None], wanted, rtol=0.03).any(axis=1).sum())

    def _count(self):
        return self._file.stat().st_size // 2


class SpeechServer:
    def __init__(self, sound):
        self._folder = sound.folder / "speech"
        self._folder.mkdir()
        self.socket = self._folder / "socket"
        (self._folder / "speechd.conf").write_text(
            'AudioOutputMethod "pulse"\nAddModule "espeak-ng" "sd_espeak-ng" "espeak-ng.conf"\n'
            "DefaultModule espeak-ng\n"
        )
        self._environment = sound.environment
        self.start()

    def start(self):
        """Again after `close`, as the system does for the next program that wants to speak."""
        self.socket.unlink(missing_ok=True)
        (self._folder / "pid").unlink(missing_ok=True)
        command = ["speech-dispatcher", "--run-single", "--timeout=0", "--log-level=5"]
        command += ["-c", "unix_socket", "-S", self.socket, "-C", self._folder, "-L", self._folder]
        command += ["-P", self._folder / "pid"]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self._process = subprocess.Popen(command, env=self._environment, **quiet)

    def wait(self):
        wait_until(self.socket.exists)

    def log(self):
        return (self._folder / "speech-dispatcher.log").read_text(errors="replace")

    def said(self):
        """Each text that it was given, in order."""
        return re.findall(r"Queueing message \|(.*?)\| with priority", self.log())

    def close(self):
        with self._process:
            self._process.terminate()


def find_tones(audio, rate):
    """Each tone's onset and length in seconds, and its pitch in Hz."""
    loud = np.flatnonzero(np.abs(audio) > 0.005 * np.abs(audio).max())
    tones = np.split(loud, np.flatnonzero(np.diff(loud) > 0.25 * rate) + 1)
    pitches = [np.abs(np.fft.rfft(audio[tone[0] : tone[-1] + 1], rate)).argmax() for tone in tones]
    return (
        np.array([t[0] for t in tones]) / rate,
        np.array([t[-1] - t[0] for t in tones]) / rate,
        np.array(pitches),
    )
