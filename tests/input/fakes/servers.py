"""The Leap service and Cortex, on ports of their own."""

import contextlib
import gzip
import itertools
import json
import ssl
import threading
import time

import trustme
from websockets.exceptions import ConnectionClosed
from websockets.sync.server import serve

SENSORS = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"]


def clip(data, name):
    with gzip.open(data / "leap" / f"{name}.jsonl.gz") as file:
        return [json.loads(line) for line in file]


def flat_hand(side="right", identity=7):
    """A frame with one open hand, palm down, its index bent 45 degrees at the knuckle and its thumb 45 out."""
    mirror = 1 if side == "right" else -1
    fingers = []
    for digit, step in enumerate([(-10, 0, -10), (0, -10, -10), (0, 0, -10), (0, 0, -10), (0, 0, -10)]):
        joints = [[mirror * (20 * digit + n * step[0]), 200 + n * step[1], n * step[2]] for n in range(4)]
        names = ("mcpPosition", "pipPosition", "dipPosition", "btipPosition")
        finger = {"id": identity * 10 + digit, "handId": identity, "type": digit}
        fingers.append(finger | dict(zip(names, joints, strict=True)))
    hand = {"id": identity, "type": side, "direction": [0, 0, -1], "palmNormal": [0, -1, 0], "palmVelocity": [1, 2, 3]}
    return {"id": 1, "timestamp": 0, "hands": [hand], "pointables": fingers}


FLAT_HAND = [0, 0, 45, 45, 45, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3]


class Server:
    """`noise` is sent once, between good messages. Unplugged, the server drops its clients."""

    def __init__(self, context=None):
        self.plugged, self.noise, self.clients = True, [], set()
        self._server = serve(self._serve, "127.0.0.1", 0, ssl=context, compression=None)
        self.port = self._server.socket.getsockname()[1]
        self._thread = threading.Thread(target=self._server.serve_forever)

    def plug(self, plugged):
        self.plugged = plugged

    def _serve(self, client):
        self.clients.add(client)
        with contextlib.suppress(ConnectionClosed):
            self.talk(client)
        self.clients.remove(client)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *exception):
        self.plugged = False
        self._server.shutdown()
        self._thread.join()


class LeapService(Server):
    """Plays frames in a loop, 100 a second by their time stamps, in bursts of four."""

    def __init__(self, frames):
        super().__init__()
        self.frames = frames

    def talk(self, client):
        if client.request.path != "/v6.json" or not self.plugged:
            return
        client.send('{"version":6}')
        while client.recv() not in ('{"background":true}', '{"focused":true}'):
            pass
        client.send('{"event":{"type":"deviceEvent","state":{"attached":true}}}')
        began = time.monotonic()
        for number, frame in enumerate(itertools.cycle(self.frames)):
            if not self.plugged:
                return
            if number % 4 == 0:
                time.sleep(max(0, began + (number + 3) / 100 - time.monotonic()))
            while self.noise:
                client.send(self.noise.pop())
            client.send(json.dumps(frame | {"id": number, "timestamp": 5_000_000_000 + number * 10_000}))


class Cortex(Server):
    """Sensor k sends 4200 + k, in columns that are not in the usual order."""

    def __init__(self, vendor, licensed=True):
        authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        authority.issue_cert("localhost").configure_cert(context)
        vendor.mkdir(parents=True, exist_ok=True)
        authority.cert_pem.write_to_path(vendor / "rootCA.pem")
        (vendor / "emotiv-credentials.txt").write_text("my-id\nmy-secret\n")
        super().__init__(context)
        self.licensed, self.status, self.approved, self.calls = licensed, "discovered", False, []
        self.drawn = 0

    def talk(self, client):
        began, sent = None, 0
        while True:
            with contextlib.suppress(TimeoutError):
                request = json.loads(client.recv(0.02))
                self.calls.append(request["method"])
                client.send(json.dumps({"jsonrpc": "2.0", "id": request["id"], **self.answer(**request)}))
                if request["method"] in ("subscribe", "updateSession"):
                    began = time.time() if request["method"] == "subscribe" and self.licensed else None
            if began and not self.plugged:
                began, self.status = None, "discovered"
                client.send('{"warning":{"code":103}}')
            while began and sent < (time.time() - began) * 128:
                samples = {"mot": [0, 0, 11, 12, 13]} if sent % 4 == 0 else {}
                samples |= {"dev": [4, 1, [4] * 13 + [0, 80], 90]} if sent % 64 == 0 else {}
                samples["eeg"] = [sent % 128, 0, *range(4213, 4199, -1), 0, 0, []]
                for name, values in samples.items():
                    client.send(json.dumps({name: values, "sid": "s", "time": began + sent / 128}))
                sent += 1
                while self.noise:
                    client.send(self.noise.pop())

    def answer(self, method, params, **_):
        if "clientId" in params and (params["clientId"], params["clientSecret"]) != ("my-id", "my-secret"):
            return {"error": {"code": -32021, "message": "Invalid client credentials."}}
        if method in ("createSession", "subscribe", "updateSession") and params["cortexToken"] != "token":
            return {"error": {"code": -32014, "message": "Invalid token."}}
        self.drawn += params.get("debit", 0)
        if method == "createSession" and not self.drawn:
            return {"error": {"code": -32019, "message": "Session limit on this device has been reached."}}
        self.approved |= method == "requestAccess"
        if params == {"command": "connect", "headset": "EPOCX-1"}:
            self.status = "connected"
        columns = {
            "eeg": ["COUNTER", "INTERPOLATED", *SENSORS[::-1], "RAW_CQ", "MARKER_HARDWARE", "MARKERS"],
            "mot": ["COUNTER_MEMS", "INTERPOLATED_MEMS", "GYROX", "GYROY", "GYROZ"],
            "dev": ["Battery", "Signal", [*SENSORS, "OVERALL"], "BatteryPercent"],
        }
        refused = [] if self.licensed else [{"streamName": "eeg", "code": -32016, "message": "Stream unavailable."}]
        granted = [{"streamName": name, "cols": columns[name], "sid": "s"} for name in list(columns)[len(refused) :]]
        headset = {"id": "EPOCX-1", "status": self.status, "settings": {"eegRate": 128, "memsRate": 32}}
        results = {
            "hasAccessRight": {"accessGranted": self.approved},
            "requestAccess": {"accessGranted": True},
            "authorize": {"cortexToken": "token"},
            "controlDevice": {},
            "queryHeadsets": [headset] if self.plugged else [],
            "createSession": {"id": "s"},
            "subscribe": {"success": granted, "failure": refused},
            "updateSession": {"id": "s"},
        }
        return {"result": results[method]}
