"""A simulated person with a list of cells to select, whom the product takes for a real one."""

from dataclasses import replace

from acquisition.events import Decision, Flash, Trial
from bci_app.cli.terminal import Terminal
from bci_app.workflows.spell.run import run_speller
from tests.support.runs import simulated


class Person(Terminal):
    """Looks through the pages for each of `script`. A function in it is called when its turn comes."""

    def __init__(self, *script):
        super().__init__()
        self.script, self.said, self.copied = list(script), [], []
        self.outputs.speak, self.outputs.copy = self.said.append, self.copied.append
        self._wanted, self._opened = None, set()

    def wait_for(self, call):
        connection = call()
        self._source = source = connection.source
        headset = type("Headset", (), {"info": replace(source.info, simulated=False), "read": source.read})
        return replace(connection, source=headset)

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
    outcome, _ = run_speller(
        simulated(record, seed=4, **tables), person, model_file, seconds=60 * len(script) + 1
    )
    assert not person.script
    return outcome, person
