"""Gives the game's screens the camera of a session, and keeps the side that the camera and the Leap follow."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from game.app.camera_host import CameraPicture, CameraState, Eyes
from game.app.host import Offer
from input.camera import download
from input.driver import Driver
from input.registry import driver_class
from parsers.compensation import CHANNELS, Compensation
from parsers.mapping import Mapping
from parsers.registry import parser_class
from streams import catalog
from streams.follower import Tap
from streams.matching import Need
from wingbeat.hardware import agreement, devices
from wingbeat.hardware.setups import SECTION, Entry, Setup, entry_of, setup_of
from wingbeat.live.session import Session

CAMERA = "camera"
SIDE_SETTINGS = {CAMERA: "side", "leap": "hand"}
UNCHOSEN = (None, "any")
LOOK_BACK_SECONDS = 0.5  # more than a slow frame


class SessionEyes(Eyes):
    """The camera runs while the patient has agreed, and a mapping in use or a calibration under way reads it."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._arm: tuple[Tap, Compensation] | None = None

    def state(self) -> CameraState | None:
        status = next((one for one in self._supervisor.status() if one.device == CAMERA), None)
        if status and status.state == "off" and self._session.camera_rests:
            return CameraState(resting=True)
        if not status or status.state == "off":
            return None
        settings, fetched = self._supervisor.settings(CAMERA), download.share_in(status.message)
        return CameraState(
            on=status.state in ("live", "external"),
            part=settings.get("part", "hand"),
            side=settings.get("side", "right"),
            hint=str(self._supervisor.hint()),
            problem=status.message,
            fetched=fetched,
            offline=download.NOT_DOWNLOADED in status.message,
        )

    def picture(self) -> CameraPicture | None:
        if not (preview := self._supervisor.preview()):
            return None
        return CameraPicture(preview.jpeg, tuple((preview.points[a], preview.points[b]) for a, b in preview.bones))

    def compensation(self) -> str:
        if not self._arm and any(mapping.need.choose([catalog.CAMERA_ARM]) == 0 for mapping in self._mappings):
            need = Need((catalog.CAMERA_ARM.name,), (), CHANNELS)
            self._arm = (self._session.controls.tap(need, 2 * LOOK_BACK_SECONDS), Compensation())
        if not self._arm:
            return ""
        tap, compensation = self._arm
        track = tap.track(LOOK_BACK_SECONDS)
        episodes = compensation.step(track) if track and track.spec.has(CHANNELS) else []
        return episodes[0].kind if episodes else ""

    def forget_posture(self) -> None:
        """The session is over. In the next, the patient may sit differently."""
        if self._arm:
            self._arm[0].close()
        self._arm = None

    def films(self, offer: Offer | None = None) -> bool:
        return CAMERA in self._devices(offer)

    def agreed(self) -> bool:
        profile = self._session.profile
        return bool(profile and agreement.has_agreed(profile, CAMERA))

    def agree(self, yes: bool) -> None:
        if profile := self._session.profile:
            (agreement.agree if yes else agreement.take_back)(profile, CAMERA)

    def rest(self, resting: bool) -> None:
        # Another program's camera cannot be turned off here, and keeps its sign.
        external = any(one.device == CAMERA and one.state == "external" for one in self._supervisor.status())
        self._session.camera_rests = resting and not external

    def needs_side(self, offer: Offer | None = None) -> bool:
        return bool(self._without_side(offer))

    def choose_side(self, side: str, offer: Offer | None = None) -> None:
        if not (profile := self._session.profile):
            return
        setup = setup_of(profile)
        for device in self._without_side(offer):
            setup = setup.including(entry_of(device, self._stored(device) | {SIDE_SETTINGS[device]: side}))
        profile.save_section(SECTION, setup)
        if not offer:  # an offer's lesson starts the driver, once it has all its settings
            self._session.reload()

    def forget_side(self, offer: Offer) -> None:
        if not (profile := self._session.profile):
            return
        setup = setup_of(profile)
        for device in self._devices(offer):
            kept = {name: value for name, value in self._stored(device).items() if name != SIDE_SETTINGS[device]}
            setup = setup.including(entry_of(device, kept))
        profile.save_section(SECTION, setup)

    @contextmanager
    def trying(self, offer: Offer) -> Iterator[None]:
        before, self._session.on_trial = self._session.on_trial, self._devices(offer)
        try:
            yield
        finally:
            self._session.on_trial = before

    def need_of(self, offer: Offer) -> Need | None:
        """The stream of a camera or a Leap that was chosen. A parser alone would take whichever is there first."""
        if not isinstance(offer.detail, devices.Sighting) or (device := offer.detail.device) not in SIDE_SETTINGS:
            return None
        return Need((driver_class(device).main_stream(self._supervisor.settings(device)).name,))

    @property
    def _supervisor(self) -> devices.Supervisor:
        return self._session.devices or devices.Supervisor(Setup())

    @property
    def _mappings(self) -> list[Mapping]:
        return self._session.controls.mappings

    def _listed(self) -> tuple[Entry, ...]:
        profile = self._session.profile
        return setup_of(profile).use if profile and not self._session.simulated else ()

    def _stored(self, device: str) -> dict[str, Any]:
        return next((entry.settings for entry in self._listed() if entry.device == device), {})

    def _devices(self, offer: Offer | None) -> list[str]:
        """Which of the camera and the Leap an offer would read; with none, the mappings in use."""
        if offer and isinstance(offer.detail, devices.Sighting):
            return [offer.detail.device] if offer.detail.device in SIDE_SETTINGS else []
        listed = [driver_class(entry.device) for entry in self._listed() if entry.device in SIDE_SETTINGS]
        if offer and not isinstance(offer.detail, Mapping):
            settings = offer.detail[0] if isinstance(offer.detail, tuple) else {}
            return self._taken_by(offer.parser, settings.get("stream", ""), listed)
        mappings = [offer.detail] if offer else self._mappings
        return [driver.name for driver in listed if devices.is_read(driver, mappings)]

    def _taken_by(self, parser: str, stream: str, listed: list[type[Driver]]) -> list[str]:
        """For a calibration that names no device. The camera comes last, as it does in the parser's own order."""
        need = Need((stream,)) if stream else parser_class(parser).wants
        fitting = [one.name for one in listed if any(need.choose([spec]) is not None for spec in one.streams)]
        return sorted(fitting, key=lambda device: device == CAMERA)[:1]

    def _without_side(self, offer: Offer | None) -> list[str]:
        """An exercise may name a side that the stored set-up does not."""
        profile = self._session.profile
        if not profile or profile.exercising().choice.side:
            return []
        return [
            device for device in self._devices(offer) if self._stored(device).get(SIDE_SETTINGS[device]) in UNCHOSEN
        ]
