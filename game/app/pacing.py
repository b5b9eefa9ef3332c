"""When a calibration goes from one step to the next. It draws nothing and reads no clock."""

from collections import Counter
from collections.abc import Sequence
from statistics import median

from game.app.host import SeenMotion
from streams.vocabulary import REST, Prompt

PATIENCE_SECONDS = 8.0  # for a movement to begin
USUAL_REACTION_SECONDS = 0.6  # a prompt's own length allows for this much
HOLD_SECONDS = 0.7
LONGEST_RISE_SECONDS = 6.0
QUIET_SECONDS = 1.2  # of rest before each movement, since parsers measure from there
LONGEST_RELEASE_SECONDS = 12.0  # a stiff hand may never come back to where it was
MISSES = 2  # a movement that has never come is asked for this often
SILENT_STEPS = 3


class Pacer:
    """Goes through the prompts at the patient's pace: a movement is waited for, and so is its release.

    No step is shorter than its prompt. Without a `SeenMotion`, each lasts exactly that long.
    """

    def __init__(self, prompts: Sequence[Prompt]) -> None:
        self.prompts, self.at = list(prompts), 0
        self.since = 0.0  # seconds in this step
        self.came: float | None = None  # when in this step the movement began
        self.missed = False  # the last movement did not come
        self.finished = False
        self._reactions: list[float] = []
        self._made: set[str] = set()
        self._misses: Counter[str] = Counter()
        self._silence: list[str] = []  # the cues that were missed since the last movement
        self._held = self._quiet = 0.0

    @property
    def prompt(self) -> Prompt:
        """The step now shown."""
        return self.prompts[self.at]

    @property
    def progress(self) -> float:
        """From 0 to 1. It stands still while a step waits."""
        done = sum(prompt.seconds for prompt in self.prompts[: self.at]) + min(self.since, self.prompt.seconds)
        return done / (sum(prompt.seconds for prompt in self.prompts) or 1)

    @property
    def reaction(self) -> float:
        """The usual time from a prompt to its movement; 0 if none has come."""
        return median(self._reactions) if self._reactions else 0.0

    @property
    def deserted(self) -> bool:
        """Whether the patient keeps still: several movements in a row did not come, and none is left that might."""
        left = {prompt.cue for prompt in self.prompts[self.at :]} - {REST}
        hopeful = left & self._made if self._made else left
        return bool(hopeful) and len(self._silence) >= SILENT_STEPS and hopeful <= set(self._silence)

    def step(self, dt: float, motion: SeenMotion | None) -> bool:
        """Let time pass. Returns whether the step has ended."""
        self.since += dt
        if motion is None:
            over = self.since >= self.prompt.seconds
        else:
            over = self._rested(dt, motion) if self.prompt.cue == REST else self._moved(dt, motion)
        if over:
            self._advance(judged=motion is not None)
        return over

    def _rested(self, dt: float, motion: SeenMotion) -> bool:
        self._quiet = 0.0 if motion.moving else self._quiet + dt
        waited = self._quiet >= min(QUIET_SECONDS, self.prompt.seconds) or self.since >= LONGEST_RELEASE_SECONDS
        return waited and self.since >= self.prompt.seconds

    def _moved(self, dt: float, motion: SeenMotion) -> bool:
        if self.came is None and motion.moving:
            self.came = self.since
        if self.came is None:
            return self.since >= max(PATIENCE_SECONDS, self.prompt.seconds)
        self._held = self._held + dt if motion.held or not motion.moving else 0.0
        arrived = self._held >= HOLD_SECONDS or self.since - self.came >= LONGEST_RISE_SECONDS
        return arrived and self.since >= self.prompt.seconds + max(0.0, self.came - USUAL_REACTION_SECONDS)

    def _advance(self, judged: bool) -> None:
        if judged and self.prompt.cue != REST:
            self._count(self.prompt.cue)
        if self.at + 1 == len(self.prompts):
            self.finished = True
            return
        before = self.prompt.cue
        self.at += 1
        # A movement that is shown in several steps has come already.
        self.came = 0.0 if self.came is not None and self.prompt.cue == before else None
        self.since = self._held = self._quiet = 0.0

    def _count(self, cue: str) -> None:
        self.missed = self.came is None
        if self.came is not None:
            self._reactions.append(self.came)
            self._made.add(cue)
            self._silence = []
            return
        self._misses[cue] += 1
        self._silence.append(cue)
        if self._misses[cue] >= MISSES and cue not in self._made:
            self._drop(cue)

    def _drop(self, cue: str) -> None:
        """Ask for this movement no more, nor for the rest that would follow it."""
        kept, dropping = self.prompts[: self.at + 1], False
        for prompt in self.prompts[self.at + 1 :]:
            dropping = prompt.cue == cue or (dropping and prompt.cue == REST)
            if not dropping:
                kept.append(prompt)
        self.prompts = kept
