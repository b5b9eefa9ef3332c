"""A simulated patient's weekly check of bending the index finger, without screens."""

from datetime import date

import numpy as np

from game.app.weekly_flow import TRIALS, prompts
from input.simulated_patient import PatientModel
from parsers.weekly import measure_check
from streams import catalog
from streams.model import Run, Track
from streams.sensors import channels_of
from streams.vocabulary import END, Command
from streams.weekly import WeeklyCheck

RATE = 60
CHANNELS = channels_of("index-down", catalog.LEAP)


def cued_check(impairment, seed=0, commands=(Command.DOWN,), strength=1.0):
    """The run and its parts. Each step waits for the patient, as it does on screen."""
    body, now, cues, parts, values = PatientModel(impairment, seed), 0, [], [], []
    body.strength, waited = strength, impairment.reaction + max(impairment.rise, impairment.release)
    for measure in TRIALS:
        parts.append((now / RATE, measure))
        for prompt in prompts(measure, commands):
            cues.append((now / RATE, prompt.cue))
            body.hold(*cues[-1])
            count = round((prompt.seconds + waited) * RATE)
            values.append(body.samples(np.arange(now, now + count) / RATE)[0])
            now += count
    return Run(Track(catalog.LEAP, np.arange(now) / RATE, np.concatenate(values)), [*cues, (now / RATE, END)]), parts


def checked(impairment, seed=0, day=date(2026, 1, 5), strength=1.0):
    figures = measure_check(*cued_check(impairment, seed, strength=strength), {"down": CHANNELS})["down"]
    return WeeklyCheck(day=day, movement="index-down", sensor="leap", channels=CHANNELS, unit="degrees", **figures)
