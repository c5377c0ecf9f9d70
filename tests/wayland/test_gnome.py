"""A simulated person at GNOME's real compositor and portal, with a native Wayland application beside ours."""

import json
import shutil
import sys
from contextlib import closing

import pytest

from acquisition.events import Call, Start
from tests.support.gnome import PROGRAMS, Gnome
from tests.support.listener import wait_until
from tests.support.runs import finish, spawn
from tests.support.wearer import Wearer

MORE = "<page:more>"
START = ("start", "--user=Ada", "--resume", "--publish", "--json")
STOP_BUTTON = 1340, 750


@pytest.fixture
def gnome():
    if not all(map(shutil.which, PROGRAMS)):
        pytest.skip("needs what scripts/setup --dev installs")
    with Gnome() as desktop:
        desktop.log_in()
        yield desktop


def start(gnome, *words, **variables):
    run = gnome.enter_context(spawn(*words, env=gnome.environment | variables))
    gnome.callback(run.kill)
    return run


@pytest.mark.timeout(400)
def test_a_person_rings_for_consent_and_then_types_and_clicks_elsewhere(ada, gnome, tmp_path):
    def other():
        return json.loads(told.read_text())

    told = tmp_path / "other.json"
    ada.remember("mouse", pointer="grid")
    ada.remember("call", after_s=5)
    gnome.start_portal()
    gnome.start(sys.executable, "-m", "tests.support.desktop", "other", told, QT_QPA_PLATFORM="wayland")
    wait_until(told.exists)
    with closing(Wearer("headset", "keen")) as person:
        run = start(gnome, *START)
        person.write("a")

        person.select(MORE, "<elsewhere>")
        (call,) = wait_until(lambda: person.of(Call))
        assert "remote interaction" in call.message
        gnome.consent()
        wait_until(lambda: person.of(Call)[-1].reason == "over")
        person.write("ok")
        wait_until(lambda: other()["text"].lower() == "ok")

        person.select(MORE, "<mouse>")
        person.point(-120, "<click>")
        wait_until(lambda: other()["clicks"])
        assert person.of(Start)[-1].paradigm == "mouse"

        wait_until(lambda: gnome.click(*STOP_BUTTON) or run.poll() is not None)
        warnings = finish(run, 30)["warnings"]
    assert any("ring only" in each for each in warnings)
    assert any("Use the ring" in each for each in warnings)


def test_without_xwayland_or_a_portal_the_speller_works_and_says_what_does_not(ada, gnome):
    with closing(Wearer("headset", "keen")) as person:
        run = start(gnome, *START, DISPLAY="")
        person.write("a")
        gnome.press("esc")
        result = finish(run, 30)
    assert result["text"].lower() == "a"
    assert any("GNOME and KDE Plasma do" in each for each in result["warnings"])


def test_the_doctor_says_that_this_portal_forgets(gnome):
    gnome.start_portal()
    checks = {each["name"]: each["ok"] for each in finish(start(gnome, "doctor", "--json"))["checks"]}
    assert (checks["Pointer and keyboard"], checks["Consent to type and point"]) == (True, False)
