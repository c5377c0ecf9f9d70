"""The replay of the ring."""

from dataclasses import replace

from acquisition.events import Event, Flash, Position, Steer, Trial
from bci_app.decoding.online.decoder import Scored
from bci_app.tasks.follower import Follower
from bci_app.tasks.ring.pages import ring_layout
from stimulus.ring import DIRECTIONS, Point, ring_centre
from stimulus.scene import Field, Scene


class RingFollower(Follower):
    """Draws the pointer on the path that the decoder computes anew, and between moves where the recording has it.

    It types nothing, and clicks nothing.
    """

    _field: Field | None = None
    _steered: Point | None = None  # during a move
    _ring: Point | None = None

    @property
    def text(self) -> str:
        return ""

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        if isinstance(news, Position):
            self._field = Field(news.size, news.pointer, news.pointer, news.goal, news.goal_size)
        elif isinstance(news, Steer):
            self._steered = news.pointer
        elif isinstance(news, Scored) and news.aim and self._steered:
            self._steered = news.aim.pointer
        elif isinstance(news, Trial):
            self._steered = None
        elif isinstance(news, Flash) and news.selection is None:
            self._layout = None

    def _advance(self, now: float) -> Scene:
        scene = super()._advance(now)
        if scene.kind == "rest":
            return scene
        layout = ring_layout(scene.layout.items if scene.layout else DIRECTIONS)
        field = self._field
        if field:
            pointer = self._steered or field.pointer
            self._ring = ring_centre(pointer, [(0, 0, *field.size)], self._ring)
            field = replace(field, pointer=pointer, ring=self._ring)
        return replace(scene, layout=layout, kind="ring", text=None, field=field)
