from input.simulated import cued_runs
from parsers.finger import FingerParser
from streams.vocabulary import Command


def example(seed):
    return cued_runs(FingerParser.prompts(None, list(Command)), seed)[0]
