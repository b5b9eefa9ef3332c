"""Where Wingbeat keeps its data. This imports nothing heavy, as the log needs it before any command starts."""

import os
from pathlib import Path

HOME_VARIABLE = "WINGBEAT_HOME"


def home() -> Path:
    """The folder of all Wingbeat data of this user."""
    if chosen := os.environ.get(HOME_VARIABLE):
        return Path(chosen)
    from platformdirs import user_data_path

    return user_data_path("Wingbeat", appauthor=False)
