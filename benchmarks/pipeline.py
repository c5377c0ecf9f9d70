"""The live path's latency, throughput and memory, on simulated EEG, and the command's start-up time."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from acquisition.clock import VirtualClock, WallClock
from acquisition.events import Decision
from acquisition.files.read import read_recording
from acquisition.files.xdf_writer import XdfWriter
from acquisition.signal import Chunk
from acquisition.simulator.source import SimulatedSource
from acquisition.sources.base import Message
from bci_app.config.settings import load_settings
from bci_app.decoding.model import Model, load_model
from bci_app.decoding.online.decoder import Decoder, Scored
from bci_app.decoding.training.train import train
from bci_app.runtime.session import Session
from bci_app.runtime.workers import Worker
from bci_app.tasks.paradigms import speller_task
from bci_app.tasks.speller.paradigm import calibration_task
from benchmarks.common import print_table, seconds, sized

SETTINGS = load_settings(flags=sized({}, tiny={"calibration": {"text": "BROWN"}}))
SECONDS = sized(120, tiny=6)  # of spelling, over which the latency is measured
MINUTES = sized((10, 100), tiny=(0.2,))  # of spelling, after which the memory is measured
STREAMS = sized(((256, 8), (2048, 64)), tiny=((256, 8),))  # rates and channels


def simulated_session(
    clock: WallClock | VirtualClock, path: Path, rate: float, channels: int, model: Model | None = None
) -> Session:
    """A calibration or, with a model, spelling without end."""
    source = SimulatedSource(clock, "good", int(bool(model)), rate, channels)
    task = speller_task(SETTINGS, "HELLO " * 2000, 0) if model else calibration_task(SETTINGS, 0)
    decoder = Decoder(source.info, model, SETTINGS.stopping.rule)
    session = Session(source, clock, task, decoder, [XdfWriter(path, source.info)])
    session.listeners.append(source.watch)
    return session


def trained(folder: Path, rate: float, channels: int) -> Model:
    path = folder / f"calibration-{channels}.xdf"
    simulated_session(VirtualClock(), path, rate, channels).run()
    return train([read_recording(path)], SETTINGS.decoder)


def latency_and_speed(folder: Path, rate: float, channels: int) -> list[object]:
    """Chunks of 16 ms go to the decoder thread: at their real pace for the latency, then at once."""
    model = trained(folder, rate, channels)
    path = folder / f"spelling-{channels}.xdf"
    session = simulated_session(VirtualClock(), path, rate, channels, model)
    session.time_limit = SECONDS
    session.run()
    recording = read_recording(path)
    messages: list[Message] = [
        *(e for e in recording.events if not isinstance(e, Decision)),
        *recording.chunks(round(rate / 64)),
    ]
    messages.sort(key=lambda message: message.times[-1] if isinstance(message, Chunk) else message.time)

    def at_once() -> None:
        decoder = Decoder(recording.info, model, SETTINGS.stopping.rule)
        for message in messages:
            decoder.feed(message)

    decoder = Decoder(recording.info, model, SETTINGS.stopping.rule, learn=True)
    handed = {}
    delays = []

    def decode(message: Message) -> None:
        # Any flash may be the one that decides, so each counts.
        for result in decoder.results_of(message):
            if isinstance(result, Scored | Decision):
                delays.append(time.perf_counter() - handed[id(message)])

    worker = Worker("decoder", decode, threaded=True)
    began = time.perf_counter()
    for message in messages:
        if isinstance(message, Chunk):
            time.sleep(max(began + message.times[-1] - time.perf_counter(), 0))
        handed[id(message)] = time.perf_counter()
        worker.put(message)
    worker.finish()
    return [
        f"{channels} at {rate} Hz",
        f"{1000 * np.percentile(delays, 99):.1f}",
        f"{SECONDS / seconds(at_once, 3):.0f}",
    ]


def memory_after(model: Path, minutes: float) -> None:
    session = simulated_session(VirtualClock(), model.with_name(f"{minutes}.xdf"), 256, 8, load_model(model))
    session.time_limit = 60 * minutes
    session.run()
    print(psutil.Process().memory_info().rss >> 20)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        trained(folder / "small", 256, 8).save(folder / "model.npz")
        command = [sys.executable, "-m", "benchmarks.pipeline", str(folder / "model.npz")]
        memory = [[n, int(subprocess.check_output([*command, str(n)]))] for n in MINUTES]
        print_table(["Minutes of spelling", "Memory at the end, MB"], memory)
        rows = [latency_and_speed(folder, *size) for size in STREAMS]
        print_table(["Channels", "Last sample to decision, p99 ms", "Times real time"], rows)
    bci = Path(sys.executable).with_name("bci")
    print(f"bci --help: {seconds(lambda: subprocess.check_output([bci, '--help']), sized(9, tiny=1)):.2f} s")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        memory_after(Path(sys.argv[1]), float(sys.argv[2]))
    else:
        main()
