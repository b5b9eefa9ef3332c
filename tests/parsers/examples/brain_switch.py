from input.simulated_eeg import BrainModel, brisk_prompts, cued_run


def example(seed):
    return cued_run(brisk_prompts(["shoot"] * 12, seed, 4), BrainModel(seed, ("C3", "Cz", "C4")))
