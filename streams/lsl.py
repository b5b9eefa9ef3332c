"""The only door to pylsl: liblsl reads its settings once, so they must be chosen before it is loaded."""

import hashlib
import os
import socket
from functools import cache
from pathlib import Path
from typing import Any

from streams.errors import WingbeatError

NETWORK_VARIABLE = "WINGBEAT_NETWORK"
OWNER_VARIABLE = "WINGBEAT_OWNER"


def network_allowed() -> bool:
    """Whether the user chose to share streams with the local network."""
    return os.environ.get(NETWORK_VARIABLE, "").strip().lower() in ("1", "yes", "true", "on")


def config_file() -> Path:
    """The liblsl settings in force: a set LSLAPICFG, else this computer only, or the network if chosen."""
    if chosen := os.environ.get("LSLAPICFG"):
        if not Path(chosen).is_file():  # liblsl would fall back to multicast without a word
            raise WingbeatError(f"LSLAPICFG names {chosen}, which is not a file. Correct the variable or unset it.")
        return Path(chosen)
    return Path(__file__).with_name("lsl_network.cfg" if network_allowed() else "lsl_local.cfg")


@cache
def pylsl() -> Any:
    """The pylsl module, configured."""
    settings = config_file()
    try:
        import pylsl as module
    except (ImportError, OSError, RuntimeError) as error:
        raise WingbeatError(
            f"The LSL library could not be loaded ({error}). Reinstall it: pip install --force-reinstall pylsl"
        ) from error
    if not os.environ.get("LSLAPICFG"):
        # As content, because on Windows liblsl sees neither later changes to the environment nor accented paths.
        module.set_config_content(settings.read_text(encoding="utf-8"))
    return module


def now() -> float:
    """Seconds on this computer's LSL clock, the clock of every time stamp in Wingbeat."""
    return float(pylsl().local_clock())


def owner() -> str:
    """The tag of the Wingbeat that this process belongs to; empty when its streams are for anyone."""
    return os.environ.get(OWNER_VARIABLE, "")


def set_owner(tag: str) -> None:
    """Tag the streams of this process and its children, so that another Wingbeat leaves them alone."""
    os.environ[OWNER_VARIABLE] = tag


def place_tag(folder: Path) -> str:
    """A short tag for this computer and this user's data folder, which gives away neither name."""
    return hashlib.sha256(f"{socket.gethostname()}:{folder}".encode()).hexdigest()[:6]
