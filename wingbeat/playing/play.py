"""A patient's session, from the window opening to the recording closed."""

import secrets
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

from game.app import play_flow, setup_flow, stream_choice
from game.app.host import Offer
from game.app.window import App, Flow
from game.app.words import _
from game.rules.base import AnyRound
from game.rules.level import load_level
from parsers.mapping import Mapping
from streams.drills import choice_of
from streams.errors import WingbeatError
from wingbeat.live.session import Session
from wingbeat.playing.host import SessionHost, last_player
from wingbeat.playing.picking import StreamPicker
from wingbeat.profiles.profile import Profile
from wingbeat.system.process import say, stop_event


@contextmanager
def _hosted(
    profile: Profile | None, simulated: bool = False, out: Path | None = None, arm: Sequence[str] = ()
) -> Iterator[SessionHost]:
    with Session(profile, simulated=simulated) as session:
        yield SessionHost(session, out, arm)
    session.raise_fault()  # only now, with the recording closed


@contextmanager
def _application(host: SessionHost, headless: bool, stop: threading.Event) -> Iterator[App]:
    with closing(App(host, stop, headless)) as app:
        for path in host.session.finished:
            say(f"The interrupted recording {path} has been finished.")
            app.toast(_("Your last session was cut short. It has been saved."))
        yield app


def _narrator(session: Session) -> Callable[[App], None]:
    """With no window, what the patient would read goes to the terminal. A fault that leaves no control ends play."""
    told: set[str] = set()

    def narrate(app: App) -> None:
        sources = app.host.sources() if app.screen.age > 2 else ()
        now = {app.host.problem(), *(source.message for source in sources)} - {""}
        for message in sorted(now - told):
            say(message)
        told.clear()
        told.update(now)
        if session.controls.broken():
            app.stop.set()

    return narrate


def play(
    profile: Profile | None,
    *,
    level: str | None = None,
    seed: int | None = None,
    seconds: float | None = None,
    out: Path | None = None,
    headless: bool = False,
    simulated: bool = False,
    skip_menus: bool = False,
    arm: Sequence[str] = (),
    observer: Callable[[AnyRound], None] | None = None,
    on_frame: Callable[[App], None] | None = None,
) -> Path | None:
    """Play until the patient, the time or a signal ends it. Returns the last recording, if there was one."""
    stop, named, damage = stop_event(), profile is not None, None
    try:
        profile = profile or (None if headless else last_player())
    except WingbeatError as error:  # told on screen: a double-click has no terminal, and others may want to play
        damage = error
    chosen = load_level(level, profile.folder / "levels" if profile else None) if level else None
    if out and out.exists():
        raise WingbeatError(f"{out} exists already, and a recording is never overwritten. Choose another name.")
    if arm and not profile:
        raise WingbeatError("--arm needs the profile that lists the output. Add --profile NAME.")
    seed = secrets.randbelow(1 << 30) if seed is None else seed
    wishes = play_flow.Wishes(seed, chosen, seconds, "Simulated patient" if simulated else "", observer)
    with ExitStack() as stack:
        try:
            host = stack.enter_context(_hosted(profile, simulated, out, arm))
        except WingbeatError as error:
            if named or not profile:
                raise
            profile, damage = None, error
            host = stack.enter_context(_hosted(None, simulated, out, arm))
        app = stack.enter_context(_application(host, headless, stop))
        if app.headless and not headless:
            say("There is no display, so Wingbeat runs headless.")
        for mapping in profile.mappings() if profile else ():
            if not mapping.playable:
                say(f"{mapping.key} is not used: its calibration was no better than chance. Calibrate it again.")
        app.on_frame = on_frame or (_narrator(host.session) if app.headless else None)
        direct = app.headless or skip_menus
        if damage and direct:
            raise damage
        flow = play_flow.straight(app, wishes) if direct else play_flow.whole(app, wishes, damage)
        app.run(flow if app.headless else _with_stream_choice(app, host.session, flow))
        return host.recording


def _with_stream_choice(app: App, session: Session, flow: Flow) -> Flow:
    offering, others = stream_choice.Offering(StreamPicker(session)), app.on_frame

    def on_frame(app: App) -> None:
        if others:
            others(app)
        offering.watch(app)

    app.on_frame = on_frame
    return offering.around(app, flow)


def guided_calibration(profile: Profile, parser_name: str, settings: dict[str, Any], name: str) -> Mapping | None:
    """Calibrate on screen. Returns the new mapping, or None if it was broken off."""
    stop = stop_event()
    with _hosted(profile) as host, _application(host, False, stop) as app:
        if app.headless:
            raise WingbeatError("A guided calibration needs a display. Run it on a desktop, or use --from FILE.")
        try:
            host.coach.take(choice_of(name))  # the devices turn to its side
            app.run(setup_flow.calibrate(app, Offer(parser_name, parser_name, (settings, name)), once=True))
        finally:
            profile.use(profile.exercising().own)
    return host.taught[-1] if host.taught else None
