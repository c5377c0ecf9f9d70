"""A simulated person with a list of cells to select, whom the product takes for a real one."""

from dataclasses import replace
from unittest.mock import patch

from acquisition.events import Decision, Flash, Trial
from bci_app.cli.terminal import Terminal
from bci_app.tasks.speller.building import make_keyboard
from bci_app.workflows.start import run_speller
from benchmarks.people.runs import simulated

SURE = 0.995  # the confidence: a script asks for unlikely cells, and can't mend a wrong selection


class Person(Terminal):
    """Looks through the pages for each of `script`. A function in it is called when its turn comes, and a
    number is so many seconds of looking away. `alter` may change what the headset gives."""

    def __init__(self, *script):
        super().__init__()
        self.script = list(script)
        self.said = []
        self.copied = []
        self.bell = []
        self.trials = []
        self.outputs.speak = self.said.append
        self.outputs.copy = self.copied.append
        self.outputs.ring = lambda on: self.bell.append((on, self._clock.now()))
        self.outputs.prepare_sound = self.outputs.click = lambda: None
        self.alter = lambda messages: messages
        self._wanted = None
        self._opened = set()
        self._away_until = None
        self._items = ()

    @property
    def state(self):
        return self.session.task.machine.state

    def wait_for(self, call):
        connection = call()
        self._clock = connection.clock
        self._source = source = connection.source
        parts = {
            "info": replace(source.info, simulated=False),
            "read": lambda timeout: self.alter(source.read(0)),
        }
        return replace(connection, source=type("Headset", (), parts))

    def run(self, session, watch=None):
        self.session = session
        scene = session.scene
        session.listeners.append(self._watch)

        def look(ahead=0.0):
            self.scene = scene(ahead)
            if self._away_until and session.clock.now() >= self._away_until:
                self._away_until = None
                self._go_on()
            return self.scene

        session.scene = look
        return super().run(session)

    def _go_on(self):
        while self.script and callable(self.script[0]):
            self.script.pop(0)()
        self._wanted = None
        if not self.script:
            self.session.time_limit = 0
        elif not isinstance(self.script[0], str):
            self._away_until = self.session.clock.now() + self.script.pop(0)
        else:
            pages = [
                item for item in self._items[::-1] if item.startswith("<page:") and item not in self._opened
            ]
            self._wanted = self.script[0] if self.script[0] in self._items else [*pages, "<page:main>"][0]

    def _watch(self, news):
        if isinstance(news, Trial):
            self.trials.append(news)
            self._items = news.items
            if news.lesson and not self._away_until:
                self._wanted = news.lesson.item
            elif not self._away_until:
                self._go_on()
        elif isinstance(news, Flash):
            # Twice the response, so that nothing is selected by mistake.
            self._source.see(news.time, 2 * (self._wanted in news.items))
        elif isinstance(news, Decision) and news.accepted and self._wanted:
            if news.item == self.script[0]:
                self._opened = set()
                del self.script[0]
            else:
                self._opened.add(news.item)

    def spell(self, model_file, record=None, resume=False, capitals=True, **tables):
        """With `capitals`, the person has chosen to write in them, so that the text reads like the script."""

        def keyboard(*arguments):
            made = make_keyboard(*arguments)
            if capitals:
                made.keep_capitals()
            return made

        tables.setdefault("stopping", {"confidence": SURE})
        seconds = sum(60 if callable(step) or isinstance(step, str) else step for step in self.script) + 90
        with (
            patch("bci_app.workflows.spell.run.make_keyboard", keyboard),
            patch("bci_app.tasks.grid.task.ZOOM_CONFIDENCE", SURE),
        ):
            outcome, self.model = run_speller(
                simulated(record, seed=4, **tables), self, model_file, seconds=seconds, resume=resume
            )
        assert not self.script
        return outcome


def spell(model_file, *script, **options):
    """The outcome of a run in which the person selects all of `script`, and the person."""
    person = Person(*script)
    return person.spell(model_file, **options), person
