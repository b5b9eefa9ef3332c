from streams.fingers import CUES, FINGERS
from tests.parsers.hands import Hand, fingers, posture

BENDS = {"thumb": posture({"Thumb Metacarpal": 25, "Thumb Distal": 45})} | {
    finger: fingers(35, 45, [label])
    for finger, label in zip(FINGERS[1:], ("Index", "Middle", "Ring", "Pinky"), strict=True)
}


def shapes(drag=0.0, able=FINGERS):
    """By cue. Each finger drags its neighbours along by this share, and those beyond by its square."""
    return {
        CUES[finger]: sum(BENDS[other] * drag ** abs(FINGERS.index(finger) - at) for at, other in enumerate(FINGERS))
        for finger in able
    }


def example(seed):
    """Each finger under its own cue, and then some as the switch."""
    hand = Hand(shapes=shapes(0.3) | {"shoot": BENDS["index"]})
    return hand.follow(([*CUES.values(), "shoot"]) * 3, seed)
