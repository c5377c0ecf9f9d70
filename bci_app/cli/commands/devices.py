import textwrap

from acquisition.errors import UserError
from acquisition.shell import quoted
from bci_app.cli import options as o
from bci_app.cli.output import report, table


def devices(network: o.Network = False, as_json: o.Json = False) -> None:
    """List LSL streams, serial ports and boards, each with its --source."""
    from acquisition.sources.boards.catalogue import board_numbers
    from acquisition.sources.discovery import lsl_streams, usb_ports
    from acquisition.sources.lsl.search import address
    from bci_app.config.devices import load_preset
    from bci_app.config.toml import preset_names

    try:
        found = lsl_streams(network)
        trouble = None
    except UserError as error:
        found = []
        trouble = str(error)
    streams = [
        {
            "source": address(s, found),
            "name": s.name,
            "type": s.kind,
            "channels": s.channels,
            "rate": s.rate,
            "markers": s.text,
        }
        for s in found
    ]
    try:
        plugged_in = usb_ports()
        no_ports = "None. Plug in the board's USB dongle."
    except UserError as error:
        plugged_in = []
        no_ports = str(error)
    ports = [
        {"source": "cyton" if port.ftdi else "ganglion", "port": port.device, "description": port.description}
        for port in plugged_in
    ]
    presets = [{"source": name, "title": load_preset(name).title} for name in preset_names("devices")]
    boards = sorted(board_numbers())
    sections = {
        "LSL streams": [
            [
                f"--{'markers' if s.text else 'source'} {quoted(address(s, found))}",
                "markers" if s.text else f"{s.kind}, {s.channels} channels at {s.rate:g} Hz",
            ]
            for s in found
        ]
        or [[trouble or "None. Start the headset's program" + ("." if network else ", or add --network.")]],
        "Serial ports": [
            [f"--source {p['source']} --port {quoted(p['port'])}", p["description"]] for p in ports
        ]
        or [[no_ports]],
        "Headsets": [
            *([f"--source {p['source']}", p["title"]] for p in presets),
            ["--source sim", "The simulator"],
        ],
        "Any BrainFlow board, as --source brainflow:NAME": [
            [line] for line in textwrap.wrap(", ".join(boards), 90, break_on_hyphens=False)
        ],
    }
    report(
        as_json,
        {
            "lsl": streams,
            "lsl_error": trouble,
            "ports": ports,
            "presets": presets,
            "boards": [{"source": f"brainflow:{name}"} for name in boards],
        },
        [line for title, rows in sections.items() for line in (title, *(f"  {r}" for r in table(rows)), "")][
            :-1
        ],
    )
