from typing import Annotated

from typer import Option

from bci_app.cli import options as o
from bci_app.cli.output import report


def shortcut(
    remove: Annotated[bool, Option("--remove", help="Take the entries away again.")] = False,
    as_json: o.Json = False,
) -> None:
    """Put the home window in the menu and on the desktop."""
    from bci_app.output.shortcuts.entries import add_shortcut, remove_shortcut

    made = [] if remove else add_shortcut()
    removed, kept = remove_shortcut() if remove else ([], [])
    lines = [
        *(f"Made {path}" for path in made),
        *(f"Removed {path}" for path in removed),
        *(f"Kept {path}, which bci-app didn't make." for path in kept),
    ]
    paths = {"made": made, "removed": removed, "kept": kept}
    report(
        as_json,
        {key: list(map(str, each)) for key, each in paths.items()},
        lines or ["There is no shortcut."],
    )
