"""A movement's picture as SVG shapes, for the game's window and for the therapist's pages."""

from game.app.puppets import PUPPETS, mirrored, moved
from streams.movements import FIGURES, Animation

NEUTRAL = Animation("dot", {"x": 1})


def _drawing(animation: Animation, share: float) -> str:
    (x, y), (dx, dy) = animation.pivot, animation.shift
    transform = f"translate({share * dx:.1f} {share * dy:.1f}) rotate({share * animation.turn:.1f} {x} {y})"
    return animation.still + moved(animation.moving, transform)


def _posed(animation: Animation, share: float) -> str:
    puppet = PUPPETS[animation.figure]
    start = {**dict.fromkeys(FIGURES[animation.figure], 0.0), **puppet.resting, **animation.start}
    joints = {joint: at + share * (animation.pose.get(joint, at) - at) for joint, at in start.items()}
    room = -animation.pose.get("wrist", 0)  # so that a bent wrist stays inside the picture
    return moved(puppet.draw(joints, animation.pose.keys()), f"translate(0 {room})")


def shapes_of(animation: Animation, share: float, side: str) -> str:
    """`share` of the way from rest, in a box 280 wide and 230 high."""
    if animation.still or animation.moving:
        shapes, sided = _drawing(animation, share), True
    else:
        shapes = _posed(NEUTRAL if animation == Animation() else animation, share)
        sided = PUPPETS[animation.figure].sided
    return mirrored(shapes) if sided and side == "right" else shapes
