import json
import struct

import cv2
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from input.camera import channels, footage
from input.camera.body import BodyTracker
from input.camera.hands import Hand
from input.camera.preview import Hint
from input.camera.watcher import Watcher
from recorder.xdf.reader import read_xdf
from streams.errors import WingbeatError
from tests.input.camera.clips import noisy, pictures_of, retimed, write_clip
from tests.support import wingbeat
from wingbeat.reading.video import counted, track_video


def watched(folder, pictures, side="left", part="hand"):
    watcher = Watcher(folder, part, side)
    samples = [watcher.step(picture, number / 10).sample for number, picture in enumerate(pictures)]
    return np.array(samples), watcher.hint


def test_only_the_chosen_hand_is_sent(fist, model_folder):
    left = pictures_of(fist)[0]
    samples, hint = watched(model_folder, [left] * 12, "right")
    assert np.isnan(samples).all() and hint == Hint.OTHER_HAND
    both = [np.hstack([left[:, 320:], left[:, :319:-1]])] * 8
    places = [watched(model_folder, both, side)[0][-1, -2] for side in ("left", "right")]
    assert places[1] < 50 < places[0]


def test_a_face_or_a_room_holds_no_hand(fist, model_folder):
    pictures = pictures_of(fist)[::7]
    for cut in (np.s_[:, :300], np.s_[:90, 300:]):
        seen = footage.follow(enumerate(picture[cut] for picture in pictures), "hand", model_folder)
        assert np.isnan(list(seen.samples.values())).all()


def test_each_trouble_has_its_hint(fist, model_folder):
    picture = pictures_of(fist)[0]
    scenes = {
        Hint.NONE: picture,
        Hint.DARK: noisy(picture, 0.1, 2),
        Hint.COVERED: noisy(picture, 0),
        Hint.OUT_OF_FRAME: picture[:, :300],
    }
    assert [watched(model_folder, [scene] * 12)[1] for scene in scenes.values()] == list(scenes)


def test_opencv_serves_where_litert_is_missing(fist, model_folder, monkeypatch):
    pytest.importorskip("ai_edge_litert")
    picture = pictures_of(fist)[0]

    def hand_and_nose():
        return watched(model_folder, [picture] * 4)[0][-1], BodyTracker(model_folder).step(picture).points[0]

    hand, nose = hand_and_nose()
    monkeypatch.setattr("input.camera.nets.litert", lambda: None)
    slow_hand, slow_nose = hand_and_nose()
    assert slow_hand == pytest.approx(hand, abs=1) and slow_nose == pytest.approx(nose, abs=30)


def test_a_dim_video_on_its_side_is_counted_and_reported(fist, tmp_path):
    clip = write_clip(tmp_path / "Zoë.mp4", [np.rot90(noisy(one, 0.25)) for one in pictures_of(fist)[::2]], 10)
    out = tmp_path / "fist.xdf"
    told = json.loads(wingbeat("track", clip, "--movement", "close", "--json", "--out", out).stdout)
    assert (told["repetitions"], told["side"]) == (1, "left") and told["tracked"] >= 0.98
    track = read_xdf(out).tracks[0]
    assert track.spec.meta["side"] == "left" and len(track.times) == 37 and "Zoë".encode() not in out.read_bytes()
    assert track.pick(["Wrist Pitch"]).values[0, 0] > 30  # the fingers point up again
    summary = json.loads(wingbeat("report", out, "--json", "--out", tmp_path / "page.html").stdout)
    assert summary["repetitions"] == 1 and summary["exercises"][0]["measures"]["size"] == told["size"]
    assert "repetitions of close, left side" in (tmp_path / "page.html").read_text("utf-8")


def test_a_rotation_tag_is_obeyed(tmp_path):
    picture = np.zeros((48, 64, 3), np.uint8)
    picture[:, :16] = 255
    clip = write_clip(tmp_path / "phone.mp4", [picture] * 2, 30)
    content = bytearray(clip.read_bytes())
    struct.pack_into(">5i", content, content.index(b"tkhd") + 44, 0, 1 << 16, 0, -1 << 16, 0)  # a quarter, clockwise
    clip.write_bytes(content)
    shown = pictures_of(clip)[0]
    assert shown.shape == (64, 48, 3) and shown[:12].min() > 200


def test_bad_input_is_told_with_its_remedy(tmp_path):
    (tmp_path / "empty.mp4").touch()
    (tmp_path / "notes.mov").write_text("not a video")
    for name, words in {"gone.mp4": "does not exist", ".": "folder", "empty.mp4": "MP4", "notes.mov": "MP4"}.items():
        with pytest.raises(WingbeatError, match=words):
            track_video(tmp_path / name, "close")
    with pytest.raises(WingbeatError, match=r"cannot count 'palm-up'.*pinch"):
        track_video(tmp_path / "empty.mp4", "palm-up")


def test_a_far_hand_is_asked_to_come_closer_before_it_is_lost(fist, model_folder):
    hints = {}
    for scale in (0.4, 0.16):
        room = np.tile(np.linspace(110, 190, 640).astype(np.uint8)[None, :, None], (480, 1, 3))
        small = cv2.resize(pictures_of(fist)[0], None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        room[160 : 160 + small.shape[0], 220 : 220 + small.shape[1]] = small
        watcher = Watcher(model_folder, "hand", "left")
        sights = [watcher.step(room, number / 10) for number in range(20)]
        hints[scale] = (watcher.hint, sights[-1].points is not None)
    assert hints == {0.4: (Hint.NONE, True), 0.16: (Hint.FAR, True)}


@pytest.mark.parametrize("quarters", range(4))
def test_a_wrist_is_counted_whichever_side_its_video_lies_on(quarters):
    flat = np.array([[20.0 * (1 + joint), 0, 10.0 * finger - 20] for finger in range(5) for joint in range(4)])
    flat, times = np.vstack([[0, 0, 0], flat]), np.arange(180) / 15
    flat *= [1, 1, np.sign(channels.hand_axes(flat, "right")[1][1])]  # the palm faces down
    turns = -0.6 * np.sin(times * np.pi / 2 - 1) + quarters * np.pi / 2
    hands = [[Hand(Rotation.from_euler("z", turn).apply(flat) + 200, 1.0)] for turn in turns]
    figures = counted(footage.sorted_hands(times, hands, (480, 640), level=True), "wrist-up").figures
    assert figures["size"] == pytest.approx(69, abs=3)


def test_a_varying_frame_rate_changes_neither_the_count_nor_the_times(fist, tmp_path):
    pictures = pictures_of(fist)[:72]  # 20 a second for the first fist, then a third of that for the second
    clip = write_clip(tmp_path / "phone.mp4", pictures + pictures[::3], 40 / 3)
    figures = track_video(retimed(clip, [2 / 3] * 72 + [2] * 24), "close", "left").figures
    first, second = figures["each"]
    assert second["peak"] - first["peak"] == pytest.approx(3.6, abs=0.4) and not figures["size_decline"]
    assert second["end"] - second["start"] == pytest.approx(first["end"] - first["start"], abs=0.6)
    assert second["size"] == pytest.approx(first["size"], rel=0.15)
