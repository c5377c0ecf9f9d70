"""BrainFlow's boards: their names, how they are reached, and what their errors mean."""

import difflib
import re
import sys
from dataclasses import dataclass
from typing import Any

from acquisition.errors import UserError
from acquisition.sources.boards.packet_counter import PacketCounter

LAST_EXACT_NUMBER = 2**24  # the Unicorn counts in a float32, and gets there in 18 hours

# Other boards number their packets in ways of their own, so their losses are found from timing alone.
COUNTERS = {
    "synthetic": PacketCounter(256),
    "cyton": PacketCounter(256),
    "cyton-daisy": PacketCounter(256, stride=2),
    # Each firmware counts through a hundred numbers, though not the same hundred.
    "ganglion": PacketCounter(100, samples=2),
    "ganglion-native": PacketCounter(100, samples=2),
    "unicorn": PacketCounter(LAST_EXACT_NUMBER),
}
PERCENT_BATTERY = ("unicorn",)  # other boards that tell their charge do so in units of their own

# Untold, BrainFlow takes a Ganglion's firmware for version 3, which garbles version 2, and with a dongle
# it doesn't even look for a board whose address it wasn't given.
_OTHER_INFO = {"ganglion": "fw:auto", "ganglion-native": "fw:auto"}


@dataclass(frozen=True)
class BoardConnection:
    """Whatever the board needs to be found. `master_board` is the board behind a played file or a stream."""

    port: str | None = None
    mac_address: str | None = None
    ip_address: str | None = None
    ip_port: int | None = None
    serial_number: str | None = None
    file: str | None = None
    other_info: str | None = None
    master_board: str | None = None


def board_numbers() -> dict[str, int]:
    """Every board by the name that `--source brainflow:NAME` takes."""
    from brainflow import BoardIds

    return {_plain(board.name): board.value for board in BoardIds if board is not BoardIds.NO_BOARD}


def find_board(wanted: str) -> tuple[str, int]:
    """The name and number of a board, given either."""
    boards = board_numbers()
    for name, number in boards.items():
        if wanted.strip() == str(number) or _plain(wanted).replace("-", "") == name.replace("-", ""):
            return name, number
    plain = _plain(wanted)
    near = [name for name in boards if len(plain) > 2 and plain in name]
    if not near:
        near = difflib.get_close_matches(plain, boards)
    advice = (
        f"Did you mean {' or '.join(near[:3])}?" if near else f"The boards are: {', '.join(sorted(boards))}."
    )
    raise UserError(f"BrainFlow has no board called {wanted!r}. {advice}")


def input_params(name: str, connection: BoardConnection) -> Any:
    from brainflow import BrainFlowInputParams

    if name == "ganglion" and connection.other_info in ("fw:2", "fw:3") and not connection.mac_address:
        raise UserError(
            f"With {connection.other_info}, BrainFlow looks for no Ganglion. Give the board's mac_address too, or "
            "leave other_info out, and both are found."
        )
    params = BrainFlowInputParams()
    params.serial_port = connection.port or ""
    params.mac_address = connection.mac_address or ""
    params.ip_address = connection.ip_address or ""
    params.ip_port = connection.ip_port or 0
    params.serial_number = connection.serial_number or ""
    params.file = connection.file or ""
    params.other_info = connection.other_info or _OTHER_INFO.get(name, "")
    if connection.master_board:
        params.master_board = find_board(connection.master_board)[1]
    return params


def explain(code: int, name: str, connection: BoardConnection) -> str:
    """The cause of a BrainFlow error and the next step."""
    from brainflow import BrainFlowExitCodes as Codes

    board = f"The {name} board" + (f" on {connection.port}" if connection.port else "")
    if code == Codes.UNSUPPORTED_BOARD_ERROR:
        if name == "unicorn":
            return (
                "BrainFlow has no driver for the Unicorn on macOS. Use Windows or Linux; or run UnicornLSL on "
                "a Windows computer, and give --source unicorn-lsl --network here."
            )
        return (
            f"BrainFlow has no driver for the {name} board on this system. Use its maker's LSL program with "
            "--source lsl, or another system."
        )
    if code == Codes.INVALID_ARGUMENTS_ERROR:
        if connection == BoardConnection() and not re.search("wifi|playback|streaming", name):
            return f"{board} needs its serial port. Add --port, as in --port /dev/ttyUSB0 or --port COM3."
        return f"{board} can't be reached with these settings. Check its port, address or file."
    if code == Codes.ANOTHER_BOARD_IS_CREATED_ERROR:
        return f"{board} is already in use in this program. Stop the run that uses it."
    if code in (Codes.UNABLE_TO_OPEN_PORT_ERROR, Codes.PORT_ALREADY_OPEN_ERROR, Codes.SER_PORT_ERROR):
        return (
            f"{board} can't be opened. Check that this is its port and that it is plugged in, and close "
            "other programs that use it."
        )
    if code in (Codes.BOARD_NOT_READY_ERROR, Codes.SYNC_TIMEOUT_ERROR, Codes.BOARD_WRITE_ERROR):
        return (
            f"{board} does not answer. Switch it on (an OpenBCI board to PC), check its battery, and close "
            "other programs that use it."
        )
    if code == Codes.GENERAL_ERROR:
        return f"{board} could not be started. {_general_causes(name)}"
    return (
        f"{board} could not be started (BrainFlow: {Codes(code).name}). Switch it off and on, and try again."
    )


def _general_causes(name: str) -> str:
    """BrainFlow has one code for whatever goes wrong in a maker's own library."""
    if name == "ganglion":
        return "Its dongle does not answer. Plug it in again, and close other programs that use it."
    library = " On Linux, install the package libbluetooth3." if sys.platform == "linux" else ""
    if name == "unicorn":
        return f"Check that it is paired over Bluetooth, and its serial number if one is set.{library}"
    return "Check that Bluetooth is on if it needs that, and that its maker's driver is installed."


def _plain(name: str) -> str:
    return "-".join(word for word in re.findall("[a-z0-9]+", name.lower()) if word != "board")
