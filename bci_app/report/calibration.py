"""The page that says how a calibration went."""

from collections.abc import Sequence

from acquisition.design import design_of
from acquisition.quality import ADVICE
from acquisition.recording import Recording
from bci_app.decoding.training.train import Training
from bci_app.decoding.training.verdict import judge
from bci_app.erp.peak import looks_upside_down
from bci_app.report import plots
from bci_app.report.accuracy import accuracy_curve
from bci_app.report.drawing import HALF, WIDE, embed
from bci_app.report.electrodes import survey
from bci_app.report.online import is_session
from bci_app.report.page import render
from bci_app.report.response import VIEW, describe
from bci_app.report.scalp import draw_scalp, places
from bci_app.report.terms import terms_for
from bci_app.report.timing import rhythm

HEADLINES = {"good": "Good", "fair": "Usable, but slow", "weak": "Weak", "none": "No response"}


def calibration_page(recordings: Sequence[Recording], training: Training) -> str:
    header = training.model.header
    verdict = judge(header)
    terms = terms_for(design_of(header))
    averages, trials, wave = describe(recordings, header)
    timing = rhythm(recordings)
    curve = accuracy_curve(recordings, training, timing)
    pictures = {
        "averages": embed(WIDE, plots.draw_averages, averages, wave, terms),
        "r_squared": embed(WIDE, plots.draw_r_squared, averages, terms),
        "scalp": embed(HALF, draw_scalp, averages.channels, averages.pattern),
        "component": embed(HALF, plots.draw_component, trials, terms),
        "trials": embed(WIDE, plots.draw_trials, trials, wave, terms),
        "roc": embed(HALF, plots.draw_roc, training.held_out, training.data.labels, terms),
        "accuracy": embed(HALF, plots.draw_accuracy, curve, terms),
        "bit_rate": embed(HALF, plots.draw_bit_rate, curve),
        "intervals": embed(HALF, plots.draw_intervals, timing, terms),
    }
    return render(
        "calibration.html",
        title="Training report" if any(map(is_session, recordings)) else "Calibration report",
        recordings=recordings,
        simulated=header.simulated,
        header=header,
        found=header.figures.response,
        wave=wave,
        upside_down=looks_upside_down(averages.target - averages.other, VIEW.times, averages.channels),
        view=VIEW,
        verdict=verdict,
        terms=terms,
        headline=HEADLINES[verdict.grade],
        electrodes=survey(recordings),
        remedies=ADVICE,
        most_panels=plots.MOST_PANELS,
        mapped=len(places(averages.channels)),
        trials=trials,
        curve=curve,
        timing=timing,
        pictures=pictures,
    )
