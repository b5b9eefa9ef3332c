"""A programme is kept beside the prescription, travels home, and never troubles a home on the first release."""

import pytest

from streams.errors import WingbeatError
from streams.prescription import Prescription
from streams.programme import FILE, FIRST_LEVELS, Exercise, Programme
from tests.wingbeat.test_clinic_exchange import world  # noqa: F401
from wingbeat.clinic import patients
from wingbeat.exchange import bundles
from wingbeat.exchange.at_home import exchange, pair
from wingbeat.exchange.state import HomeLink, orders_file
from wingbeat.profiles.profile import Profile

TWO = Programme(
    exercises=[
        Exercise(movement="wrist", side="left", level="thermals", repetitions=40, minutes=4.5),
        Exercise(movement="hand", side="Left", level="meadow", repetitions=60, minutes=5),
    ]
)


def test_an_old_prescription_is_a_programme_of_one():
    old = Prescription(exercise="orchard", repetitions=120, minutes=9)
    assert Programme.of(old).exercises == (Exercise(level="orchard", repetitions=120, minutes=9),)
    assert Programme.of(old).in_force(old)


def test_it_travels_home_and_the_prescription_beside_it_is_one_that_the_first_release_can_play(world):  # noqa: F811
    world.deliver()
    world.copy().save_programme(TWO)
    world.deliver()
    assert exchange(world.patient).updated and world.patient.programme() == TWO
    assert not exchange(world.patient).updated
    secret = HomeLink.load(world.patient.folder).secret
    with bundles.opened(orders_file(world.stick, world.patient.id), secret, bundles.FromClinic) as (orders, _):
        assert orders.prescription == Prescription(repetitions=100, minutes=9.5)
    world.copy().save_programme(Programme())
    world.deliver()
    assert exchange(world.patient).updated and not world.patient.programme().exercises
    with world.clinic():
        patients.delete_patient(world.copy())
    assert not list((world.stick / "to-home").iterdir())


def test_one_that_was_made_at_home_shows_at_the_clinic_and_its_echo_is_no_news(world):  # noqa: F811
    at_home = Profile.create("Ann")
    at_home.save_programme(TWO)
    pair(at_home, world.stick)
    exchange(at_home)
    world.deliver()
    with world.clinic():
        assert Profile.open("Ann").programme() == TWO
    assert not exchange(at_home).updated


def test_a_prescription_from_a_clinic_that_knows_no_programmes_takes_its_place(world):  # noqa: F811
    world.deliver()
    world.patient.save_programme(TWO)
    world.copy().save_prescription(Prescription(exercise="orchard"))
    world.deliver()
    exchange(world.patient)
    assert not world.patient.programme().exercises and world.patient.stored_programme() == TWO


@pytest.mark.parametrize(("level", "told"), [("Meadow", "meadow"), ("nest", ""), ("my-own", "")])
def test_the_prescription_names_only_a_level_that_the_first_release_has(level, told):
    assert Programme(exercises=[Exercise(level=level)] * 2).folded_into(Prescription()).exercise == told
    assert len(FIRST_LEVELS) == 15


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is empty"),
        ("version = 2", "Update Wingbeat"),
        ('[[exercises]]\nside = "up"', "exercises.1.side"),
        ("[[exercises]]\nminutes = 100\n[[exercises]]\nminutes = 100", "lower a dose"),
    ],
)
def test_a_bad_file_is_named_with_its_remedy(text, words):
    profile = Profile.create("Ann")
    (profile.folder / FILE).write_text(text)
    with pytest.raises(WingbeatError, match=words):
        profile.programme()
