"""What each system tells of its cameras without turning one on, and the remedy when one does not open."""

import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path

VIDEO_VARIABLE = "WINGBEAT_CAMERA_VIDEO"  # a file that stands in for the camera
LINUX_LIST, LINUX_DEVICES = Path("/sys/class/video4linux"), Path("/dev")
ASK_SECONDS = 10.0
_WINDOWS_LIST = (
    "[Console]::OutputEncoding = [Text.Encoding]::UTF8; Get-CimInstance Win32_PnPEntity "
    "-Filter \"PNPClass='Camera' OR Service='usbvideo'\" | ForEach-Object Name"
)
_WINDOWS_CONSENT = r"Software\Microsoft\Windows\CurrentVersion\CapabilityAccessManager\ConsentStore\webcam"

MISSING = "No camera was found. Plug one in, or switch it on with the laptop's camera key."
BUSY = "Another program is using the camera. Close video calls and the camera app."
COVERED = "The camera shows nothing. Open its shutter or take off its cover, and turn on a light."
SILENT = "The camera sends no pictures. Close other programs that use it, or plug it in again."
FORBIDDEN = {
    "linux": "You may not use the camera. Run `sudo usermod -aG video $USER`, then log out and in again.",
    "win32": "Windows forbids the camera. In Settings > Privacy & security > Camera, let desktop apps access it.",
    "darwin": "macOS did not allow the camera. In System Settings > Privacy & Security > Camera, allow Wingbeat or "
    "the terminal, then start it again. If it is allowed, close other programs that use the camera.",
}


def stand_in() -> Path | None:
    """The video file that is played in place of a camera, if there is one."""
    return Path(named) if (named := os.environ.get(VIDEO_VARIABLE)) else None


def cameras() -> dict[int, str]:
    """Each camera's name by its number."""
    if sys.platform == "linux":
        return _linux_cameras()
    try:
        if sys.platform == "win32":
            names = _ask("powershell", "-NoProfile", "-NonInteractive", "-Command", _WINDOWS_LIST).splitlines()
        else:
            listing = json.loads(_ask("system_profiler", "-json", "SPCameraDataType"))
            names = [camera["_name"] for camera in listing["SPCameraDataType"]]
    except (OSError, subprocess.SubprocessError, ValueError, KeyError):
        names = ["Camera"]  # the system will not say, so let opening it tell
    return dict(enumerate(name.strip() for name in names if name.strip()))


def why_closed(number: int) -> str:
    """Why a camera that is there did not open, with the remedy. OpenCV gives no reason."""
    if sys.platform == "linux":
        allowed = os.access(LINUX_DEVICES / f"video{number}", os.R_OK | os.W_OK)
    else:  # programs share a Mac's camera, so there it is nearly always the permission
        allowed = sys.platform == "win32" and not _windows_forbids()
    return BUSY if allowed else FORBIDDEN.get(sys.platform, BUSY)


def _linux_cameras() -> dict[int, str]:
    found = {}
    for entry in LINUX_LIST.glob("video*"):
        with contextlib.suppress(OSError, ValueError):
            if int((entry / "index").read_text()) == 0:  # a camera's further nodes carry no pictures
                found[int(entry.name.removeprefix("video"))] = (entry / "name").read_text(errors="replace").strip()
    return dict(sorted(found.items()))


def _ask(*words: str) -> str:
    hidden = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    told = subprocess.check_output(words, stdin=subprocess.DEVNULL, timeout=ASK_SECONDS, creationflags=hidden)
    return told.decode("utf-8-sig", errors="replace")


def _windows_forbids() -> bool:
    if sys.platform == "win32":
        import winreg

        for root in (winreg.HKEY_LOCAL_MACHINE, winreg.HKEY_CURRENT_USER):
            for path in (_WINDOWS_CONSENT, _WINDOWS_CONSENT + r"\NonPackaged"):
                with contextlib.suppress(OSError), winreg.OpenKey(root, path) as key:
                    if winreg.QueryValueEx(key, "Value")[0] == "Deny":
                        return True
    return False
