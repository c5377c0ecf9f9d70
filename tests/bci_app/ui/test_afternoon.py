"""After one press of Start, a simulated person reaches everything by EEG alone, on a real X desktop."""

from contextlib import closing

import pytest

from acquisition.events import Call, Kind, Trial
from bci_app.config.settings import load_settings
from bci_app.workflows.live.models import history_of
from bci_app.workflows.usage import Counts, read_usage
from tests.support.desktop import Desktop
from tests.support.listener import wait_until
from tests.support.wearer import Wearer

MORE, PHRASES, ADJUST, KEYS = "<page:more>", "<page:phrases>", "<page:adjust>", "<page:keys>"


@pytest.mark.timeout(600)
def test_an_afternoon_alone(ada, sound_server, speech_server, x_display, tmp_path):
    def says(text, *route):
        def times():
            return [each.lower() for each in speech_server.said()].count(text)

        before = times()
        person.select(*route)
        wait_until(lambda: times() > before)

    def rings_until_the_person_ends_it(calls):
        sound_server.forget()
        wait_until(sound_server.rings)
        wait_until(lambda: doorbell.exists() and doorbell.read_text().split() == ["person"] * calls)
        person.wake()
        wait_until(lambda: [each.reason for each in person.of(Call)] == ["person", "over"] * calls)

    doorbell = tmp_path / "doorbell"
    with Desktop(x_display, tmp_path) as desktop, closing(Wearer("headset", "keen")) as person:
        other, home = desktop.open("other"), desktop.open("home")
        desktop.click(home, "More")
        desktop.click(home, "Start just once")

        person.write("hi")
        assert wait_until(sound_server.clicks)
        says("hi.", MORE, ".")
        says("i am thirsty", PHRASES, "<phrase:I am thirsty>")
        person.select(MORE, "<save-phrase>")
        says("hi.", PHRASES, "<page:messages>", "<phrase:hi.>")

        person.select(MORE, "<call>")
        rings_until_the_person_ends_it(1)

        says("volume 6 of 6", MORE, ADJUST, "<louder>")
        person.select(MORE, ADJUST, "<faster>")
        person.select(MORE, "<pause>")
        wait_until(lambda: person.trial.kind is Kind.RESTING)
        sound_server.wait_for_silence()
        person.wake()

        person.select(MORE, "<elsewhere>")
        person.write("ok")
        wait_until(lambda: other()["text"].lower() == "ok")
        person.select(MORE, KEYS, "<key:tab>")
        person.select(MORE, KEYS, "<key:esc>")
        wait_until(lambda: {"\t", "\x1b"} <= set(other()["keys"]))

        person.select(MORE, "<mouse>")
        before = desktop.do("getmouselocation").split()[:2]
        person.point(-120, "<call>")
        assert desktop.do("getmouselocation").split()[:2] != before
        rings_until_the_person_ends_it(2)
        person.point(-120, "<more>", "<more>", "<talk>")

        person.select(MORE, ADJUST, "<recalibrate>")
        person.write("a")
        assert len({each.lesson for each in person.of(Trial) if each.lesson and not each.lesson.offered}) == 4

        # The carer is back.
        desktop.do("key", "Escape")
        assert wait_until(lambda: "Back" in home() and home()["text"]).startswith("Typed")

    assert (ada.folder / "text.txt").read_text().lower().replace(" ", "") == "hi.a"
    kept = load_settings([ada.settings_file])
    assert (kept.output.volume, kept.speller.pace) == (1, 1)
    assert [each.lower() for each in kept.speller.saved_phrases] == ["hi."]
    assert history_of(ada, "speller", False)[0].load()[0].header.learnt > 0
    counts = sum(read_usage(ada.store(), ada.folder).values(), Counts())
    assert (counts.calls, counts.characters >= 6) == (2, True)
