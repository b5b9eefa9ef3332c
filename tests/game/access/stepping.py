"""Frames by hand, and a voice that takes a counted time."""

import pygame

DT = 0.1


class Ear:
    """In the place of the voice. Each text takes `frames` frames."""

    def __init__(self, frames=10):
        self.frames, self.left = frames, 0
        self.begun, self.broken_off = [], []

    @property
    def busy(self):
        return self.left > 0

    def speaks(self, language):
        return True

    def say(self, text, language):
        assert not self.busy, "one text on top of another"
        self.begun.append(text)
        self.left = self.frames

    def hush(self):
        self.broken_off += self.begun[-1:] * self.busy
        self.left = 0

    def step(self):
        self.left -= self.busy

    def close(self):
        pass


def listening(app, frames=10):
    app.narrator.voice.close()
    app.narrator.voice = Ear(frames)
    return app.narrator.voice


class Showing:
    """Shows these screens in turn, and keeps their answers."""

    def __init__(self, app, *screens):
        self.app, self.answers = app, []
        pygame.display.set_mode((320, 180))  # quick to draw
        self.flow = self._flow(screens)
        app._show(next(self.flow))

    def _flow(self, screens):
        from game.app.window import Screen

        for screen in screens:
            self.answers.append((yield screen))
        yield Screen()

    def wait(self, seconds):
        for _ in range(round(seconds / DT)):
            self.app.step(self.flow, DT)
            self.app._draw(DT)

    def post(self, kind, **fields):
        pygame.event.post(pygame.Event(kind, **fields))
        self.wait(DT)

    def key(self, key):
        self.post(pygame.KEYDOWN, key=key)
        self.post(pygame.KEYUP, key=key)

    def click(self, place):
        self.post(pygame.MOUSEBUTTONDOWN, button=1, pos=place)
