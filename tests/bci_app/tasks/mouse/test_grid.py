import math
from contextlib import nullcontext

import pytest

from acquisition.events import Decision, Position, Trial
from acquisition.files.read import read_recording
from bci_app.config.languages import load_language
from bci_app.config.toml import find_preset, preset_names, read_toml
from bci_app.simulator.grid_gaze import GridGaze
from bci_app.tasks.grid import pages as grid_pages
from bci_app.tasks.mouse.pointer import (
    AGAIN,
    BACK,
    CLICK,
    DOUBLE,
    DOWN,
    DRAG,
    DROP,
    GRID,
    MORE,
    RIGHT,
    RING,
    SCREEN,
    SPELLER,
)
from bci_app.tasks.mouse.task import PATIENCE
from bci_app.workflows.live.sessions import recorded_model, replay_session, replay_settings
from benchmarks.tasks import grid_task
from stimulus.ring import clamp
from stimulus.zoom import Zoom
from tests.support.mice import Grid, Noted
from tests.support.person import spell
from tests.support.runs import bci, simulated, simulated_session

BUTTONS = (CLICK, DOUBLE, RIGHT, DRAG)
BUTTON = (700, 300, 780, 324)  # within one cell


@pytest.mark.parametrize("place", [(0, 0), (1920, 1080), (700, 333), (1919, 4)])
@pytest.mark.parametrize("button", BUTTONS)
def test_two_zooms_reach_any_place_and_only_the_action_moves_the_pointer(place, button):
    run = Grid()
    assert not set(BUTTONS) & set(run.scene.layout.items)
    mark = run.zoom_to(place)
    assert math.dist(mark, place) < 12.6
    assert (run.pointer.position, run.pointer.actions) == ((960, 540), [])
    run.select(button)
    assert (run.pointer.actions, run.pointer.places, run.scene.zoom.span) == ([button], [mark], 0)


def test_the_switch_stops_a_click_that_is_announced_and_lets_go_of_a_drag():
    run = Grid()
    run.zoom_to((500, 500))
    run.select(CLICK, then=0.1)
    run.task.press(run.now)
    run.wait(5)
    assert (run.pointer.actions, run.scene.zoom.span) == ([], 0)
    run.zoom_to((500, 500))
    run.select(DRAG)
    run.task.press(run.now)
    assert run.pointer.actions == [DRAG, DROP]


def test_back_undoes_each_step():
    run, seen = Grid(), []
    for item in ("<cell:3>", "<cell:70>", "<cell:0>", "<cell:8>", MORE):
        seen.append((run.scene.zoom, run.scene.layout))
        run.select(item)
    while seen:
        run.select(BACK)
        assert (run.scene.zoom, run.scene.layout) == seen.pop()


def test_a_zoom_that_is_taken_back_is_unlearnt():
    run, retracts = Grid(), []
    for item in ("<cell:3>", "<cell:70>", BACK, "<cell:71>", MORE, BACK):
        run.select(item)
        retracts.append(run.trial.retracts)
    assert retracts == [(), (), (1,), (), (), ()]


@pytest.mark.parametrize("item", [*BUTTONS, DOWN, "<call>"])
def test_an_action_must_be_surer_than_a_zoom_and_doubt_does_nothing(item):
    run = Grid()
    run.zoom_to((500, 500))
    assert run.trial.confidences[item] >= 0.98 > run.trial.confidence
    run.select(item, accepted=False)
    assert not run.pointer.actions and run.task.last_selected != item and run.scene.zoom.span


@pytest.mark.parametrize(("confidence", "stays"), [(0.1, False), (0.7, True)])
def test_it_shows_the_desktop_again_in_the_end_unless_the_person_is_trying(confidence, stays):
    run = Grid()
    run.zoom_to((500, 500))
    run.now += PATIENCE
    run.select(CLICK, accepted=False, confidence=confidence)
    assert bool(run.scene.zoom.span) == stays


def chance_of(run, item):
    return run.trial.prior[run.trial.items.index(item)] / sum(run.trial.prior)


def test_a_control_makes_its_cell_likely_and_takes_one_zoom():
    run = Grid(desktop=[BUTTON])
    assert chance_of(run, run.scene.zoom.cell_at((740, 310))) > 10 * chance_of(run, "<cell:0>")
    assert run.zoom_to((740, 310), times=1) == (740, 312)
    assert chance_of(run, CLICK) > 0.5
    run.select(CLICK)
    assert run.pointer.places == [(740, 312)]


@pytest.mark.parametrize("place", [(697, 310), (740, 328), (705, 302), (800, 390)])
def test_any_place_in_or_beside_a_control_stays_within_reach(place):
    run = Grid(desktop=[BUTTON])
    mark = run.zoom_to(place, times=3)
    assert math.dist(mark, place) < 5
    assert (clamp(mark, BUTTON) == mark) == (clamp(place, BUTTON) == place)


def test_a_place_that_was_clicked_is_likelier_the_next_time():
    run = Grid()
    cell = run.scene.zoom.cell_at((740, 310))
    before = chance_of(run, cell)
    run.zoom_to((740, 310))
    run.select(CLICK)
    assert chance_of(run, cell) > 5 * before


def test_the_desktop_is_shown_while_the_system_is_asked_and_its_answer_is_waited_for():
    run = Grid()
    run.zoom_to((740, 310))
    run.pointer.desktop = None
    run.select(CLICK)
    assert not run.scene.zoom.span and CLICK in run.trial.items
    run.pointer.controls = [BUTTON]
    run.step()
    assert CLICK not in run.trial.items


def test_a_drag_goes_to_another_screen_and_last_place_leads_back_there():
    run = Grid((1920, 0, 3000, 1920))
    start = run.zoom_to((100, 100))
    run.select(DRAG, SCREEN)
    end = run.zoom_to((2500, 1500))
    assert math.dist(end, (2500, 1500)) < 12
    run.select(DROP, AGAIN, CLICK, DOWN)
    assert (run.pointer.actions, run.pointer.places) == ([DRAG, DROP, CLICK, DOWN], [start, end, end, end])


def test_a_call_lets_go():
    run = Grid()
    start = run.zoom_to((100, 100))
    run.select(DRAG)
    run.zoom_to((900, 900))
    run.select("<call>")
    assert (run.pointer.actions, run.pointer.places) == ([DRAG, DROP], [start, start])


@pytest.mark.parametrize("item", [SPELLER, "<talk>", RING, "<pause>", "<call>"])
def test_the_menu_leads_everywhere_else(item):
    run = Grid()
    run.select(MORE, item)
    assert (run.task.take_selected(), run.pointer.actions) == (item, [])


@pytest.mark.parametrize("name", preset_names("languages"))
def test_each_language_has_its_own_word_for_each_control(name):
    own = read_toml(find_preset("languages", name, "language"))["labels"]
    assert {item[1:-1] for item in (*grid_pages.ACTIONS, *grid_pages.MENU, SCREEN, DROP, GRID)} <= set(own)


def test_the_simulated_person_takes_their_time_and_may_misjudge_a_border():
    zoom, wanted = Zoom((0, 0, 1400, 800), (0, 0), goal=(197, 50)), set()
    for seed in range(20):
        gaze = GridGaze(1.0, seed)
        wanted.add(gaze.look(0, zoom, zoom.cells))
        assert (gaze.watched(0.9), bool(gaze.watched(5))) == (None, True)
    assert wanted == {"<cell:1>", "<cell:2>"}


def test_ten_unattended_minutes_do_nothing(model, tmp_path):
    setup, pointer = simulated(tmp_path / "run.xdf", seed=3), Noted()
    session = simulated_session(setup, "mouse", grid_task(setup.settings, pointer, None, 3), model)
    session.time_limit = 600
    outcome = session.run()
    assert outcome.flashes > 3000 and not pointer.actions
    # A zoom does nothing but change the picture.
    selected = [each.item for each in outcome.decisions if each.accepted]
    assert len(selected) <= 1 and all(item.startswith("<cell:") for item in selected)


def test_the_demo_clicks_small_targets_and_replays(tmp_path):
    words = ("--pointer", "grid", "--target-size", 24, "--goals", 2, "--headless")
    demo = bci("demo", "--paradigm", "mouse", *words, "--record", tmp_path / "run.xdf")
    assert demo["reached"] == 2
    again = bci("replay", tmp_path / "run.xdf", "--headless", "--chunk", 77)
    assert (again["selections"], again["text"]) == (demo["selections"], "")
    recording = read_recording(tmp_path / "run.xdf")
    session = replay_session(recording, recorded_model(recording), replay_settings(recording), math.inf)
    session.start()
    while not ((scene := session.step()).zoom and scene.zoom.span):
        assert not session.done
    session.close()
    assert scene.zoom.goal == next(each.goal for each in recording.events if isinstance(each, Position))


def test_each_trial_comes_with_its_place_for_a_listener_who_joins_late():
    run = Grid()
    run.events.clear()
    run.task.handle(Decision(run.now, 0, "<cell:0>", 460, 0.0, accepted=False), run.now)
    run.wait(0.5)
    assert [type(each) for each in run.events if isinstance(each, Position | Trial)] == [Position, Trial]


def test_without_a_mouse_model_the_speller_leads_to_the_grid_and_back(model_file, monkeypatch):
    pointer = Noted()
    monkeypatch.setattr("bci_app.cli.terminal.TerminalOutputs.pointer", lambda _: nullcontext(pointer))
    script = "A", "<mouse>", "<cell:20>", "<cell:40>", CLICK, MORE, RING, MORE, "<talk>", "B"
    outcome, _ = spell(model_file, *script)
    assert (outcome.text, pointer.actions) == ("AB", [CLICK])
    assert load_language("en").say("no_mouse") in outcome.warnings
