"""What is drawn over any screen while the camera is in use: its sign, its picture with one hint, and reminders."""

import io
import math

import pygame

from game.app import camera_words
from game.app.camera_host import CameraPicture, CameraState, eyes_of
from game.app.canvas import Box, Canvas
from game.app.host import Host
from game.app.words import _
from game.view.palette import GOLD, INK, PAPER

BESIDE: Box = (12, 180, 330, 360)  # left of a calibration's figure
REMINDER_SECONDS = 5.0
QUIET_SECONDS = 60.0  # of play after a reminder; it doubles each time, as nagging helps nobody
LONGEST_QUIET_SECONDS = 240.0
DESERTED_SECONDS = 1200.0  # longer than any rest between rounds
NOBODY_HINTS = ("out-of-frame", "covered")
RED = (255, 92, 92)
MARGIN = 16


class Reminders:
    """Turns few of the leans and shrugs into words. The report counts them all."""

    def __init__(self) -> None:
        self._kind, self._since, self._quiet = "", math.inf, QUIET_SECONDS / 2

    @property
    def words(self) -> str:
        """What to show now."""
        return camera_words.reminder(self._kind) if self._since < REMINDER_SECONDS else ""

    def step(self, dt: float, kind: str) -> bool:
        """Call each frame of play, with what has just begun. True when a reminder begins."""
        self._since += dt
        if not kind or self._since < self._quiet:
            return False
        self._kind, self._since, self._quiet = kind, 0.0, min(2 * self._quiet, LONGEST_QUIET_SECONDS)
        return True


class CameraView:
    """`state` is None while the camera is not in use. `lost` is whether it gives the controls nothing."""

    def __init__(self, host: Host) -> None:
        self._host, self._eyes = host, eyes_of(host)
        self.state: CameraState | None = None
        self.lost = False
        self.reminders = Reminders()
        self._deserted = 0.0
        self._painted: tuple[bytes, pygame.Rect, pygame.Surface] | None = None

    @property
    def words(self) -> str:
        """The one thing to do now; empty if all is well."""
        if not self.state:
            return ""
        return camera_words.advice(self.state) or (camera_words.show_it(self.state) if self.lost else "")

    def tells(self, problem: str) -> bool:
        """Whether this is the camera's problem, which its card shows for as long as it lasts."""
        state = self._eyes.state()
        return bool(state and state.problem == problem)

    def card_if_lost(self, box: Box) -> Box | None:
        """For a screen that shows the picture only when that helps."""
        return box if self.lost else None

    def step(self, dt: float, playing: bool) -> None:
        """Call each frame."""
        self.state = self._eyes.state()
        if not self.state:
            self.lost, self._painted, self._deserted = False, None, 0.0
            return
        cameras = [source for source in self._host.sources() if source.active and source.stream.startswith("Camera")]
        self.lost = any(source.state in ("waiting", "hidden", "lost") for source in cameras)
        self.lost |= bool(cameras and self.state.problem) or self.state.resting
        self._mind_absence(dt, playing, self.state)
        if playing and self.reminders.step(dt, kind := self._eyes.compensation()):
            self._host.event("reminder", kind=kind)

    def wake(self) -> bool:
        """Somebody is there. True if that has ended the camera's rest, and so means nothing else."""
        resting, self._deserted = bool(self.state and self.state.resting), 0.0
        if resting:
            self._eyes.rest(False)
        return resting

    def _mind_absence(self, dt: float, playing: bool, state: CameraState) -> None:
        """A laptop that was left open must not film the room all day."""
        if playing or not (self.lost or state.hint in NOBODY_HINTS):
            self.wake()
        elif state.on:
            self._deserted += dt
            if self._deserted > DESERTED_SECONDS:
                self._eyes.rest(True)

    def draw(self, canvas: Canvas, card: Box | None, playing: bool) -> None:
        """`card` is where the screen wants the picture, if it does."""
        if not self.state:
            return
        if card:
            self._draw_card(canvas, card, self.state)
        if playing and (words := self.reminders.words):
            top = canvas.at_edge(top=True)
            top.panel((290, 78, 700, 62), GOLD)
            top.text(words, (306, 81, 668, 52), 28)
        if self.state.on:
            bottom = canvas.at_edge(top=False)
            bottom.panel((1096, 648, 176, 56), INK)
            pygame.draw.aacircle(bottom.surface, RED, bottom.point(1120, 674), bottom.px(10))
            bottom.text(_("Camera on"), (1136, 652, 128, 44), 22, PAPER, "once")

    def _draw_card(self, canvas: Canvas, card: Box, state: CameraState) -> None:
        x, y, width, height = card
        left, inner, words = x + MARGIN, width - 2 * MARGIN, self.words
        canvas.panel(card)
        if not state.problem and (picture := self._eyes.picture()):
            self._draw_picture(canvas, canvas.rect((left, y + MARGIN, inner, height - 116)), picture)
            canvas.text(words, (left, y + height - 96, inner, 80), 32)
            return
        canvas.text(words, (left, y + MARGIN, inner, height - 80), 32)
        if state.fetched is not None:
            canvas.bar((left + MARGIN, y + height - 64, inner - 2 * MARGIN, 28), state.fetched)

    def _draw_picture(self, canvas: Canvas, room: pygame.Rect, picture: CameraPicture) -> None:
        if not self._painted or self._painted[:2] != (picture.jpeg, room):
            small = pygame.image.load(io.BytesIO(picture.jpeg)).convert()
            self._painted = (picture.jpeg, room, pygame.transform.smoothscale(small, small.get_rect().fit(room).size))
        surface = self._painted[2]
        area = canvas.surface.blit(surface, surface.get_rect(center=room.center))
        bones = [[(area.x + x * area.width, area.y + y * area.height) for x, y in bone] for bone in picture.bones]
        canvas.surface.set_clip(area)
        for colour, width in ((INK, 7), (GOLD, 3)):  # an outline shows on any skin and any wall
            for start, end in bones:
                pygame.draw.line(canvas.surface, colour, start, end, canvas.px(width))
                pygame.draw.aacircle(canvas.surface, colour, end, canvas.px(width / 2 + 2))
        canvas.surface.set_clip(None)
