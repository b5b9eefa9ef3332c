"""The rules of `song`: each note flies to a singer, and is sung when the patient makes that singer's movement."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from game.rules.base import RATE, Effect, Rules
from game.rules.difficulty import Result
from game.rules.stars import stars_for
from game.song.hand import PlayingHand
from game.song.level import Phrase, SongLevel
from streams.fingers import DRAGGED, FINGERS
from streams.vocabulary import ATTEMPT, Command

ON_BEAT, OFF_BEAT = 5, 2  # points
PERCH_Y, MIDDLE_X, APART = 0.56, 0.57, 0.152  # of the singers, in shares of the screen
LOW_TO_HIGH = (Command.DOWN, Command.SHOOT, Command.UP)
SHORTEST_FLIGHT, NARROWEST = 0.5, 0.1  # seconds
STEADY = 0.6  # of a note's flight: further from the beat than this, it may as well have been chance
ENCORE_BEAT = 18  # steps
HOLD_GRACE = 12  # steps from a press until its key must show as held


@dataclass
class AskedNote:
    """The note that is asked for. Times are in steps."""

    degree: int
    voice: str
    shown: int
    beat: int
    slack: int  # on either side of the beat
    gives_up: int
    hold: int
    struck: int | None = None
    judged: bool = False
    tried: bool = False


class SongRound(Rules[SongLevel]):
    """A voice is a finger, or a command where the sensor tells no fingers apart. The tune waits for each note."""

    def on_begin(self) -> None:
        self._phrases = self.level.phrases(self.seed % len(self.level.tunes))
        self.phrases_sung = 0
        self.sung: list[bool] = []  # for each finished note of this phrase, whether it was on the beat
        self.note: AskedNote | None = None
        self.voices: tuple[str, ...] = ()
        self.by_finger = False
        self._mind_voices()
        self.strays = self.as_asked = 0
        self._sounded: list[Result] = []
        self._hand, self._next_at = PlayingHand(), RATE
        self._encore: list[tuple[int, int]] = []  # (step, degree)
        self._strayed = self._trying = False
        self._watched: tuple[str, float, float] | None = None  # a finger, its greatest effort, and the others' then

    @property
    def phrase(self) -> Phrase:
        """The notes that are being sung."""
        return self._phrases[self.phrases_sung % len(self._phrases)]

    @property
    def in_encore(self) -> bool:
        """Whether the singers are repeating the finished phrase at its true speed, while the hand rests."""
        return len(self.sung) == len(self.phrase)

    @property
    def stars(self) -> int:
        """The tune waits, so chance would sing it too. Only notes near their beat with no stray movement count."""
        return 1 if self.strays > self.repetitions / 2 else stars_for(self.as_asked, len(self.results), self.whole)

    @property
    def threshold_results(self) -> Sequence[Result]:
        """Whether each note sounded at the first try. Its timing says nothing of the threshold."""
        return self._sounded

    def voice_of(self, degree: int) -> str:
        """Who sings this note. Fewer than five voices share the notes, from low to high."""
        return self.voices[(2 * degree + 1) * len(self.voices) // 10]

    def x_of(self, voice: str) -> float:
        """Where a voice's singer sits."""
        place = self.voices.index(voice) - (len(self.voices) - 1) / 2 if voice in self.voices else 0.0
        way = -1 if self.by_finger and self.level.side == "left" else 1
        return round(MIDDLE_X + way * place * APART * (1 if len(self.voices) > 3 else 1.35), 3)

    def press(self, command: Command, *, repeat: bool = False, source: str = "", time: float | None = None) -> None:
        if not repeat:  # the further taps of a held movement are no movements of their own
            super().press(command, source=source, time=time)

    def exert(self, efforts: Mapping[str, float], held: Iterable[str] = (), source: str = "") -> None:
        super().exert(efforts, held, source)
        self._mind_voices()

    def on_press(self, command: Command) -> None:
        if not self.by_finger and command in self.voices:  # else it is the finger's own command
            self._strike(str(command))

    def on_step(self) -> None:
        if self.by_finger:
            self._watch_others()
            if finger := self._hand.struck({voice: self.efforts[voice] for voice in self.voices}, self.held):
                self._strike(finger)
        if self.note:
            self._follow(self.note)
        elif self._encore and self.tick >= self._encore[0][0]:
            degree = self._encore.pop(0)[1]
            self._sound("encore", self.voice_of(degree), degree)
        elif self.tick >= self._next_at:
            self._ask()

    def outcome(self) -> dict[str, Any]:
        return {"strays": self.strays, "phrases": self.phrases_sung, "voices": list(self.voices)}

    def _mind_voices(self) -> None:
        fingers = tuple(finger for finger in FINGERS if finger in self.efforts)
        voices = fingers or tuple(str(command) for command in LOW_TO_HIGH if command in self.commands) or ("shoot",)
        if voices != self.voices:
            self.voices, self.by_finger = voices, bool(fingers)
            if self.note:
                self.note.voice = self.voice_of(self.note.degree)

    def _ask(self) -> None:
        if self.in_encore:
            self.phrases_sung, self.sung = self.phrases_sung + 1, []
        written, own = self.phrase[len(self.sung)], self.now.movement_seconds
        waited = self.phrase[len(self.sung) - 1].beats - 1 if self.level.rhythm and self.sung else 0
        flight = max(own, SHORTEST_FLIGHT) * (1 + 0.7 * waited)
        slack = max(0.4 * own * self.now.spacing**1.5, NARROWEST)
        voice = self.voice_of(written.degree)
        holds = written.beats > 1 and (self.by_finger or voice in self.holds)
        self.note = AskedNote(
            written.degree, voice, self.tick, self.tick + round(flight * RATE), round(slack * RATE),
            gives_up=self.tick + round((flight + slack + max(4.0, 2.5 * own)) * RATE),
            hold=round(self.level.hold * self.now.pace**0.5 * RATE) if holds else 0,
        )  # fmt: skip
        self.wanted, self._trying = self._command(voice), False
        self._hand.next_note(self.held)
        self._sound("call", voice, written.degree)

    def _follow(self, note: AskedNote) -> None:
        if note.struck is not None:
            self._mind_hold(note, self.tick - note.struck)
            return
        size = self.efforts.get(note.voice, 0.0)
        if size > ATTEMPT:
            self._trying = self._trying or note.voice not in self.held
        elif self._trying and size < ATTEMPT / 2:
            self._trying, note.tried = False, True
            self.tried(note.voice)
            self._sound("try", note.voice, note.degree)
        if self.tick > note.beat + note.slack:
            self._judge(note, False)
        if self.tick >= note.gives_up:
            self._sound("hum", note.voice, note.degree)
            self._end(note, False)

    def _strike(self, voice: str) -> None:
        note = self.note
        if note and note.struck is not None:
            return
        if not note or voice != note.voice:
            self.strays, self._strayed = self.strays + 1, True
            self.event("stray", tick=self.tick, voice=voice)
            self._sound("peep", voice, next(d for d in range(5) if self.voice_of(d) == voice))
            return
        note.struck = self.tick
        self._watched = (voice, 0.0, 0.0) if self.by_finger and DRAGGED in self.efforts else None
        self._sound("sing-long" if note.hold else "sing", voice, note.degree)
        if not note.hold:
            self._complete(note, self.tick - note.beat)

    def _mind_hold(self, note: AskedNote, held_for: int) -> None:
        if held_for >= note.hold:
            self._complete(note, self.tick - held_for - note.beat)
        elif note.voice not in self.held and held_for > HOLD_GRACE:
            self.tried(note.voice)
            self._end(note, False)

    def _complete(self, note: AskedNote, error: int) -> None:
        """`error` is the steps from the beat to the movement."""
        on_beat = abs(error) <= note.slack and not note.judged
        self.count(note.voice, late=note.judged)
        near = abs(error) <= STEADY * (note.beat - note.shown)
        self.as_asked += (near or note.tried) and not self._strayed
        self.score += 0 if on_beat else OFF_BEAT
        if on_beat:
            self.show(Effect("bloom", self.x_of(note.voice), PERCH_Y - 0.1))
        # The beat moves toward the patient's own time. Near misses leave it, or a slight lag would slow it for ever.
        for _ in range((abs(error) > note.slack / 2) + 2 * (not on_beat)):
            self.now = self.now.timed(self.now.movement_seconds + error / RATE)
        self._end(note, on_beat)

    def _judge(self, note: AskedNote, on_beat: bool) -> None:
        if not note.judged:
            note.judged = True
            self.collect(on_beat, ON_BEAT if on_beat else 0)
            self.judge(self._command(note.voice), on_beat)

    def _end(self, note: AskedNote, on_beat: bool) -> None:
        self._judge(note, on_beat)
        error = None if note.struck is None else round((note.struck - note.beat) / RATE, 3)
        self.event(
            "note", tick=self.tick, voice=note.voice, x=self.x_of(note.voice), y=PERCH_Y, taken=on_beat, error=error
        )
        self.sung.append(on_beat)
        self._sounded.append((self._command(note.voice), note.struck is not None and not note.tried))
        self.note, self.wanted, self._strayed = None, None, False
        self._next_at = self.tick + round((0.4 + 0.7 * self.now.movement_seconds) / self.now.pace**0.3 * RATE)
        if self.in_encore:
            self._plan_encore()

    def _plan_encore(self) -> None:
        at = self.tick + RATE * 3 // 4
        for written in self.phrase:
            self._encore.append((at, written.degree))
            at += written.beats * ENCORE_BEAT
        self._next_at = max(self._next_at, at + RATE // 3)

    def _watch_others(self) -> None:
        """Records how far the other fingers had come along when the played one was bent furthest."""
        if not self._watched:
            return
        finger, peak, dragged = self._watched
        if finger not in self.held:
            self._watched = None
            self.event("finger", tick=self.tick, voice=finger, peak=peak, dragged=dragged)
        elif (size := self.efforts.get(finger, 0.0)) >= peak:
            self._watched = (finger, size, self.efforts.get(DRAGGED, 0.0))

    def _sound(self, kind: str, voice: str, degree: int) -> None:
        self.show(Effect(kind, self.x_of(voice), PERCH_Y, self.level.pitches[degree]))

    @staticmethod
    def _command(voice: str) -> Command:
        return Command.SHOOT if voice in FINGERS else Command(voice)
