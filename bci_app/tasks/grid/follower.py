"""The replay of the mouse's grid."""

from dataclasses import replace

from acquisition.events import Event, Position
from bci_app.decoding.online.decoder import Scored
from bci_app.tasks.follower import Follower
from bci_app.tasks.grid.pages import page
from stimulus.scene import Scene
from stimulus.zoom import Zoom


class GridFollower(Follower):
    """Draws the cells where the recording says that they were. What lay under them was never recorded."""

    _zoom: Zoom | None = None

    @property
    def text(self) -> str:
        return ""

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        if isinstance(news, Position) and news.screen:
            self._zoom = Zoom(news.screen, news.pointer, news.span, news.goal, news.goal_size, news.middle)

    def _advance(self, now: float) -> Scene:
        scene = replace(super()._advance(now), text=None)
        if scene.kind == "rest" or not scene.layout:
            return scene
        layout = page(scene.layout.items, scene.layout.columns, self.language)
        return replace(scene, layout=layout, kind="zoom", zoom=self._zoom, cue=None, chosen=None)
