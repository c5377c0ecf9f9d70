"""A person who is ready for a whole sitting in real time. Her bell's command notes each call in `doorbell`."""

import sys

from acquisition.files.read import read_recording
from bci_app.config.profiles import Profile
from bci_app.decoding.training.train import train
from benchmarks.tasks import CALIBRATIONS
from tests.support.runs import simulated, simulated_session

# Rows and columns stay quick at this rate, where adaptive flashes must wait for each cell to recover.
QUICK = {"speller": {"flash_ms": 30, "gap_ms": 15, "pause_s": 0.5, "schedule": "row-column"}}
DOORBELL = "import os, sys; print(os.environ['BCI_CALL_REASON'], file=open(sys.argv[1], 'a'))"


def new_ada(tmp_path):
    ada = Profile("Ada")
    ada.make_current()
    ada.note_warned_of_flashing()
    for table, values in QUICK.items():
        ada.remember(table, **values)
    ada.remember("device", source="lsl:headset")
    ada.remember("stopping", max_repetitions=6)
    ada.remember("call", command=[sys.executable, "-c", DOORBELL, str(tmp_path / "doorbell")])
    return ada


def calibrate(ada, tmp_path):
    """For the speller and the ring."""
    for paradigm, task in CALIBRATIONS.items():
        short = {"text": "BROWNS", "rounds": 1}
        setup = simulated(tmp_path / f"{paradigm}.xdf", "keen", calibration=short, **QUICK)
        simulated_session(setup, "calibration", task(setup.settings, 0), None, paradigm).run()
        train([read_recording(setup.record)], setup.settings.decoder).save(ada.new_model(paradigm))
