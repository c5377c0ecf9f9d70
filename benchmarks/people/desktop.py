"""Ordinary states of real applications: the controls that we find there, and what a person might click."""

from dataclasses import dataclass
from pathlib import Path

from PIL import ImageGrab

from benchmarks.people.applications import Applications, RemotePointer, eventually
from stimulus.ring import Area

BUTTON = "push button"
# By role and name, as the applications give them.
TARGETS = {
    "mousepad": [("menu", "File"), ("menu", "Search"), (BUTTON, "Open..."), (BUTTON, "Find")],
    "mousepad-menu": [("menu item", "Save As..."), ("menu item", "Print..."), ("menu item", "Close Window")],
    "mousepad-dialog": [("check box", "Match case"), ("check box", "Match whole word"), (BUTTON, "Close")],
    "chromium": [
        *((BUTTON, "Reload"), ("entry", "Address and search bar"), ("entry", "Title or author")),
        *(("link", "Sign in"), ("link", "Audiobooks"), ("link", "Persuasion"), ("link", "Next page")),
        *(("check box", "Large print"), (BUTTON, "Reserve"), ("entry", "Your question")),
    ],
}


@dataclass(frozen=True)
class Screen:
    """Of 1920 by 1080 pixels. The `targets` are looked up by name, so one may be missing from the `controls`."""

    name: str
    controls: list[Area]
    targets: list[Area]


def real_screens(pictures: Path | None = None) -> list[Screen]:
    """A screenshot of each goes into the folder `pictures`, if that is given."""
    screens = []

    def steady() -> list[Area] | None:
        controls = pointer.controls()
        return controls if controls == pointer.controls() else None

    def note(name: str) -> None:
        desktop.named(*TARGETS[name])  # It waits until they are there, but the window may still be settling.
        screens.append(Screen(name, eventually(steady), desktop.named(*TARGETS[name])))
        if pictures:
            ImageGrab.grab(xdisplay=desktop.environment["DISPLAY"]).save(pictures / f"screen-{name}.png")

    with Applications() as desktop:
        pointer = RemotePointer(desktop)
        mousepad = desktop.mousepad("letter.txt", 360, 140, 1100, 760)
        note("mousepad")
        pointer.click(*desktop.named(("menu", "File")))
        note("mousepad-menu")
        desktop.do("key", "Escape", "key", "ctrl+r")
        note("mousepad-dialog")
        desktop.end(mousepad)
        desktop.chromium()
        eventually(pointer.controls)  # Until it is asked, it describes nothing.
        note("chromium")
    return screens
