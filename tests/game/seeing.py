"""Measures of what is on the screen."""

import numpy as np
import pygame

from game.view import palette

LINEAR = np.array([palette.luminance((v, v, v)) for v in range(256)], dtype=np.float32)


def luminance(surface):
    return LINEAR[pygame.surfarray.array3d(surface)] @ np.float32([0.2126, 0.7152, 0.0722])


def flashing_share(frames, rate):
    """The largest share of any ninth of the screen that flashes over 3 times in a second (WCAG 2.3.1: under 1/4)."""
    extreme, heading, turns = frames[0].copy(), np.zeros_like(frames[0]), []
    for frame in frames[1:]:
        change = frame - extreme
        turned = (np.abs(change) >= 0.1) & (change * heading <= 0) & (np.minimum(frame, extreme) < 0.8)
        heading = np.where(turned, np.sign(change), heading)
        extreme = np.where(turned | (change * heading > 0), frame, extreme)
        turns.append(turned)
    total = np.cumsum(turns, axis=0, dtype=np.int16)
    too_often = total[rate:] - total[:-rate] > 6
    area = np.pad(too_often.cumsum(1, dtype=np.int32).cumsum(2, dtype=np.int32), ((0, 0), (1, 0), (1, 0)))
    w, h = frames[0].shape[0] // 3, frames[0].shape[1] // 3
    return (area[:, w:, h:] - area[:, :-w, h:] - area[:, w:, :-h] + area[:, :-w, :-h]).max() / (w * h)
