"""Shows what the state machine says, tells it what happens, and carries out its commands."""

import math
from dataclasses import replace

from acquisition.events import Event, Notice, Trial
from bci_app.config.languages import Language
from bci_app.decoding.online.decoder import Scored
from bci_app.tasks.base import FlashingTask, Task
from bci_app.tasks.cells import cell_of
from bci_app.tasks.selecting import SelectingTask
from bci_app.tasks.sitting.alarm import Alarm, By
from bci_app.tasks.sitting.causes import BLOCKED, CALLED, PAUSED, STUCK
from bci_app.tasks.sitting.lights import Lights
from bci_app.tasks.sitting.lost import LostWatch
from bci_app.tasks.sitting.machine import AT_THE_LIGHTS, Command, Input, Machine, State
from stimulus.scene import Place, Scene

# Seconds that a fault's notice stays once it is mended. The notice itself uncovers a hidden window.
RECOVERED = 5.0


class Stage(Task):
    """One session's part of a sitting: its `activity`, or the `lights` while the person rests or calls.

    It has `handed_over` once the sitting must go on in a new session: because another model is needed, or because
    the person rests and it is past `hand_over_at`, which keeps a recording from growing for days.
    It raises and clears the alarm's causes. The alarm decides when each one rings.
    """

    def __init__(
        self,
        activity: FlashingTask,
        lights: Lights,
        machine: Machine,
        alarm: Alarm,
        watch: LostWatch | None,
        language: Language | None = None,
    ) -> None:
        super().__init__(language or activity.language)
        self.activity = activity
        self.machine = machine
        self.outbox = activity.outbox
        self.handed_over = False
        self.hand_over_at = math.inf
        self._lights = lights
        self._alarm = alarm
        self._watch = watch
        self._host = machine.host
        self._state: State | None = None
        self._activity_held_for = ""
        self._attended = -math.inf
        self._faulty_until = -math.inf
        self._last = Scene()

    @property
    def text(self) -> str:
        return self.activity.text

    @property
    def private(self) -> bool:
        return self.activity.private

    @property
    def goal(self) -> str | None:
        return self.activity.goal

    @property
    def goals(self) -> int:
        return self.activity.goals

    @property
    def falls_short(self) -> bool:
        return self.activity.falls_short

    @property
    def due(self) -> float:
        return min(self.activity.due, self._lights.due)

    @property
    def way_back(self) -> bool:
        return self.machine.has_pointed and self.machine.state is State.ELSEWHERE

    def go_back(self, now: float) -> None:
        self.machine.take(Input.POINT)
        self._obey(now)

    def shown(self, now: float) -> None:
        self.activity.shown(now)
        self._lights.shown(now)

    def hold(self, reason: str, now: float) -> None:
        super().hold(reason, now)
        self._obey(now)

    def acknowledge(self, now: float) -> None:
        if self._alarm.answer():
            self.machine.take(Input.ANSWERED)
            self._obey(now)

    def press(self, now: float) -> None:
        if self.machine.state in AT_THE_LIGHTS:
            self.machine.take(Input.PRESSED)
        elif not (self.activity.exercise or self.handed_over or self.machine.undo_pointing()):
            self.activity.press(now)
            if item := self.activity.take_selected():
                self._follow_selection(item, now)
        self._obey(now)

    def handle(self, news: Event | Scored, now: float) -> None:
        # The activity shows the warnings, so that none is used up while the person rests.
        if not (isinstance(news, Notice) and news.kind == "warning"):
            super().handle(news, now)
        self._feed_watch(news, now)
        for task in (self._lights, self.activity):
            task.handle(news, now)
            if item := task.take_selected():
                self._follow_selection(item, now)
        self._obey(now)

    def _feed_watch(self, news: Event | Scored, now: float) -> None:
        """But not with a calibration's flashes, which are meant to select nothing."""
        if self._watch and (self.machine.state in AT_THE_LIGHTS or isinstance(self.activity, SelectingTask)):
            self._watch.see(news, now)

    def advance(self, now: float) -> Scene:
        self._follow_faults(now)
        self._follow_person(now)
        self._obey(now)
        earlier_events = len(self.outbox)
        self._last = self._advance(now)
        # The watch must know each selection that has just opened, before its scores come as news.
        for event in self.outbox[earlier_events:]:
            if isinstance(event, Trial):
                self._feed_watch(event, now)
        self.done |= self.activity.done
        return self._last

    def _advance(self, now: float) -> Scene:
        if self.handed_over:
            return replace(self._last, lit=())
        if self.machine.state in AT_THE_LIGHTS or self._shows_fault(now):
            return self._scene_without_activity(now)
        scene = replace(self.activity.advance(now), place=self.activity.place)
        if self._alarm.ringing:
            return replace(scene, hint=f"{self._alarm.words} {self._how_to_answer()}")
        return scene

    def _scene_without_activity(self, now: float) -> Scene:
        """The lights, or during a fault only its words. Either says why the bell rings, if it does."""
        flashing = not self._alert and not self._shows_fault(now)
        scene = self._lights.advance(now) if flashing else Scene(kind="rest")
        cause = self._watch.cause(self.language) if self._watch else ""
        scene = replace(scene, place=self._place, alert=self._alert or self._alarm.words or cause)
        if ringing := self._alarm.ringing:
            hint = scene.hint if flashing and self._lights.confirming else self._how_to_answer()
            notice = self.language.say(ringing.heading)
            said = self.activity.last_words if ringing.name == CALLED else ""
            scene = replace(scene, notice=notice, hint=hint, said=said)
        return scene

    @property
    def _place(self) -> Place:
        """A rest from the pointer, in the speller's session, leaves the focus where it was."""
        from_pointer = self.machine.activity is State.POINTING and self._host is State.TALKING
        return "overlay" if from_pointer else self.activity.place

    def _how_to_answer(self) -> str:
        # Over another application the window takes no focus, and so gets no keys.
        return self.language.say("end_call" if self._place == "own" else "click_ends_call")

    def _rings_for(self, name: str) -> bool:
        ringing = self._alarm.ringing
        return ringing is not None and ringing.name == name

    def _shows_fault(self, now: float) -> bool:
        return self._rings_for(PAUSED) and now < self._faulty_until

    def _interrupt(self, now: float) -> None:
        """The lights start afresh after any pause or change of state."""
        self._lights.begin(now, self.machine.state is State.CALLING)

    def _follow_faults(self, now: float) -> None:
        if self._alert:
            self._faulty_until = now + RECOVERED
            self._alarm.raise_cause(PAUSED, self._alert)
        elif not self._shows_fault(now):
            self._alarm.clear(PAUSED, By.MENDING)
        self._alarm.tick()

    def _follow_person(self, now: float) -> None:
        machine = self.machine
        if self.activity.attended > self._attended:
            self._attended = self.activity.attended
            machine.note_attention()
        machine.tick(now, paused=bool(self._last.alert))
        if self._rings_for(CALLED):
            machine.take(Input.CALL)  # The switch raises that by itself, wherever the person is.
        if self._rings_for(STUCK):
            machine.take(Input.STUCK)
        if self._rings_for(BLOCKED) and machine.state is State.POINTING and machine.can_talk:
            # A pointer that can't move may never reach its menu. Until the carer comes they can at least talk.
            machine.take(Input.TALK)
            self.handed_over = True
        if not self._watch or self._alarm.ringing:
            return
        if self._watch.finds_trying(now):
            machine.take(Input.TRYING)
        elif machine.state is State.RESTING and self._watch.finds_electrodes_failed():
            self._ring_soon()

    def _follow_selection(self, item: str, now: float) -> None:
        self.machine.note_selection()
        if request := cell_of(item).request:
            self.machine.take(request)
            # A call begins before the other causes end, so that the bell has no gap.
            self._obey(now)
        self._alarm.clear(PAUSED, By.PERSON)
        self._alarm.clear(STUCK, By.PERSON)
        if self._watch and self._watch.selected(item, now):
            self._offer_lessons(now)

    def _obey(self, now: float) -> None:
        """Brings the screen, the alarm and the session into line with the machine. Calling it again does no harm."""
        machine = self.machine
        if machine.state is not self._state:
            self._state = machine.state
            self._interrupt(now)
            if self._watch:
                self._watch.forget()
        self.handed_over |= machine.host is not self._host
        if machine.state is State.RESTING and now >= self.hand_over_at and not self._lights.confirming:
            self.handed_over = True
        while machine.commands:
            self._carry_out(machine.commands.pop(0), now)
        self._hold_activity(now)
        self.outbox += self._alarm.take_calls()
        self.done |= self.handed_over or self.activity.done
        self.gave_up = self.activity.gave_up

    def _carry_out(self, command: Command, now: float) -> None:
        if command is Command.RING:
            self._alarm.raise_cause(CALLED)
        elif command is Command.END_CALL:
            self._alarm.clear(CALLED, By.PERSON)
        elif command is Command.RING_SOON:
            self._ring_soon()
        elif command is Command.OFFER_LESSONS:
            self._offer_lessons(now)
        elif command is Command.SWITCH_POINTER:
            self.handed_over = True

    def _hold_activity(self, now: float) -> None:
        off_screen = self.machine.state in AT_THE_LIGHTS or self.handed_over or self._shows_fault(now)
        reason = self._held or (self.language.say("paused") if off_screen else "")
        if reason != self._activity_held_for:
            self._activity_held_for = reason
            self.activity.hold(reason, now)

    def _ring_soon(self) -> None:
        """After that cause's delay, unless they select something meanwhile."""
        cause = self._watch.cause(self.language) if self._watch else ""
        self._alarm.raise_cause(STUCK, f"{self.language.say('stuck')}\n\n{cause}".strip())

    def _offer_lessons(self, now: float) -> None:
        cause = self._watch.cause(self.language) if self._watch else ""
        if cause:
            self.outbox.append(Notice(now, "warning", cause))
        self.activity.offer_lessons(cause)
