"""Headers of the streams that more than one part of Wingbeat names."""

from streams.model import StreamSpec

LEAP_LABELS = (
    "Thumb Metacarpal", "Thumb Distal", "Thumb/Index",
    "Index Proximal", "Index Distal", "Index/Middle",
    "Middle Proximal", "Middle Distal", "Middle/Ring",
    "Ring Proximal", "Ring Distal", "Ring/Pinky",
    "Pinky Proximal", "Pinky Distal",
    "Hand Pitch", "Hand Yaw", "Hand Roll",
    "Palm Velocity X", "Palm Velocity Y", "Palm Velocity Z",
)  # fmt: skip
LEAP_UNITS = ("degrees",) * 17 + ("mm/s",) * 3
CYBERGLOVE_LABELS = (
    "Thumb Near", "Thumb Middle", "Thumb Far", "Thumb/Index",
    "Index Near", "Index Middle", "Index Far",
    "Middle Near", "Middle Middle", "Middle Far", "Index/Middle",
    "Ring Near", "Ring Middle", "Ring Far", "Middle/Ring",
    "Pinky Near", "Pinky Middle", "Pinky Far", "Ring/Pinky",
    "Palm Roll", "Wrist Flexion", "Wrist Abduction",
)  # fmt: skip
MYO_POSES = ("none", "wave-left", "wave-right", "double-tap", "fist", "spread")  # `MyoGesture` sends the index

LEAP = StreamSpec("LeapMotion", "Hand", 0, LEAP_LABELS, LEAP_UNITS)
LEAP_BOTH = StreamSpec(
    "LeapMotion",
    "Hand",
    0,
    tuple(f"{side} {label}" for side in ("Left", "Right") for label in LEAP_LABELS),
    LEAP_UNITS * 2,
)
# The driver adds the camera's rate, and the tracked side as `meta["side"]`.
CAMERA_HAND = StreamSpec(
    "CameraHand",
    "Hand",
    0,
    (
        "Thumb Bend", "Index Bend", "Middle Bend", "Ring Bend", "Little Bend", "Mean Curl",
        "Pinch Distance", "Wrist Pitch", "Hand X", "Hand Y",
    ),
    ("degrees",) * 6 + ("% of palm", "degrees", "% of picture", "% of picture"),
)  # fmt: skip
CAMERA_ARM = StreamSpec(
    "CameraArm",
    "Motion",
    0,
    ("Shoulder Angle", "Elbow Angle", "Wrist X", "Wrist Y", "Trunk Lean", "Trunk Forward", "Shoulder Lift"),
    ("degrees",) * 2 + ("% of picture",) * 2 + ("degrees",) * 3,
)
MYO_EMG = StreamSpec("MyoEMG", "EMG", 200, tuple(f"EMG{n}" for n in range(1, 9)), ("counts",) * 8, "int8")
MYO_ACCELEROMETER = StreamSpec("MyoAccelerometer", "Motion", 50, ("x", "y", "z"), ("g",) * 3)
MYO_GYROSCOPE = StreamSpec("MyoGyroscope", "Motion", 50, ("x", "y", "z"), ("degrees/s",) * 3)
MYO_ORIENTATION = StreamSpec(
    "MyoOrientation", "Motion", 50, ("x", "y", "z", "w", "roll", "pitch", "yaw"), ("none",) * 4 + ("degrees",) * 3
)
MYO_GESTURE = StreamSpec("MyoGesture", "Gesture", 0, ("gesture",), ("code",), "int32")
# One sample a report, and a still one at least every 0.1 s, so that silence means a lost device.
MOUSE = StreamSpec("Mouse", "Pointer", 0, ("dx", "dy", "left", "right"), ("pixels", "pixels", "state", "state"))

MARKERS = StreamSpec("WingbeatMarkers", "Markers", 0, ("marker",), ("text",), "string")
EVENTS = StreamSpec("WingbeatEvents", "Markers", 0, ("event",), ("json",), "string")
CUES = StreamSpec("WingbeatCues", "Markers", 0, ("cue",), ("text",), "string")
