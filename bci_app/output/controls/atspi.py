"""Asks the applications on an X11 desktop, all at once, so that one that hangs holds up no other."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass

from bci_app.output.controls.bus import DESKTOP, ON_SCREEN, Bus, Node, Toolkit, open_bus
from bci_app.output.controls.geometry import Rect, Window, in_view
from bci_app.output.controls.roles import State
from bci_app.output.controls.walk import Walk, together
from bci_app.output.controls.x11_windows import X11Window, window_stack

GLANCE = 0.02  # seconds between two checks whether to stop
CATCHING_UP = 0.2  # seconds for Chromium to note which of its windows is active


@dataclass(frozen=True)
class Toplevel:
    """A window as its application tells of it."""

    node: Node
    state: State
    rect: Rect


def survey(own_process: int, enough: Callable[[], bool]) -> list[Window]:
    """Every window, the foremost first, with what was found in it until there was `enough`."""
    stack = window_stack()
    asyncio.run(_until(enough, stack, own_process))
    return [*stack]


async def _until(enough: Callable[[], bool], stack: list[X11Window], own_process: int) -> None:
    asking = asyncio.create_task(_ask_all(stack, own_process))
    while not asking.done() and not enough():
        await asyncio.wait([asking], timeout=GLANCE)
    asking.cancel()
    await asyncio.gather(asking, return_exceptions=True)


async def _ask_all(stack: list[X11Window], own_process: int) -> None:
    async def ask(application: Node) -> None:
        process = await bus.process(application)
        windows = [window for window in stack if window.process == process]
        seen = [window for window in windows if in_view(window, [*stack])]
        if seen and process != own_process:
            await _ask_application(bus, application, windows, seen)

    async with open_bus() as bus:
        await together(map(ask, await bus.children(DESKTOP)))


async def _ask_application(
    bus: Bus, application: Node, windows: list[X11Window], seen: list[X11Window]
) -> None:
    toolkit = await bus.toolkit(application)
    placed = toolkit.coordinates == ON_SCREEN
    if toolkit is Toolkit.CHROMIUM:
        await bus.wake(application)
    toplevels = await _toplevels(bus, application, toolkit)
    if toolkit is Toolkit.CHROMIUM and any(len(_fitting(toplevels, window, placed)) > 1 for window in seen):
        # Only now, since every application on the desktop does some work over it.
        await bus.show_interest_in_focus()
        await asyncio.sleep(CATCHING_UP)
        toplevels = await _toplevels(bus, application, toolkit)
    walks = []
    for window in windows:
        fitting = _fitting(toplevels, window, placed)
        if len(fitting) != 1:
            continue  # Better no controls than another window's.
        toplevel = fitting[0]
        toplevels.remove(toplevel)
        projection = window.fit(toplevel.rect, placed)
        if projection and window in seen:
            walks.append(Walk(bus, toolkit, windows).start(toplevel.node, window, projection))
        if State.MODAL in toplevel.state and not window.popup:
            break  # The windows behind it take no clicks.
    await together(walks)


async def _toplevels(bus: Bus, application: Node, toolkit: Toolkit) -> list[Toplevel]:
    toplevels = []

    async def note(node: Node) -> None:
        state = await bus.state(node)
        rect = await bus.extents(node, toolkit.coordinates)
        if State.SHOWING in state and State.ICONIFIED not in state and rect.size:
            toplevels.append(Toplevel(node, state, rect))

    await together(map(note, await bus.children(application)))
    return toplevels


def _fitting(toplevels: list[Toplevel], window: X11Window, placed: bool) -> list[Toplevel]:
    """Those that may be this window. Of several in the same place, the active one is in front."""
    fitting = [toplevel for toplevel in toplevels if window.fit(toplevel.rect, placed)]
    active = [toplevel for toplevel in fitting if State.ACTIVE in toplevel.state]
    return active or fitting
