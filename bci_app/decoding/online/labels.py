"""Gives scored flashes their labels back, for views that may know them. The decoder itself never does."""

from collections import deque

from acquisition.events import Flash
from bci_app.decoding.online.decoder import Scored


class Labels:
    """The decoder scores every flash once and in order, so the two are paired by their order."""

    def __init__(self) -> None:
        self._waiting: deque[bool | None] = deque()

    def pair(self, news: object) -> tuple[Scored, bool | None] | None:
        """Takes all that goes into a decoder and all that comes out. A score gives itself and its label."""
        if isinstance(news, Flash):
            self._waiting.append(news.target)
        return (news, self._waiting.popleft()) if isinstance(news, Scored) else None
