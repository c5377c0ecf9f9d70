"""Mirrors flashes that were presented elsewhere: in a recording, or by another program."""

from acquisition.events import Cue, Decision, Event, Flash, Kind, Start, Trial
from bci_app.config.languages import Language
from bci_app.decoding.online.decoder import Scored
from bci_app.tasks.base import Task
from bci_app.tasks.speller.items import labelled
from bci_app.tasks.speller.transcript import Transcript
from stimulus.layout import Layout
from stimulus.scene import Scene

USUAL_FLASH = 0.06  # seconds, where the marker doesn't say
CHOSEN_SHOWN = 2.0
FOLLOWING = "Following another program's flashes."


class Follower(Task):
    def __init__(
        self,
        hint: str = "",
        span: tuple[float, float] | None = None,
        start: Start | None = None,
        language: Language | None = None,
    ) -> None:
        """`span` is when a recording starts and ends, for the progress bar."""
        super().__init__(language)
        self._hint = hint
        self._span = span
        self._transcript = Transcript(start)
        self._layout: Layout | None = None
        self._cue: str | None = None
        self._resting = False
        self._lit: tuple[str, ...] = ()
        self._chosen: str | None = None
        self._lit_until = 0.0
        self._chosen_until = 0.0

    @property
    def text(self) -> str:
        return self._transcript.draft.text

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        if not isinstance(news, Scored):
            self._transcript.note(news)
        if isinstance(news, Trial):
            self._layout = labelled(news.items, news.columns)
            self._cue = None
            self._resting = news.kind is Kind.RESTING
        elif isinstance(news, Cue):
            self._cue = news.item
        elif isinstance(news, Flash):
            self._resting &= news.selection is not None
            self._lit = news.items
            self._lit_until = now + (news.duration or USUAL_FLASH)
        elif isinstance(news, Decision) and news.accepted:
            self._chosen = news.item
            self._chosen_until = now + CHOSEN_SHOWN

    def _advance(self, now: float) -> Scene:
        progress = None
        if self._span:
            start, stop = self._span
            progress = round(min(max((now - start) / ((stop - start) or 1), 0), 1), 3)
        return Scene(
            self._layout,
            "rest" if self._resting else "grid",
            lit=self._lit if now < self._lit_until else (),
            cue=self._cue,
            chosen=self._chosen if now < self._chosen_until else None,
            text=self._transcript.draft.shown,
            progress=progress,
            hint=self._hint,
        )
