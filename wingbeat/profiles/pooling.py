"""Which recordings, and which movements in them, are worth learning from."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from parsers.base import parser_blamed
from parsers.mapping import Mapping
from parsers.registry import parser_class
from parsers.scoring import answers, trials_for
from parsers.verdict import VERDICT, verdict_of
from recorder.xdf.folder import recordings_in
from streams.errors import WingbeatError
from streams.matching import Need
from streams.model import Run
from streams.plugins import PluginError
from streams.vocabulary import END, OTHER, Command
from wingbeat.profiles.profile import Profile, safe_name

Fit = Callable[[Sequence[Run]], Mapping]


@dataclass
class Pool:
    """Recordings by how each does alone. `left_out` has the reason for each that is not `sound`."""

    sound: list[Run] = field(default_factory=list)
    failed: dict[Path, Run] = field(default_factory=dict)
    left_out: dict[Path, str] = field(default_factory=dict)


def kept_recordings(profile: Profile, key: str) -> list[Path]:
    """The recordings of one mapping's calibrations, oldest first."""
    own = re.compile(re.escape(safe_name(key)) + r"-\d{4}-\d\d-\d\d_[\d_-]+\.xdf")
    return [file for file in recordings_in(profile.calibrations) if own.fullmatch(file.name)]


def without_failed_movements(run: Run, fit: Fit) -> Run:
    """Movements that the patient could not make become `other:` cues, so that the rest can be played."""
    mapping = fit([run])
    calibration = mapping.calibration
    failed = {one.command for one in verdict_of(calibration).unlearned if one.command in calibration.commands}
    if VERDICT not in calibration.figures:
        failed = _mostly_missed(mapping, run)
    if not failed or len(failed) == len(calibration.commands):
        return run
    return Run(run.track, [(time, OTHER + cue if cue in failed else cue) for time, cue in run.cues])


def _mostly_missed(mapping: Mapping, run: Run) -> set[Command]:
    """For a parser whose calibration holds no verdict."""
    parser = parser_class(mapping.parser)
    with parser_blamed(parser):
        given = answers(mapping.build().run(run), trials_for(parser, run))
    hits = {c: [answer.hit for answer in given if answer.trial.cue == c] for c in mapping.calibration.commands}
    return {command for command, own in hits.items() if sum(own) <= len(own) / 2}


def pooled_fit(files: Sequence[Path], need: Need, fit: Fit, drops_failed: bool) -> tuple[Mapping, dict[Path, str]]:
    """A fit on those recordings that succeed alone, and the reason for each one that was left out.

    Each is judged by fitting it again, since the file itself does not say how its calibration went.
    """
    pool = Pool()
    for file in files:
        try:
            _sort_in(pool, file, need, fit, drops_failed)
        except PluginError:
            raise
        except WingbeatError as error:
            pool.left_out[file] = str(error)
    if pool.sound:
        return fit(pool.sound), pool.left_out
    if not pool.failed:
        reasons = " ".join(f"{file.name}: {reason}" for file, reason in pool.left_out.items())
        raise WingbeatError(f"No recording can be learned from. {reasons}")
    # With no good recording to spoil, several weak ones may add up, as they do in EEG.
    left_out = {file: reason for file, reason in pool.left_out.items() if file not in pool.failed}
    return fit(list(pool.failed.values())), left_out


def _sort_in(pool: Pool, file: Path, need: Need, fit: Fit, drops_failed: bool) -> None:
    from recorder.reading import read_recording

    recording = read_recording(file)
    guided = any(event["event"] == "start" and event.get("calibration") for _, event in recording.events())
    if guided and END not in (cue for _, cue in recording.cues()):
        raise WingbeatError("It was broken off.")
    run = recording.run_for(need)
    run = without_failed_movements(run, fit) if drops_failed else run
    alone = fit([run]).calibration
    if alone.usable or alone.figures.get("promising"):
        pool.sound.append(run)
    else:
        pool.failed[file], pool.left_out[file] = run, "It was no better than chance."
