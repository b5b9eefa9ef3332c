"""Each run of a scene begins with files of its own."""

from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from streams.files import read_toml, write_toml
from wingbeat.profiles.profile import Profile


@contextmanager
def scratch_profile(**tables):
    with TemporaryDirectory() as folder:
        file = Profile.open(Path(folder) / "Ann", create=True).folder / "profile.toml"
        write_toml(file, read_toml(file) | tables)
        yield Profile(file.parent)
