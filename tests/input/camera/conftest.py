import pytest

from input.camera import models
from tests.input.camera.clips import models_folder


@pytest.fixture
def model_folder():
    folder = models_folder()
    if folder is None or models.missing(folder):
        pytest.skip("the camera's models are absent; set WINGBEAT_MODELS to a folder and run `wingbeat models`")
    return folder


@pytest.fixture
def fist(data, model_folder):
    """A left hand beside a face, which closes once in 3.6 s."""
    return data / "video" / "hrt_reference.mp4"
