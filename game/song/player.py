"""The simulated player of `song`."""

from game.rules.base import RATE
from game.rules.player import Intent, SimulatedPlayer
from game.song.rules import SongRound

RISE, LINGER, AGAIN = 16, 20, 90  # steps: to bend a finger, to keep it bent, and from one try to the next


class SongPlayer(SimulatedPlayer):
    """Plays each note on its beat, or `seconds` after it was asked for if that is later. It tries until it is sung."""

    _voice, _until = "", 0

    def act(self, round: SongRound) -> Intent:
        sizes, note = dict.fromkeys(round.voices, 0.0), round.note
        if note is None or note.struck is not None:
            if note or round.tick < self._until:
                sizes |= {self._voice: 1.0} if self._voice in sizes else {}
            return Intent(efforts=sizes)
        since = round.tick - max(note.beat, note.shown + int(self.seconds * RATE))
        self._voice, self._until = note.voice, round.tick + LINGER
        phase = (since + RISE // 2) % AGAIN
        if since >= -RISE // 2 and phase < RISE + 2 * LINGER:
            sizes[note.voice] = min(phase / RISE, 1.0)
        presses = not round.by_finger and since >= 0 and since % AGAIN == 0
        return Intent(press=round.wanted if presses else None, efforts=sizes)
