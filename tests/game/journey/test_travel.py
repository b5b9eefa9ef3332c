import shutil
from datetime import timedelta
from types import SimpleNamespace

import pytest

from game.app.stored import Progress
from game.flight.rules import Round
from game.journey.route import GIFTS, PLACES
from game.journey.travel import Journey, share_of_goal
from game.rules.difficulty import Difficulty
from game.rules.level import load_level
from streams.errors import WingbeatError
from streams.prescription import Prescription
from streams.programme import Exercise, Programme
from tests.game.flight.pressers import VERY_SLOW
from tests.game.journey.travelling import MONDAY, after_steps, one_day, prescribed_days
from tests.game.rules.patients import PATIENTS
from tests.support import ROOT
from wingbeat.live.session import Session
from wingbeat.playing.host import SessionHost
from wingbeat.profiles.profile import Profile

GOAL = Prescription()


@pytest.mark.parametrize("days", range(1, 8))
def test_any_prescribed_dose_takes_twelve_weeks_with_a_gift_each_day_and_a_place_each_week(days):
    goal, journey, weeks = Prescription(days_per_week=days), Journey(), []
    for day in prescribed_days(goal, 12):
        assert not journey.over
        before, journey = journey, journey.after(1, goal, day)
        assert journey.steps > before.steps
        weeks.append(journey.week)
    assert weeks[days - 1 :: days] == list(range(1, 13))
    assert (journey.here, journey.news, len(journey.birds)) == (PLACES[-1], GIFTS, 13)
    assert journey.after(1, goal, MONDAY + timedelta(100)) == journey


@pytest.mark.parametrize("patient", [PATIENTS["strong"], PATIENTS["weak"], VERY_SLOW])
def test_a_weak_patient_travels_as_far_as_a_strong_one(patient):
    assert one_day(Journey(), patient, GOAL, MONDAY)[0].days[MONDAY] == pytest.approx(1 / 5, rel=0.02)


def test_sitting_through_rounds_earns_nothing_and_a_token_movement_little():
    idle, token = (Round(load_level("meadow"), 1) for _ in range(2))
    while not idle.over:
        if token.wanted and not token.repetitions:
            token.press(token.wanted)
        idle.step(), token.step()
    assert share_of_goal(idle, GOAL) == 0 < share_of_goal(token, GOAL) < 0.02


def test_a_programme_is_one_day_when_one_exercise_ends_by_repetitions_and_another_by_minutes():
    quick, slow = Exercise(repetitions=50, minutes=10), Exercise(repetitions=250, minutes=10)
    goal = Programme(exercises=(quick, slow)).folded_into(GOAL)
    first, second = (SimpleNamespace(repetitions=50, tries=0, results=[0] * 60, time=time) for time in (120, 600))
    assert share_of_goal(first, goal, quick) + share_of_goal(second, goal, slow) == pytest.approx(1)


def test_overdoing_it_leads_no_further_and_a_pause_costs_nothing():
    journey = Journey().after(1, GOAL, MONDAY)
    assert journey.after(3, GOAL, MONDAY) == journey
    for day in range(1, 7):
        journey = journey.after(2, GOAL, MONDAY + timedelta(day))
    assert journey.steps == 7
    assert journey.after(1, GOAL, MONDAY + timedelta(400)).steps == 8


def test_a_chosen_place_holds_until_a_new_one_is_reached():
    journey, day = after_steps(19, place="meadow"), MONDAY + timedelta(7)
    assert journey.after(0.5, GOAL, day).here == "meadow"
    assert journey.after(1, Prescription(days_per_week=1), day).here == "lavender"
    assert Journey(place="clouds").here == Journey(place="atlantis").here == "meadow"


def opened(folder):
    with Session(Profile(folder), simulated=True) as session:
        host = SessionHost(session)
        host.save()
        return host.progress


@pytest.fixture
def released(tmp_path):
    """A copy of a profile that the first release stored, with so many stars."""

    def copy(stars):
        file = shutil.copytree(ROOT / "tests/formats/v1/played", tmp_path / "patient") / "profile.toml"
        file.write_text(file.read_text().replace("stars = 3", f"stars = {stars}"))
        return file.parent

    return copy


@pytest.mark.parametrize(("stars", "places"), [(11, []), (12, ["coast"]), (500, ["coast", "mountains"])])
def test_stars_and_landscapes_of_the_first_release_are_kept(released, stars, places):
    folder = released(stars)
    for _ in range(2):
        progress = opened(folder)
        assert (progress.stars, progress.journey.places, progress.taught) == (stars, ["meadow", *places], ["flight"])


def test_new_stars_open_nothing_and_progress_keeps_the_keys_that_the_first_release_knows(released):
    folder = released(3)
    with Session(Profile(folder), simulated=True) as session:
        host = SessionHost(session)
        played = host.progress.after(1, 1, 90, Difficulty(pace=2), "glide")
        host.progress = played.model_copy(update={"journey": after_steps(9, bird="sunny")})
        host.save()
    assert set(Profile(folder).table("progress")) == {"stars", "rounds", "level", "difficulty", "days"}
    assert opened(folder) == host.progress != Progress()
    assert opened(folder).journey.is_closed("coast")


def test_a_damaged_journey_is_named_and_not_overwritten(released):
    file = released(3) / "profile.toml"
    file.write_text(damaged := file.read_text() + "\n[journey.days]\n2026-01-05 = -4\n")
    with pytest.raises(WingbeatError, match=r"\[journey\]"):
        opened(file.parent)
    assert file.read_text() == damaged
