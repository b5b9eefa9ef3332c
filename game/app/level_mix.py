"""Which level comes next: the prescribed one, the patient's, or the next of a mix of all the games that suit."""

from game.app.host import Host
from game.app.level_choice import is_closed, suits
from game.app.words import _
from game.contract import game_named
from game.rules.definition import GameLevel
from game.rules.level import DEFAULT_LEVEL
from streams.errors import WingbeatError
from streams.traits import traits_of


def level_named(host: Host, name: str) -> GameLevel | None:
    """In any letter case."""
    return next((level for level in host.levels() if level.name.casefold() == name.strip().casefold()), None)


def next_level(host: Host) -> GameLevel:
    """The prescribed level, else one of `free_level`."""
    if not (wanted := host.prescription.exercise).strip():
        return free_level(host)
    if not (level := level_named(host, wanted)):
        names = ", ".join(level.name.casefold() for level in host.levels())
        raise WingbeatError(
            f"The prescription asks for the level {wanted!r}, which is not here. "
            f"Ask your therapist to choose one of {names}."
        )
    if not suits(host, level):
        raise WingbeatError(_("This exercise needs another sensor. Please tell your therapist."))
    return level


def free_level(host: Host) -> GameLevel:
    """The patient's choice. Else the games take turns, and so do the open levels of each."""
    if (chosen := level_named(host, host.progress.level)) and suits(host, chosen):
        return chosen
    games = mix(host)
    lap, turn = divmod(host.progress.rounds, len(games))
    return games[turn][lap % len(games[turn])]


def mix(host: Host) -> list[list[GameLevel]]:
    """The levels that may come up, by game. The game of the default level is first, and that level within it."""
    by_game: dict[str, list[GameLevel]] = {}
    for level in sorted(host.levels(), key=lambda level: level.name != DEFAULT_LEVEL):
        by_game.setdefault(level.game, []).append(level)
    suited = [levels for levels in by_game.values() if suits(host, levels[0])]
    suited = [levels for levels in suited if _trains(host, levels[0])] or suited
    games = [found for levels in suited if (found := _made_for(host, levels) or _open(host, levels))]
    return games or [next(iter(by_game.values()))[:1]]


def _trains(host: Host, level: GameLevel) -> bool:
    """Whether the game asks for the single fingers or the reaching that is being exercised. Others use little of it."""
    game, traits = game_named(level.game), [traits_of(source) for source in host.sources()]
    if any(one.per_finger for one in traits):
        return game.reads_fingers
    return any(one.placing for one in traits) and game.reads_position and not game.reads_efforts


def _open(host: Host, levels: list[GameLevel]) -> list[GameLevel]:
    return [level for level in levels if level.in_mix and not is_closed(host, level)]


def _made_for(host: Host, levels: list[GameLevel]) -> list[GameLevel]:
    """A control that steers, answers cues or clicks by thought gets a game's slow levels for that, if it has any."""
    able = host.abilities
    control = "steer" if able.steer else "cued" if able.cue_paced else "switch" if able.eeg else ""
    return [level for level in levels if control and level.made_for == control]
