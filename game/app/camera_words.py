"""What the patient reads about the camera."""

from game.app.camera_host import CameraState
from game.app.words import _, explained


def show_it(state: CameraState) -> str:
    """Names the side, so that nobody holds up the other."""
    if state.part == "arm":
        return _("Show your left arm and shoulders") if state.side == "left" else _("Show your right arm and shoulders")
    return _("Show your whole left hand") if state.side == "left" else _("Show your whole right hand")


def _other_side(state: CameraState) -> str:
    if state.part == "arm":
        return show_it(state)
    if state.side == "left":
        return _("That is your right hand. Please use the left.")
    return _("That is your left hand. Please use the right.")


def advice(state: CameraState) -> str:
    """The one thing to do now; empty if all is well."""
    if state.resting:
        return _("The camera is off. Press a key or your switch to turn it on.")
    if state.offline:
        return _("The camera needs the internet once. Connect this computer and wait, or ask your therapist.")
    if state.fetched is not None:
        return _("Downloading what the camera needs. This happens only once.")
    if state.problem:
        return explained(state.problem)
    if not state.on:
        return _("The camera is starting")
    hints = {
        "too-dark": _("It is too dark. Turn on a light."),
        "too-far": _("Come closer to the camera"),
        "other-hand": _other_side(state),
        "out-of-frame": show_it(state),
    }
    return hints.get(state.hint, "")


def reminder(kind: str) -> str:
    """For a "lean" or a "shrug"."""
    return _("Sit tall, and let your arm do the work") if kind == "lean" else _("Let your shoulder stay low and loose")
