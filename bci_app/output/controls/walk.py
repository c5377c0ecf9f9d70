"""Goes down one window's AT-SPI tree, along every branch at once, and notes the controls as it finds them.

One search by the Collection interface would need fewer calls. But GTK 4 lacks it, it doesn't tell what clips
a control, and it makes the application go through all that is out of view.
"""

import asyncio
from collections.abc import Awaitable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from bci_app.output.controls import roles
from bci_app.output.controls.bus import Bus, Node, Refused, Toolkit
from bci_app.output.controls.geometry import Layered, Rect
from bci_app.output.controls.roles import Role, State
from bci_app.output.controls.x11_windows import ROUNDING, Projection, X11Window

MANY = 60  # children; a longer list is asked only for those in view
STRIDE = 12  # pixels from one cell of a list to the place where the next is sought
NOWHERE = Rect(0, 0, 0, 0)


@dataclass(frozen=True)
class Setting:
    """What its ancestors make of a thing. One that is `floating` may be drawn in a popup of its own."""

    window: X11Window
    projection: Projection
    clip: Rect
    layer: int = 0
    floating: bool = False


async def together(jobs: Iterable[Awaitable[None]]) -> None:
    """Anything may vanish or answer nonsense, and that costs only its own branch."""
    await asyncio.gather(*jobs, return_exceptions=True)


class Walk:
    """`windows` are the application's, the foremost first."""

    def __init__(self, bus: Bus, toolkit: Toolkit, windows: list[X11Window]) -> None:
        self._bus = bus
        self._toolkit = toolkit
        self._windows = windows
        self._visited: set[Node] = set()
        # GTK 4 may call only its windows showing, and leaves what is hidden out of its tree.
        self._shown = State.VISIBLE if toolkit is Toolkit.GTK_4 else State.SHOWING
        # The suggestions under Chromium's address bar are a list box that is drawn over the page.
        self._overlays = roles.OVERLAYS | {Role.LIST_BOX} if toolkit is Toolkit.CHROMIUM else roles.OVERLAYS

    async def start(self, toplevel: Node, window: X11Window, projection: Projection) -> None:
        await self._descend(toplevel, State(0), Setting(window, projection, window.rect))

    async def _descend(self, node: Node, state: State, setting: Setting) -> None:
        children = await self._children(node, state, setting)
        fresh = [child for child in children if child not in self._visited]
        self._visited.update(fresh)
        await together(self._visit(child, node, setting) for child in fresh)

    async def _visit(self, node: Node, parent: Node, setting: Setting) -> None:
        role = await self._bus.role(node)
        if role in roles.INERT:
            return
        state = await self._bus.state(node)
        if self._shown in state:
            if role == Role.DOCUMENT_WEB:
                setting = await self._rescale(node, parent, setting)
            if role in roles.MENUS and self._toolkit is Toolkit.GTK_4:
                setting = await self._popover(node, setting)
            setting = await self._note(node, role, state, setting)
        elif role != Role.PAGE_TAB:  # A page may be in view where its tab is not.
            return
        if roles.opens_menu(role, state):
            # Its items are in a popup, or else hidden.
            if not self._popups_above(setting.window):
                return
            setting = replace(setting, clip=NOWHERE)
        if role in roles.MENUS or role == Role.COMBO_BOX:
            setting = replace(setting, floating=True)
        may_hold_menu = self._toolkit is Toolkit.GTK_4 and self._popups_above(setting.window)
        if role not in roles.SIMPLE or may_hold_menu:
            await self._descend(node, state, setting)

    async def _note(self, node: Node, role: int, state: State, setting: Setting) -> Setting:
        """Gives the setting for its children."""
        clickable = roles.clickable(role, state)
        overlay = role in self._overlays and not roles.opens_menu(role, state)
        if not (clickable or overlay or role in roles.CLIPPING):
            return setting
        rect = await self._rect(node, setting.projection)
        if setting.floating:
            setting = self._into_popup(rect, setting)
        part = rect.within(setting.clip)
        if overlay:
            setting = replace(setting, layer=setting.layer + 1)
            setting.window.overlays.append(Layered(part, setting.layer))
        if clickable:
            setting.window.controls.append(Layered(part, setting.layer))
        if role in roles.CLIPPING:
            setting = replace(setting, clip=part)
        return setting

    async def _rescale(self, page: Node, parent: Node, setting: Setting) -> Setting:
        """Chromium gives its own controls in scaled pixels, but a page's in those of the screen."""
        room = await self._rect(parent, setting.projection)
        told = await self._bus.extents(page, self._toolkit.coordinates)
        scale = setting.projection.scale
        if scale > 1 and abs(told.width - room.width) <= ROUNDING * scale:
            return replace(setting, projection=Projection(1, room.left - told.left, room.top - told.top))
        return setting

    async def _popover(self, menu: Node, setting: Setting) -> Setting:
        """GTK 4 tells an open menu's size, but the place of the button that opened it."""
        told = await self._bus.extents(menu, self._toolkit.coordinates)
        for popup in self._popups_above(setting.window):
            if projection := popup.fit(told, placed=False):
                return Setting(popup, projection, popup.rect)
        return replace(setting, clip=NOWHERE)

    def _into_popup(self, rect: Rect, setting: Setting) -> Setting:
        for popup in reversed(self._popups_above(setting.window)):
            if rect.within(popup.rect).size > rect.size / 2:
                return Setting(popup, setting.projection, popup.rect)
        return setting

    def _popups_above(self, window: X11Window) -> list[X11Window]:
        return [other for other in self._windows[: self._windows.index(window)] if other.popup]

    async def _rect(self, node: Node, projection: Projection) -> Rect:
        return projection.onto_screen(await self._bus.extents(node, self._toolkit.coordinates))

    async def _children(self, node: Node, state: State, setting: Setting) -> list[Node]:
        # A spreadsheet has millions, and would freeze over listing them.
        if State.MANAGES_DESCENDANTS in state and await self._bus.child_count(node) > MANY:
            return await self._cells_in_view(node, setting)
        children = await self._bus.children(node)
        if len(children) > MANY and self._shown is State.SHOWING:
            with suppress(Refused):
                return await self._bus.showing_children(node)
        return children

    async def _cells_in_view(self, node: Node, setting: Setting) -> list[Node]:
        """Row by row, each from the left."""
        clip = setting.clip
        found: list[Node] = []
        y = clip.top + STRIDE // 2
        while y < clip.bottom:
            x = clip.left + STRIDE // 2
            bottom = y
            while x < clip.right:
                place = setting.projection.from_screen(x, y)
                cell = await self._bus.child_at(node, *place, self._toolkit.coordinates)
                if cell is None:
                    break
                found.append(cell)
                rect = await self._rect(cell, setting.projection)
                x = max(x, rect.right) + STRIDE
                bottom = max(bottom, rect.bottom)
            y = bottom + STRIDE
        return list(dict.fromkeys(found))
