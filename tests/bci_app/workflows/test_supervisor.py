"""The kiosk's supervisor with its real limits, on the virtual clock. `test_kiosk.py` has real processes."""

from unittest.mock import Mock

import pytest

from acquisition.clock import VirtualClock
from bci_app.config.profiles import Profile
from bci_app.config.settings import Settings
from bci_app.workflows.kiosk.supervisor import Supervisor

STARTING = 4  # seconds before a run flashes


class Run:
    """It flashes for `lasts` seconds, and crashes."""

    def __init__(self, clock, lasts, calls=False):
        self._clock, self._began, self._lasts, self._calls = clock, clock.now(), lasts, calls
        self.state, self.heard, self.calling, self.answers = "waiting", clock.now(), None, 0

    def ended(self):
        self.heard = self._clock.now()
        if self.heard >= self._began + STARTING:
            self.state, self.calling = "calling" if self._calls else "running", self._calls
        return self.heard >= self._began + STARTING + self._lasts

    def close(self):
        pass

    def cause(self):
        return "The program crashed."


def bell_during(seconds, runs, carer_at=None, held_at=None):
    """(second, ringing) for each change. `runs` gives each run's arguments, and its last is used again."""
    clock, screen, changes = VirtualClock(), Mock(), []
    began = clock.now()
    screen.outputs.ring = lambda on: changes.append((round(clock.now() - began), on))

    def attend(step, press):
        for second in range(seconds):
            clock.advance_to(began + second)
            if second == carer_at:
                press()
            assert not step()
        screen.outputs.ring = Mock()

    def spawn(command):
        return Run(clock, *(runs.pop(0) if len(runs) > 1 else runs[0]))

    screen.run = attend
    screen.take_call = lambda: round(clock.now() - began) == held_at
    Supervisor([], Settings(), Profile(), screen, clock, spawn).run()
    return changes


@pytest.mark.parametrize(("lasts", "within"), [(12, 60), (80, 300)])
def test_a_crash_early_in_every_run_rings_and_goes_on_ringing(lasts, within):
    [(second, on)] = bell_during(3000, [(lasts,)])
    assert on and second <= within


def test_a_held_switch_rings_here_only_while_the_program_cannot_hear_it():
    assert bell_during(50, [(600,)], carer_at=30, held_at=2) == [(2, True), (30, False)]
    assert bell_during(50, [(600,)], held_at=20) == []


def test_a_crash_now_and_then_is_mended_in_silence():
    assert bell_during(5000, [(600,)]) == []


def test_the_bell_stops_once_a_run_has_lasted():
    assert [on for _, on in bell_during(600, [(12,)] * 3 + [(9999,)])] == [True, False]


def test_it_rings_again_if_the_carer_leaves_it_crashing():
    assert [on for _, on in bell_during(200, [(12,)], carer_at=100)] == [True, False, True]


def test_a_crash_during_a_call_rings_at_once_until_the_program_does_again():
    assert bell_during(100, [(20, True), (9999, True)]) == [(24, True), (29, False)]


def test_a_call_that_the_program_does_not_take_up_again_is_left_to_the_carer():
    assert bell_during(900, [(20, True), (9999,)], carer_at=800) == [(24, True), (800, False)]
