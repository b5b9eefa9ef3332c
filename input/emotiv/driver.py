"""The Emotiv driver: through Cortex if there are credentials, else from EmotivPRO's own LSL outlet."""

import contextlib
import time
from pathlib import Path
from typing import Any

import numpy as np
from websockets.exceptions import WebSocketException

from input.clock import DeviceClock
from input.driver import Unit
from input.emotiv import cortex, samples
from input.link import Link, Refused, Watchdog
from input.settings import Emotiv
from streams import lsl
from streams.errors import WingbeatError
from streams.inlet import Found, Inlet, StreamLost, describe, search

CONNECT_SECONDS = 25.0
_ENDED = (0, 1, 3, 103)  # warnings: streams stopped, session closed, logged out, headset timed out
_NO_CREDENTIALS = "Enter your Cortex client id and secret with `wingbeat setup emotiv`"
_ABSENT = "No headset was found. Switch it on and plug its dongle in."


def _pro_outlet() -> Found | None:
    """Users can rename it, so it is known by its type and its channels."""
    found = []
    for info in search():
        if info.type().upper() == "EEG" and info.name() != "EmotivEPOC":
            with contextlib.suppress(StreamLost):
                found.append(describe(info))
    found = [one for one in found if one.spec.has(("Counter", *samples.SENSORS))]
    if len(found) > 1:
        names = " and ".join(f"{one.spec.name} ({one.spec.source_id})" for one in found)
        raise WingbeatError(f"EmotivPRO sends both {names}. Stop one.")
    return found[0] if found else None


def find(settings: Emotiv, vendor: Path) -> list[Unit]:
    """The headsets that EmotivPRO streams or Cortex sees."""
    if settings.source != "cortex" and _pro_outlet():
        return [Unit("Emotiv headset, through EmotivPRO", {"source": "pro"})]
    if settings.source == "pro":
        return []
    with cortex.opened(settings.port, vendor) as api:
        names = [str(headset["id"]) for headset in api.call("queryHeadsets")]
    return [Unit(f"Emotiv {name}", {"headset": name} if len(names) > 1 else {}) for name in names]


def stream(settings: Emotiv, link: Link) -> None:
    """Send `EmotivEPOC`, and through Cortex `EmotivQuality` too."""
    if settings.source != "pro" and (credentials := cortex.credentials(link.vendor)):
        with cortex.opened(settings.port, link.vendor) as api:
            _from_cortex(api, credentials, settings, link)
    elif settings.source == "cortex":
        raise WingbeatError(f"{_NO_CREDENTIALS}.")
    elif outlet := _pro_outlet():
        _from_pro(outlet, link)
    else:
        raise WingbeatError(f"Nothing streams. {_NO_CREDENTIALS}, or start the outlet in EmotivPRO (Settings, LSL).")


def _from_pro(outlet: Found, link: Link) -> None:
    spec, columns = samples.eeg_spec(outlet.spec.rate), outlet.spec.columns(samples.SENSORS)
    watchdog = Watchdog("Connect the headset in EmotivPRO.")
    with contextlib.closing(Inlet(outlet)) as inlet:
        while not link.done:
            times, values = inlet.pull(0.1)
            if len(times):
                rows = np.full((len(times), 16), np.nan, np.float32)
                rows[:, :14] = values[:, columns]
                link.send(spec, rows, times)
            watchdog.check(len(times))


def _headset(api: cortex.Cortex, wanted: str, link: Link) -> dict[str, Any]:
    """The headset, once it is connected."""
    deadline, asked = time.monotonic() + CONNECT_SECONDS, set()
    while True:
        known = [headset for headset in api.call("queryHeadsets") if wanted in ("", headset["id"])]
        if connected := [headset for headset in known if headset["status"] == "connected"]:
            return dict(connected[0])
        if link.done or time.monotonic() > deadline:
            raise WingbeatError(_ABSENT)
        if (command := "connect" if known else "refresh") not in asked:
            asked.add(command)
            api.call("controlDevice", command=command, **({"headset": known[0]["id"]} if known else {}))
        link.tell(link.state, _ABSENT)
        link.stop.wait(0.3)


def _from_cortex(api: cortex.Cortex, credentials: dict[str, str], settings: Emotiv, link: Link) -> None:
    if not any(api.call(method, **credentials)["accessGranted"] for method in ("hasAccessRight", "requestAccess")):
        raise WingbeatError("Access is not approved yet. Approve the application in EMOTIV Launcher.")
    token = api.call("authorize", **credentials, debit=0)["cortexToken"]
    headset = _headset(api, settings.headset, link)
    try:
        session = api.call("createSession", cortexToken=token, headset=headset["id"], status="active")["id"]
    except cortex.NoSessionLeft:  # draw on the licence only now, or a failing reconnect would empty it
        token = api.call("authorize", **credentials, debit=1)["cortexToken"]
        session = api.call("createSession", cortexToken=token, headset=headset["id"], status="active")["id"]
    try:
        result = api.call("subscribe", cortexToken=token, session=session, streams=["eeg", "mot", "dev"])
        columns = {item["streamName"]: item["cols"] for item in result["success"]}
        if "eeg" not in columns:  # a refusal arrives inside a successful result
            raise cortex.failure(next((item for item in result["failure"] if item["streamName"] == "eeg"), {}))
        if not any(sensor in columns["eeg"] for sensor in samples.SENSORS):
            raise Refused("This headset has none of the EPOC's sensors. Use an EPOC.")
        _pump(api, columns, float(headset.get("settings", {}).get("eegRate") or 128), link)
    finally:
        with contextlib.suppress(WingbeatError, OSError, WebSocketException):
            api.call("updateSession", 1.0, cortexToken=token, session=session, status="close")


def _pump(api: cortex.Cortex, columns: dict[str, list[Any]], rate: float, link: Link) -> None:
    spec, clock, gyro = samples.eeg_spec(rate), DeviceClock(), [np.nan, np.nan]
    watchdog = Watchdog("Charge the headset and bring it closer.", 2.5)
    while not link.done:
        message, now, eeg = api.receive(), lsl.now(), None
        if isinstance(warning := message.get("warning"), dict) and warning.get("code") in _ENDED:
            raise WingbeatError("The headset's stream ended. Charge the headset and bring it closer.")
        try:
            if "eeg" in message:
                eeg = samples.pick(columns["eeg"], message["eeg"], samples.SENSORS)
                link.send(spec, [eeg + gyro], [clock.stamp_one(samples.number(message.get("time")), now)])
            elif "mot" in message:
                gyro = samples.pick(columns.get("mot", []), message["mot"], samples.GYROS)
            elif "dev" in message:
                quality = samples.pick(columns.get("dev", []), message["dev"], samples.QUALITY_COLUMNS)
                link.open(samples.QUALITY).push_one(quality, now)
                poor = ", ".join(name for name, grade in zip(samples.SENSORS, quality, strict=False) if grade < 2)
                if link.state == "live":
                    link.tell("live", poor and f"Poor contact at {poor}. Wet these sensors and press them on.")
        except ValueError:
            link.skipped += 1
        link.skipped, api.damaged = link.skipped + api.damaged, 0
        watchdog.check(eeg)
