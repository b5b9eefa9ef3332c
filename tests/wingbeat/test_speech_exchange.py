"""The therapist switches the voice on from the clinic."""

from streams.programme import Exercise, Programme
from tests.wingbeat.test_clinic_exchange import world  # noqa: F401
from wingbeat.exchange.at_home import exchange
from wingbeat.profiles.speech import prescribe_speech, speech_of, switch_speech


def test_it_travels_home_once_and_leaves_the_programme_there_alone(world):  # noqa: F811
    world.patient.save_programme(own := Programme(exercises=[Exercise(level="nest")]))
    world.deliver()
    prescribe_speech(world.copy(), True)
    world.deliver()
    assert exchange(world.patient).updated and speech_of(world.patient).on
    assert world.patient.programme() == own
    switch_speech(world.patient, False)
    assert not exchange(world.patient).updated and not speech_of(world.patient).on
