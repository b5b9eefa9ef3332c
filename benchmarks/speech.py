"""Speaks every prompt in English and German:  python -m benchmarks.speech

It times the way from asking for a text to its start in the mixer, with frames of 1/60 s, and the voice's share of each
frame. The sound card's own delay is not in it.
"""

import os
import re
import time
from contextlib import closing

import numpy as np
import polib

from game.app.words import FOLDER
from game.sound import Sound
from game.speech.voice import Voice

FRAME_SECONDS = 1 / 60


def time_to_sound(voice: Voice, sound: Sound, text: str, language: str, work: list[float]) -> float:
    """Seconds; NaN if the text gave no sound. Each frame's work is added to `work`."""
    began = time.perf_counter()
    voice.say(text, language)
    work.append(time.perf_counter() - began)
    while voice.busy and not sound.speaking:
        time.sleep(FRAME_SECONDS)
        before = time.perf_counter()
        voice.step()
        work.append(time.perf_counter() - before)
    return time.perf_counter() - began if sound.speaking else np.nan


def main() -> None:
    """Print a line for each language."""
    os.environ["SDL_AUDIODRIVER"] = "dummy"
    entries = polib.pofile(str(FOLDER / "de.po"))
    texts = {"en": [entry.msgid for entry in entries], "de": [entry.msgstr for entry in entries]}
    with closing(Sound()) as sound, closing(Voice(sound)) as voice:
        for language, prompts in texts.items():
            work: list[float] = []
            waits = 1000 * np.array(
                [time_to_sound(voice, sound, re.sub(r"{\w+}", "12", text), language, work) for text in prompts]
            )
            median, slow = np.nanpercentile(waits, [50, 99])
            print(
                f"{language}: {np.isfinite(waits).sum()} of {len(waits)} texts sound, after {median:.0f} ms (median) "
                f"and {slow:.0f} ms (99th percentile); frame work {1000 * np.percentile(work, 99):.2f} ms (99th)"
            )


if __name__ == "__main__":
    main()
