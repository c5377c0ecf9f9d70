"""The few questions that are put to AT-SPI. Any number may be under way at once."""

import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from enum import Enum, auto
from typing import Any

from jeepney import DBusAddress, MessageType, new_method_call
from jeepney.io.asyncio import DBusRouter, open_dbus_router

from bci_app.output.controls.geometry import Rect
from bci_app.output.controls.roles import State

Node = tuple[str, str]  # an application's address on the bus, and a path in it

ACCESSIBLE = "org.a11y.atspi.Accessible"
APPLICATION = "org.a11y.atspi.Application"
COLLECTION = "org.a11y.atspi.Collection"
COMPONENT = "org.a11y.atspi.Component"
PROPERTIES = "org.freedesktop.DBus.Properties"
LAUNCHER = ("org.a11y.Bus", "/org/a11y/bus")
DAEMON = ("org.freedesktop.DBus", "/org/freedesktop/DBus")
DESKTOP = ("org.a11y.atspi.Registry", "/org/a11y/atspi/accessible/root")
REGISTRY = ("org.a11y.atspi.Registry", "/org/a11y/atspi/registry")
NOTHING = "/org/a11y/atspi/null"
ON_SCREEN = 0
IN_WINDOW = 1
ALL = 1
IN_ORDER = 1
NO_LIMIT = 0


class Toolkit(Enum):
    """Those that need something of their own."""

    CHROMIUM = auto()
    GTK_4 = auto()
    OTHER = auto()

    @property
    def coordinates(self) -> int:
        """GTK 4 knows only where things are in their window."""
        return IN_WINDOW if self is Toolkit.GTK_4 else ON_SCREEN


class Refused(Exception):
    """The thing has gone, or is not of the kind that knows the answer."""


class Bus:
    def __init__(self, router: DBusRouter) -> None:
        self._router = router

    async def call(self, node: Node, interface: str, method: str, signature: str = "", *values: Any) -> Any:
        name, path = node
        message = new_method_call(DBusAddress(path, name, interface), method, signature or None, values)
        reply = await self._router.send_and_get_reply(message)
        if reply.header.message_type is MessageType.error:
            raise Refused
        return reply.body[0] if reply.body else None

    async def process(self, node: Node) -> int:
        """The bus itself answers, so this works for an application that hangs."""
        return await self.call(DAEMON, "org.freedesktop.DBus", "GetConnectionUnixProcessID", "s", node[0])

    async def toolkit(self, application: Node) -> Toolkit:
        name = await self._property(application, APPLICATION, "ToolkitName")
        if name == "Chromium":
            return Toolkit.CHROMIUM
        version = await self._property(application, APPLICATION, "Version")
        if name.lower() == "gtk" and not version.startswith(("2.", "3.")):
            return Toolkit.GTK_4
        return Toolkit.OTHER

    async def wake(self, application: Node) -> None:
        """Chromium describes nothing until this question shows it that somebody is interested."""
        await self.call(application, ACCESSIBLE, "GetRelationSet")

    async def show_interest_in_focus(self) -> None:
        """For as long as this connection lasts. No event reaches it, since it subscribes to none."""
        await self.call(
            REGISTRY, "org.a11y.atspi.Registry", "RegisterEvent", "sass", "window:activate", [], ""
        )

    async def children(self, node: Node) -> list[Node]:
        children = await self.call(node, ACCESSIBLE, "GetChildren")
        return [child for child in children if child[1] != NOTHING]

    async def showing_children(self, node: Node) -> list[Node]:
        # The states, attributes, roles and interfaces that must all be there, and whether to invert that.
        rule: tuple[Any, ...] = ([int(State.SHOWING), 0], ALL, {}, ALL, [], ALL, [], ALL, False)
        signature = "(aiia{ss}iaiiasib)uib"
        return await self.call(node, COLLECTION, "GetMatches", signature, rule, IN_ORDER, NO_LIMIT, False)

    async def child_count(self, node: Node) -> int:
        return await self._property(node, ACCESSIBLE, "ChildCount")

    async def child_at(self, node: Node, x: int, y: int, coordinates: int) -> Node | None:
        child = await self.call(node, COMPONENT, "GetAccessibleAtPoint", "iiu", x, y, coordinates)
        return None if child[1] == NOTHING else child

    async def role(self, node: Node) -> int:
        return await self.call(node, ACCESSIBLE, "GetRole")

    async def state(self, node: Node) -> State:
        words = await self.call(node, ACCESSIBLE, "GetState")
        return State(words[0])

    async def extents(self, node: Node, coordinates: int) -> Rect:
        return Rect.sized(*await self.call(node, COMPONENT, "GetExtents", "u", coordinates))

    async def _property(self, node: Node, interface: str, name: str) -> Any:
        _, value = await self.call(node, PROPERTIES, "Get", "ss", interface, name)
        return value


@asynccontextmanager
async def open_bus() -> AsyncIterator[Bus]:
    """Accessibility has a bus of its own, whose address the session's bus tells."""
    address = os.environ.get("AT_SPI_BUS_ADDRESS")
    if not address:
        async with open_dbus_router("SESSION") as session:
            address = await Bus(session).call(LAUNCHER, "org.a11y.Bus", "GetAddress")
    async with open_dbus_router(address) as router:
        yield Bus(router)
