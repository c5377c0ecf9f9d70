"""Turns a message's next step for the terminal into one that can be taken in a window, and translates it.

Only the program's own phrases are replaced, so a person's text or a file's name stays as it is.
A test reads the source, and fails on a message that still names a flag or a command after this.
"""

import re
from collections.abc import Callable
from dataclasses import replace

from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QPainter

from bci_app.ui.translation import tr
from stimulus.scene import Scene

_INSTALLER = "Ask whoever installed bci-app"
_NEXT_STEPS = {
    r"; if that runs on another computer, add --network\.": ", on this computer.",
    r", or allow it to use the network with --network": "",
    r"(?<=\n  )--(?:source|markers) .*?  \((.*)\)": r"\1",
    r"Give its whole path: --port (.*)": r"In the settings file, set the port to \1",
    r"Try --port (\S+)": r"In the settings file, set the port to \1",
    r" or --port (\S+)": r" or \1",
    r"Add --port, as in .*COM3\.": "Plug in its USB dongle, or name the port in the settings file.",
    r"with --port or in the settings": "in the settings file",
    r"; or run UnicornLSL on .* --network here": "",
    r"with --source lsl, or": "and choose LSL as the headset, or use",
    r"Use sim, lsl, .*`bci devices` lists more\.": "Choose a headset from the list.",
    r"Say which is the person with --author\.": "Say which is the person.",
    r"Leave out --speed, or use --source sim\.": "",
    r"Choose with --user: ": "Calibrate first, or choose another person: ",
    r"Run `bci calibrate[^`]*` first, or give --model\.": "Calibrate first.",
    r"Make one with `bci train .*`\.": "Calibrate again.",
    r"Run `bci train` on the recording\.": "Calibrate again.",
    r"Train on a run from `bci calibrate`.*": "Calibrate again.",
    r"Try `bci report` on ": "The recording is ",
    r"Run `bci timing` again\.": f"{_INSTALLER} to measure the screen's delay again.",
    r"Run `bci doctor`\.": f"{_INSTALLER} to check the installation.",
    r"`bci doctor` says how to install it\.": f"{_INSTALLER} to add it.",
    r"Run `pip install --force-reinstall brainflow`": f"{_INSTALLER} to install it again",
    r", which `bci info` lists": "",
    r", or delete the column and add --rate": "",
    r"Give the rate with --rate, or add": "Add",
    r"Give (?:the rate|its samples a second) with --rate.*?\.": "Add a column of times in seconds.",
    r"; if it is right, confirm with --rate": "",
    r", and give this one with --events": "",
    r"(?:, or name it with| Or say which of its markers are flashes, with) --[a-z].*": ".",
    r" If that is wrong, give --target-marker and --nontarget-marker\.": "",
    r" If some are flashes, name them with --target-marker and --nontarget-marker\.": "",
    r" Name them with --target-marker and --nontarget-marker; `bci info` lists them\.": "",
    r" Give --rate\.": " Put that line back.",
    r"Training needs both --target-marker and --nontarget-marker": "Training needs both kinds",
    r"Label the flashes with --events.*": "Run the test again, for longer.",
    r"If you trust it, add --method .*": f"{_INSTALLER} to run it.",
    r" Name it with --method or --config\.": "",
    r" To record it, give both --text.*": "",
    r"Then give --inverted, or set": "Then set",
    r" If this one was wired otherwise, give --no-inverted\.": "",
    r"Choose another --channel or recording\.": "Check the electrodes, and try again.",
}
_PATTERNS = [(re.compile(pattern), step) for pattern, step in _NEXT_STEPS.items()]


def for_window(message: str) -> str:
    if "--" in message or "`" in message:
        for pattern, step in _PATTERNS:
            message = pattern.sub(step, message)
    return tr(message)


def draw_reworded(
    draw: Callable[[QPainter, QRectF, Scene], None], painter: QPainter, area: QRectF, scene: Scene
) -> None:
    hint, alert, notice = map(for_window, (scene.hint, scene.alert, scene.notice))
    draw(painter, area, replace(scene, hint=hint, alert=alert, notice=notice))
