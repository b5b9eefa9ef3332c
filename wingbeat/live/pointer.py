"""Wiring a session's sources to the pointer: in the game's window, on the desktop, and in click practice."""

import math
import threading
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING

import pygame

from game.pointer import practice_view
from game.pointer.desktop import DesktopRadar
from game.pointer.overlay import MenuPointer
from game.pointer.practice import Practice
from game.pointer.radar import RadarSettings
from game.sound import Sound
from outputs.base import ClickAt
from outputs.pointer import Pointer, desktop_pointers
from streams import lsl
from streams.errors import WingbeatError
from streams.traits import traits_of
from streams.vocabulary import Action, Command, Press

if TYPE_CHECKING:
    from wingbeat.live.session import Session

CLEAR_SECONDS = 0.15  # the beads are gone this long before and after a click on the desktop
ECHO_SECONDS = 0.3  # on X11, a source that reads the system's pointer hears our own click this soon
PRAISE_SECONDS = 2.0
ESCAPE = (pygame.KEYDOWN, pygame.K_ESCAPE)


def any_pointer(session: "Session", size: tuple[int, int]) -> MenuPointer:
    """A pointer in the session's present mode. With no stick it is the radar, on whatever gives `shoot`."""
    settings = session.profile.section("radar", RadarSettings) if session.profile else RadarSettings()
    sources = session.controls.sources()
    traits = {source.key: traits_of(source) for source in sources}
    delays = {key: settings.brain_delay if own.delayed else settings.other_delay for key, own in traits.items()}
    pointer = MenuPointer(size, [key for key, own in traits.items() if own.pointing], delays, settings)
    with session.controls.lock:
        pointer.notice({"event": "mode", **session.controls.pipeline.arbiter.mode()})
    return pointer


def menu_pointer(session: "Session", size: tuple[int, int]) -> MenuPointer | None:
    """The pointer for the game's menus, if the patient has a stick."""
    if not any(traits_of(source).pointing for source in session.controls.sources()):
        return None
    pointer = any_pointer(session, size)
    pointer.is_desktops = partial(_reads_this_desktop, session)
    return pointer


def _reads_this_desktop(session: "Session") -> bool:
    """Whether each click of the system's pointer also arrives through a parser."""
    own = desktop_pointers(session.controls.visible())
    return any(source.stream in own and source.state == "live" for source in session.controls.sources())


def require_click(session: "Session") -> None:
    """Refuse a profile that could move a pointer but never click."""
    if not any(Command.SHOOT in source.commands for source in session.controls.sources()):
        raise WingbeatError(
            "No parser of this profile gives `shoot`, which is the pointer's click. Calibrate one, or give a mapping "
            'the line keys = { down = "shoot" }.'
        )


class DesktopPointer:
    """Works the radar over the desktop. The stick and its clicks go straight to the pointer output."""

    def __init__(self, session: "Session") -> None:
        require_click(session)
        self._session, self._beads = session, DesktopRadar()
        self.pointer = any_pointer(session, self._beads.size)
        self._click: ClickAt | None = None
        self._clear_until = self._clicked = -math.inf

    def frame(self, actions: list[Action]) -> None:
        """Take the newest actions, and draw."""
        now, controls = lsl.now(), self._session.controls
        for output in self._session.outputs.outputs.values() if self._session.outputs else ():
            if isinstance(output, Pointer):
                output.leave_out(controls.visible(), {source.key: source.stream for source in controls.sources()})
        for action in actions:
            if 0 <= action.time - self._clicked < ECHO_SECONDS:
                continue
            if self.pointer.scanning and (place := self.pointer.handle(action)):
                self._click, self._clear_until = ClickAt(*place), now + CLEAR_SECONDS
        if self._click and now >= self._clear_until and self._session.outputs:
            self._session.outputs.handle(self._click)
            self._click, self._clear_until = None, now + CLEAR_SECONDS
            self._clicked = now
        if self.pointer.scanning and now >= self._clear_until:
            self._beads.show(self.pointer.radar, now)
        else:
            self._beads.hide()

    def close(self) -> None:
        """Remove the radar."""
        self._beads.close()


def run_practice(session: "Session", stop: threading.Event, seed: int = 0, muted: bool = False) -> Practice:
    """Show the targets until all are taken or the patient stops. Each hit is a `practice` event."""
    try:
        pygame.display.init()
        if pygame.display.get_driver() in ("dummy", "offscreen"):
            raise pygame.error("no display")
        surface = pygame.display.set_mode(pygame.display.get_desktop_sizes()[0], pygame.NOFRAME)
    except pygame.error as error:
        raise WingbeatError(f"The practice window cannot open ({error}). Run this in a desktop session.") from error
    pygame.display.set_caption("Wingbeat practice")
    size, sound, clock = surface.get_size(), Sound(muted), pygame.time.Clock()
    pointer, practice = any_pointer(session, size), Practice(size, lsl.now(), seed)

    def click(time: float, place: tuple[int, int] | None) -> bool:
        if place and practice_view.stop_button(size).collidepoint(place):
            return False
        if result := practice.click(time, place):
            session.announcer.event("practice", time, **asdict(result))
        sound.play("fanfare" if practice.done else "coin" if result else "miss" if place else "move")
        return True

    try:
        going, source = True, ""
        while going and not practice.done and not stop.is_set():
            for event in pygame.event.get():
                going &= event.type != pygame.QUIT and (event.type, event.dict.get("key")) != ESCAPE
            for notice in session.controls.notices():
                pointer.notice(notice)
                if notice.get("changes"):
                    source = notice["active"][Command.SHOOT]
                    sound.play("beep")
            for action in session.controls.drain():
                place = pointer.handle(action)
                if isinstance(action, Press) and action.command == Command.SHOOT and not practice.done:
                    going &= click(action.time, place)
            session.frame(paused=False, due=True)
            practice_view.draw(surface, practice, source)
            if not practice.done:
                pointer.draw(surface, lsl.now())
            pygame.display.flip()
            clock.tick(40)
        stop.wait(PRAISE_SECONDS * practice.done)
    finally:
        sound.close()
        pygame.display.quit()
    return practice
