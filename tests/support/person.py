"""A simulated person with a list of cells to select, whom the product takes for a real one."""

from contextlib import contextmanager
from dataclasses import replace

from acquisition.clock import VirtualClock
from acquisition.events import Decision, Flash, Trial
from acquisition.simulator.source import SimulatedSource
from bci_app.cli.terminal import Terminal
from bci_app.workflows.live.connection import Connection
from bci_app.workflows.spell.run import run_speller
from tests.support.runs import simulated


class Person(Terminal):
    """Looks through the pages for each of `script`. A function in it is called when its turn comes."""

    def __init__(self, *script):
        self.script, self.said, self.copied = list(script), [], []
        self._wanted, self._opened = None, set()

    @contextmanager
    def connect(self, request):
        clock = VirtualClock()
        self._source = source = SimulatedSource(clock, "good", 5)
        headset = type("Headset", (), {"info": replace(source.info, simulated=False), "read": source.read})
        yield Connection(headset, clock)

    def speak(self, text):
        self.said.append(text)

    def copy(self, text):
        self.copied.append(text)

    def run(self, session, watch=None):
        self._session = session
        session.listeners.append(self._watch)
        return super().run(session)

    def _watch(self, news):
        if isinstance(news, Trial):
            while self.script and callable(self.script[0]):
                self.script.pop(0)()
            if not self.script:
                self._session.time_limit = 0
                return
            pages = [
                item for item in news.items[::-1] if item.startswith("<page:") and item not in self._opened
            ]
            self._wanted = self.script[0] if self.script[0] in news.items else [*pages, "<page:main>"][0]
        elif isinstance(news, Flash):
            # Twice the response, so that nothing is selected by mistake.
            for _ in range(2):
                self._source.see(news.time, self._wanted in news.items)
        elif isinstance(news, Decision) and news.accepted:
            reached = news.item == self.script[0]
            self._opened = set() if reached else {*self._opened, news.item}
            del self.script[:reached]


def spell(model_file, *script, record=None, **tables):
    """The outcome of a run in which the person selects all of `script`, and the person."""
    person = Person(*script)
    outcome, _ = run_speller(simulated(record, **tables), person, model_file, seconds=60 * len(script) + 1)
    assert not person.script
    return outcome, person
