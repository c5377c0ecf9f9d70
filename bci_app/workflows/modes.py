"""The person goes between talking, typing into other applications and the mouse."""

from contextlib import closing
from functools import partial
from typing import Literal

from acquisition.errors import UserError
from bci_app.config.languages import load_language
from bci_app.decoding.model import Model
from bci_app.decoding.online.decoder import Decoder
from bci_app.tasks.mouse.pointer import GRID, RING, SPELLER
from bci_app.tasks.speller import items
from bci_app.workflows.live.models import choose_model, model_kind
from bci_app.workflows.live.sitting import Sitting
from bci_app.workflows.mouse import MODEL_FOR, OTHER_WAY, point
from bci_app.workflows.spell.run import SpellerTurns, text_folder
from bci_app.workflows.spell.text_store import TextStore, Whereabouts
from bci_app.workflows.usage import UsageLog

Mode = Literal["talk", "elsewhere", "mouse"]
FROM_THE_MOUSE: dict[str | None, Mode] = {
    items.TALK: "talk",
    SPELLER: "elsewhere",
    RING: "mouse",
    GRID: "mouse",
}


class Modes:
    """A mode that can't be had leaves the person in the one that they came from, with the reason."""

    def __init__(self, sitting: Sitting) -> None:
        self._sitting, self._models = sitting, sitting.models
        sitting.callback(lambda: sitting.outcome.warnings.extend(self._store.warnings))
        folder = text_folder(sitting.setup.profile, sitting.simulated)
        self._store = sitting.enter_context(closing(TextStore(folder)))
        usage = sitting.enter_context(closing(UsageLog(folder)))
        sitting.listeners = {"speller": usage, "mouse": usage.calls_only}
        self._whereabouts = self._store.load_whereabouts()
        self._speller: SpellerTurns | None = None
        self._mode: Mode = "talk"
        self._way: str = sitting.setup.settings.mouse.pointer
        self._pointed = self._switched = False

    def run(self, mode: Mode | None) -> None:
        """Without a `mode`, from where the person last was."""
        sitting = self._sitting
        if mode is None:
            mode, sitting.state = self._whereabouts.mode, self._whereabouts.state
            self.speller().keyboard.private |= self._whereabouts.private
            # The person may have lost the use of their eyes since.
            mode = "talk" if sitting.setup.settings.serial.enabled else mode
        sitting.changed = self._save_whereabouts
        following = self._turn(mode)
        while following and not sitting.over:
            following = self._turn(following)

    def speller(self, optional: bool = True) -> SpellerTurns:
        """`optional` is as for `SpellerTurns`."""
        if not self._speller:
            self._speller = SpellerTurns(
                self._sitting, self._model("speller"), self._store, optional=optional
            )
            self._speller.keyboard.phrasebook.messages = self._whereabouts.messages
            if self._pointed:
                self._speller.keyboard.absent.discard(items.MOUSE)
        return self._speller

    def _turn(self, mode: Mode) -> Mode | None:
        """Gives the next."""
        sitting = self._sitting
        try:
            if mode == "mouse":
                with sitting.display.outputs.pointer():
                    model = self._pointing_model()
            else:
                speller = self.speller()
        except UserError as error:
            if mode == self._mode:
                raise
            sitting.warnings.append(str(error))
            sitting.outcome.finished = True
            return self._mode
        self._mode = mode
        if mode == "mouse":
            return self._point(model)
        wants_mouse = speller.take(mode == "elsewhere", self._pointed)
        self._mode = "elsewhere" if speller.keyboard.elsewhere else "talk"
        return "mouse" if wants_mouse else None

    def _point(self, model: Model) -> Mode | None:
        self._pointed, pace = True, self._speller.keyboard.adjustments if self._speller else None
        request = point(self._sitting, model, desktop=True, way=self._way, adjustments=pace)
        if request in (RING, GRID):
            self._way, self._switched = OTHER_WAY[self._way], True
        return FROM_THE_MOUSE.get(request)

    def _pointing_model(self) -> Model:
        """Without the one that it needs, the person points the other way. Only a switch that worked is kept."""
        switched, self._switched = self._switched, False
        try:
            model = self._model(MODEL_FOR[self._way])
        except UserError as error:
            model, self._way = self._model(MODEL_FOR[OTHER_WAY[self._way]]), OTHER_WAY[self._way]
            self._sitting.warnings.append(str(error))
            return model
        if switched and not self._sitting.simulated:
            self._store.later(partial(self._sitting.setup.profile.remember, "mouse", pointer=self._way))
        return model

    def _model(self, paradigm: str) -> Model:
        setup = self._sitting.setup
        if paradigm not in self._models:
            if paradigm == "mouse" and not setup.profile.models(model_kind(paradigm, setup.source.simulated)):
                raise UserError(load_language(setup.settings.language.name).say("no_mouse"))
            chosen = choose_model(None, setup, setup.settings.spelling if paradigm == "speller" else paradigm)
            # One that doesn't fit this headset must fail here, where the person has a mode to stay in.
            learns = setup.settings.learning.applies(chosen.model.can_learn)
            Decoder(self._sitting.connection.source.info, chosen.model, setup.settings.stopping.rule, learns)
            self._sitting.warnings += chosen.warnings
            self._sitting.adopt(paradigm, chosen)
        return self._models[paradigm]

    def _save_whereabouts(self) -> None:
        keyboard = self._speller.keyboard if self._speller else None
        now = Whereabouts(
            mode="mouse"
            if self._mode == "mouse"
            else "elsewhere"
            if keyboard and keyboard.elsewhere
            else "talk",
            state=self._sitting.state,
            private=bool(keyboard and keyboard.private),
            messages=keyboard.phrasebook.messages if keyboard else self._whereabouts.messages,
        )
        if now != self._whereabouts:
            self._whereabouts = now
            self._store.save_whereabouts(now)
