"""A whole game in one folder, for tests alone: pull gently until the kite is in the wind, hold it there, let go."""

import random
from pathlib import Path

import numpy as np
from pydantic import Field

from game.contract import Game
from game.rules.base import RATE, Effect, Rules
from game.rules.definition import GameLevel
from game.rules.player import Intent, SimulatedPlayer
from streams.games import Findings, GameMeasure, Playback, finite
from streams.vocabulary import Command

BAND, SLACK = 0.1, 0.2


class KiteLevel(GameLevel):
    hold_seconds: float = Field(0.5, gt=0, le=10)


class KiteRound(Rules[KiteLevel]):
    def on_begin(self):
        self._random = random.Random(self.seed).random
        self._new_wind()

    @property
    def pull(self):
        return max(self.efforts.values(), default=0.0)

    def on_step(self):
        if self.wanted:
            self._steady += abs(self.pull - self.wind) <= BAND
            if self._steady >= self.level.hold_seconds * RATE or self.time >= self._until:
                self._end_wind(self.time < self._until)
        elif self.pull < SLACK and not self.held:
            if self.results[-1][1]:
                self.count(self.commands[0])
            self._new_wind()

    def _new_wind(self):
        self.wind, self._steady, self.wanted = round(0.4 + 0.5 * self._random(), 2), 0, self.commands[0]
        self._until = self.time + self.now.movement_seconds + self.level.hold_seconds + 1 / self.now.pace
        self.event("wind", tick=self.tick, at=self.wind)

    def _end_wind(self, met):
        self.collect(met, int(met))
        self.judge(self.wanted, met)
        self.event("kite", tick=self.tick, met=met, wind=self.wind, error=round(abs(self.pull - self.wind), 2))
        self.show(Effect("whistle", 0.5, 1 - self.wind))
        self.wanted = None


class KitePlayer(SimulatedPlayer):
    pull = 0.0

    def act(self, round):
        most = 1 / (self.seconds * RATE)
        self.pull += min(max((round.wind if round.wanted else 0) - self.pull, -most), most)
        return Intent(efforts={Command.UP: self.pull})


class KiteGame(Game):
    level, rules, player = KiteLevel, KiteRound, KitePlayer
    levels = Path(__file__).parent / "levels"
    reads_efforts = True

    def view(self):
        from tests.game.kite.view import KiteView

        return KiteView()

    def sound(self, name, step):
        return 0.3 * np.sin(np.arange(2000) / 5) if name == "whistle" else None

    def findings(self, events):
        kites = [(time, event) for time, event in events if event.get("event") == "kite"]
        errors = [error for _, event in kites if (error := finite(event.get("error"))) is not None]
        winds = [(time, 0.5, 1 - wind, bool(e.get("met"))) for time, e in kites if (wind := finite(e.get("wind")))]
        error = GameMeasure("wind_error", "Distance from the wind", float(np.mean(errors)) if errors else None, "share")
        return Findings([error], playback=Playback([wind[:3] for wind in winds], winds))
