from input.simulated import cued_runs
from parsers.emg import EmgParser
from streams.vocabulary import Command


def example(seed):
    return cued_runs(EmgParser.prompts(None, [Command.SHOOT], seed), seed)[1]
