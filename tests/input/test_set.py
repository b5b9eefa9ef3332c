"""`--set`, for devices and parsers alike."""

import pytest

from input.registry import driver_class
from parsers.registry import parser_class
from streams.errors import WingbeatError
from streams.pairs import parse_pairs


def value(model, pair):
    settings = model.model_validate(parse_pairs([pair], model))
    return getattr(settings, *settings.model_fields_set)


@pytest.mark.parametrize(
    ("device", "pair", "meant"),
    [
        ("5dt", "serial=12345", "12345"),
        ("5dt", "serial=1e5", "1e5"),
        ("5dt", "serial=1_000", "1_000"),
        ("5dt", "serial=2024-01-01", "2024-01-01"),
        ("5dt", "serial=", ""),
        ("5dt", "model=16", "16"),
        ("5dt", "Reverse-Left=yes", True),
        ("myo", "address=10:20:30", "10:20:30"),
        ("mouse", "vendor=0x046d", 0x046D),
        ("biopac", "labels=12", ("12",)),
        ("biopac", "channels=1,2", (1, 2)),
        ("biopac", "channels=[1, 2]", (1, 2)),
        ("biopac", "unit=true", "true"),
        ("cyberglove", "ports=COM3,COM4", ("COM3", "COM4")),
    ],
)
def test_a_devices_setting(device, pair, meant):
    assert value(driver_class(device).Settings, pair) == meant


@pytest.mark.parametrize(
    ("pair", "meant"),
    [
        (" repeat_seconds = 0.5", 0.5),
        ("thresholds={up = 0.4}", {"up": 0.4}),
        ('stream="My glove"', "My glove"),
        ("stream=My glove #2", "My glove #2"),
        ("stream=a=b", "a=b"),
        ("stream=42", "42"),
    ],
)
def test_a_parsers_setting(pair, meant):
    assert value(parser_class("finger").Settings, pair) == meant


@pytest.mark.parametrize("pair", ["hand", ""])
def test_a_word_without_a_value_is_refused(pair):
    with pytest.raises(WingbeatError, match="NAME=VALUE"):
        parse_pairs([pair])
