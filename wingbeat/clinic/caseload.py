"""The patients that one server shows, and how its addresses name them."""

import threading
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from recorder.xdf.folder import recordings_in
from streams.errors import WingbeatError
from wingbeat.clinic.glances import Glances
from wingbeat.clinic.importing import Import
from wingbeat.clinic.live import Live
from wingbeat.clinic.network import Scope
from wingbeat.clinic.patients import all_profiles
from wingbeat.clinic.record import plain
from wingbeat.exchange.state import digest
from wingbeat.profiles.profile import Profile


class Caseload:
    """An address holds a digest of the profile's folder, so the browser's history holds no name."""

    def __init__(self, extra: Sequence[Path] = (), quit: threading.Event | None = None) -> None:
        self.extra, self.scope, self.quit = list(extra), Scope(), quit or threading.Event()
        self.imports: dict[str, Import] = {}
        self.glances = Glances()

    @property
    def live(self) -> Live:
        """The live page's streams and recording."""
        return self.scope.live

    def stop_imports(self, profile: Profile | None = None) -> None:
        """Give up this patient's imports, or everyone's, and remove the files that were uploaded for them."""
        for job in list(self.imports.values()):
            if not profile or job.profile.folder == profile.folder:
                job.stop()

    def profiles(self) -> tuple[list[Profile], list[str]]:
        """Every patient by name, and a sentence for each profile that does not open."""
        profiles, problems = all_profiles(self.extra)
        return sorted(profiles, key=lambda profile: plain(profile.name)), problems

    @staticmethod
    def url(profile: Profile, session: str = "") -> str:
        """The address of a patient's page, or of one of their sessions."""
        return f"/patients/{digest(profile.folder)}" + (f"/sessions/{quote(session, safe='')}" if session else "")

    def profile(self, patient: str) -> Profile:
        """The patient of an address."""
        for folder in [*Profile.folders(), *self.extra]:
            if digest(folder) == patient:
                return Profile(folder)
        raise WingbeatError("There is no such patient. Go back to the caseload.")

    def session(self, patient: str, name: str) -> tuple[Profile, Path]:
        """A recording, chosen from those that exist and never built from the address."""
        profile = self.profile(patient)
        if file := next((file for file in recordings_in(profile.sessions) if file.name == name), None):
            return profile, file
        raise WingbeatError("There is no such session. Go back to the patient's page.")
